import pickle
import warnings

import numpy as np
import pytest
from qiskit.primitives import StatevectorSampler
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

import vtaa_qiskit as vq
from tests.functionals.devices import NOISY

MATRIX, B = np.diag([1, -0.8]), [0.2, 1]


@pytest.fixture(scope="module")
def small():
    return vq.functional(MATRIX, B, 1, rtol=0.5, method="qsp")


def test_a_job_is_read_by_its_plan_its_record_or_itself(small, tmp_path):
    jobs = []
    result = small.run(seed=3, on_submit=jobs.append)
    assert result.job_id == jobs[0].job_id() and abs(result.value + 1.25) <= result.error
    simulated = small.simulate("aer", seed=3)
    assert (simulated.engine, simulated.value) == ("aer", result.value)
    saved = vq.load_experiment(small.experiment().save(tmp_path / "record.json"))
    assert vq.read_result(jobs[0]) == saved.read(jobs[0]) == result
    assert vq.functional(MATRIX, B, 1, rtol=0.5, method="dalzell").experiment().read(jobs[0]) == result
    with pytest.warns(vq.VtaaWarning, match="lower confidence"):
        assert vq.read_result(jobs[0], confidence=0.999).error > result.error
    with pytest.raises(vq.InputError, match="another A, b or call"):
        vq.functional(MATRIX, B, 0, rtol=0.5).experiment().read(jobs[0])


def test_it_can_be_pickled(small):
    again = pickle.loads(pickle.dumps(small))
    assert again.simulate("aer", seed=0).value == small.simulate("aer", seed=0).value


def test_a_noisy_device_gets_short_circuits_and_an_error_that_allows_for_it():
    functional = vq.functional(MATRIX, B, 1, rtol=0.05, oracle="dense")
    experiment = functional.experiment("fake_manila", seed=0)
    assert functional.shots == [1] * len(functional.shots) and experiment.shots > 100
    assert experiment.check().two_qubit_gates < 60 < functional.cost().cx
    with warnings.catch_warnings(action="ignore", category=vq.VtaaWarning):
        result = experiment.read(experiment.submit())
    assert abs(result.value + 1.25) <= min(result.error, 0.3)


def test_the_error_allows_for_misread_bits_where_there_is_no_cx():
    functional = vq.functional(np.eye(2), [0.05, 1], 1, backend=NOISY)
    with pytest.warns(vq.VtaaWarning, match="spoil"):
        result = functional.run("fake_manila", seed=0)
    assert abs(result.value - 1) <= result.error < 0.05
    with pytest.warns(vq.VtaaWarning, match="shot noise alone"):
        vq.read_result(StatevectorSampler(seed=0).run(functional.circuits, shots=functional.shots[0]))


def test_too_many_shots_ask_for_a_wider_tolerance():
    with pytest.raises(vq.TooLargeError, match="Raise rtol"):
        vq.functional(MATRIX, B, 0, rtol=1e-4, method="qsp", stages=1).experiment("fake_manila")


def test_noise_of_unknown_rates_is_warned_of(small):
    noise = NoiseModel()
    noise.add_all_qubit_quantum_error(depolarizing_error(1e-3, 2), "cx")
    with pytest.warns(vq.VtaaWarning, match="shot noise alone"):
        small.run(AerSimulator(noise_model=noise), seed=0)


def test_the_bill_adds_up_every_circuit_and_shot():
    functional = vq.functional(vq.Poisson(2), np.ones(4), 0, rtol=0.1, backend=NOISY, method="qsp", stages=1)
    bill, circuits = functional.cost(), [each.setting for each in functional._job.circuits]
    assert min(functional.shots) > 1 and bill.qubits == max(each.num_qubits for each in functional.circuits)
    assert bill.queries == sum(
        n * each.tally.queries for n, each in zip(functional.shots, circuits, strict=True)
    )
    assert bill.logical.toffoli == sum(
        n * each.tally.toffoli for n, each in zip(functional.shots, circuits, strict=True)
    )
    physical = bill.physical()
    assert physical.runs == sum(functional.shots) and physical.qubits > 100 * bill.qubits
    assert bill.to_dict()["cx"] == bill.cx and "queries" in str(functional)
