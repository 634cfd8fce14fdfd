"""A record that was changed, checksum and all, is refused or read. It never crashes the reader."""

import copy
import json
import math
from functools import reduce
from operator import getitem

import numpy as np
import pytest
from qiskit.primitives import SamplerPubResult

import vtaa_qiskit as vq
from vtaa_qiskit import limits
from vtaa_qiskit.hardware.record import _checksum

pytestmark = pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")

ODD_VALUES = {
    int: [0, -1, 3, 2**62, 2**256, 10**400, 1.5, True, None],
    float: [0, -1.0, 5e-324, 1.7e308, 10**400, math.inf, math.nan, "1", None],
    str: ["", "basis Z", "\x1b[2J", 0],
    bool: [False, True, 1],
    list: [[], [[]], {}, None],
    dict: [{}, [], None],
    type(None): [0, {}],
}


@pytest.fixture(scope="module")
def results():
    """Of a job with an amplified stage, which measures all that can be asked."""
    plan = vq.plan(np.diag([1, 0.05j]), [1, 0.05], 0.2, "qsp", stages=2, schedule=[1, 0, 1])
    experiment = plan.experiment("aer", 100, x=True, overlap=[1, 1], observables=[[1, 1], [1, 0]], seed=0)
    found = experiment.submit().result()
    assert content_of(found)["reading"]["norm"]["stages"]
    return found


def content_of(results):
    return json.loads(results[0].metadata["circuit_metadata"]["vtaa_record"])["experiment"]


def carrying(results, text):
    return [
        SamplerPubResult(results[0].data, {"circuit_metadata": {"vtaa_record": text}}),
        *list(results)[1:],
    ]


def sealed(content, version=2):
    whole = {"format": "vtaa_qiskit experiment", "version": version, "experiment": content}
    return json.dumps(whole | {"sha256": _checksum(content)})


def changed(content, path, value):
    content = copy.deepcopy(content)
    reduce(getitem, path[:-1], content)[path[-1]] = value
    return content


def places(value, path=()):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield (*path, key), value[key]
        yield from places(value[key], (*path, key))


@pytest.mark.parametrize("method", ["qsp", "dalzell"])
def test_no_value_in_any_field_gives_anything_but_an_answer_or_an_input_error(results, method):
    if method == "dalzell":
        plan = vq.plan(np.diag([1, -0.5]), [1, 1], 0.2, method, oracle="pauli")
        results = plan.experiment("aer", 100, norm=True, seed=0).submit().result()
        assert content_of(results)["reading"]["norm"]["flattening"]
    assert_answered_or_refused(results)


@pytest.mark.parametrize(
    "options",
    [{"method": "qsp", "stages": 2, "oracle": "dense"}, {"method": "dalzell", "backend": "fake_fez"}],
)
def test_nor_does_one_in_the_record_of_a_functional(options):
    functional = vq.functional(np.diag([-1, -0.1]), [1, 0.3], 1, 0.7, confidence=0.6, **options)
    assert_answered_or_refused(functional.experiment(seed=0).submit().result())


def assert_answered_or_refused(results):
    content, outcomes = content_of(results), {"read": 0, "refused": 0}
    for path, old in places(content):
        for value in ODD_VALUES[type(old)]:
            try:
                text = str(vq.read_result(carrying(results, sealed(changed(content, path, value)))))
                assert "nan" not in text and "\x1b" not in text, (path, value)
                outcomes["read"] += 1
            except vq.InputError as error:
                assert len(str(error)) < 400 and str(error).isprintable(), (path, value)
                outcomes["refused"] += 1
    assert outcomes["refused"] > outcomes["read"] > 30


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("confidence",), 1, "reading.confidence must be from 0.5"),
        (("plan", "size"), "2", r"plan\.size must be a whole number, not '2'"),
        (("plan", "size"), 2**200, "does not fit on its qubits"),
        (("plan", "colour"), 1, "'colour', which this version does not know"),
        (("plan",), {}, r"plan\.epsilon is missing"),
        (("num_qubits",), 10**9, "num_qubits must be from 1"),
        (("norm", "stages", 0, "patterns"), [[[2**40], []]], "not measured"),
        (("norm", "rungs"), ["basis Z"] * 1000, "twice"),
        (("tomography", "pairings", 1), ["basis Z", 1], r"pairings\[1\] must have 3 entries"),
        (("tomography", "pairings", 1, 1), 2**30, "pairing does not fit"),
        (("observables",), [{"Q": 1.0}], "no Pauli string"),
        (("observables",), [{}] * 300_000, "too large"),
    ],
)
def test_the_error_names_the_fault(results, path, value, message, monkeypatch):
    monkeypatch.setattr(limits, "MAX_RECORD_VALUES", 2**18)
    content = content_of(results)
    with pytest.raises(vq.InputError, match=message):
        vq.read_result(carrying(results, sealed(changed(content, ("reading", *path), value))))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: json.loads(text), "not text"),
        (lambda text: text[:-9], "cut short"),
        (lambda text: text.replace("0.95", "0.96"), "not what was saved"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "Upgrade"),
        (lambda text: text.replace("0.95", "9" * 10**5), "no longer JSON"),
        (lambda text: text.replace("0.95", "[" * 10**5), "no longer JSON"),
        (lambda text: "\ud800", "not the record"),
        (lambda text: sealed([]), "no reading"),
        (lambda text: sealed({"reading": {}}, version=1), "damaged"),
    ],
)
def test_metadata_that_is_no_record_is_refused(results, change, message):
    with pytest.raises(vq.InputError, match=f"The record in these results.*{message}"):
        vq.read_result(carrying(results, change(sealed(content_of(results)))))


def test_a_record_of_many_observables_prints_only_a_few(results):
    content = changed(content_of(results), ("reading", "observables"), [{"Z": 2.0}] * 1000)
    printed = str(vq.read_result(carrying(results, sealed(content))))
    assert "1,000 in all" in printed and len(printed.splitlines()) < 30


def test_a_damaged_record_in_the_results_does_not_lose_the_job():
    experiment = vq.plan(np.eye(2), [1, 2], 0.2, "qsp").experiment()
    found = experiment.submit().result()
    assert experiment.read(carrying(found, "{")).counts == vq.read_result(found).counts


def test_a_job_whose_record_could_not_be_read_is_not_submitted(monkeypatch):
    monkeypatch.setattr("vtaa_qiskit.limits.MAX_RECORD_VALUES", 10)
    experiment = vq.plan(np.eye(2), [1, 2], 0.2, "qsp").experiment()
    with pytest.raises(vq.TooLargeError, match="record is too large"):
        experiment.submit()
    assert experiment.job is None
