"""Estimates from shots, against the same circuit's exact amplitudes."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.primitives import BitArray, DataBin, SamplerPubResult, StatevectorSampler
from qiskit.quantum_info import Pauli, SparsePauliOp
from qiskit_aer import AerSimulator

import vtaa_qiskit as vq
from tests.support import poisson, random_system
from vtaa_qiskit.hardware.observables import choose_bases

OBSERVABLE = SparsePauliOp(["XY", "ZZ", "IX", "II"], [1, 0.5, -0.7, 2])


def covers(measured, value):
    return measured.low <= value <= measured.high


def hits(result, plan, x, state):
    padded, norm = np.pad(x, (0, 4 - len(x))), np.linalg.norm(x)
    mean = np.vdot(padded, OBSERVABLE.to_matrix() @ padded).real
    (low, high), shares = result.probability_intervals.T, np.abs(x / norm) ** 2
    return [
        result.success_interval[0] <= plan.success_probability <= result.success_interval[1],
        covers(result.norm, norm),
        covers(result.expectation(OBSERVABLE), mean / norm**2),
        covers(result.expectation(OBSERVABLE, normalised=False), mean),
        covers(result.overlap, abs(np.vdot(state, x) / np.linalg.norm(state) / norm) ** 2),
        *((low <= shares) & (shares <= high)),
        *(np.abs(result.x - x) <= result.x_errors),
    ]


@pytest.mark.parametrize(
    ("system", "options"),
    [
        (random_system("indefinite", 4, 3, 1), {}),
        (random_system("complex", 3, 2, 2), {}),
        (poisson(4), {"stages": 2, "schedule": [1, 0, 1], "kappa": 20}),
    ],
)
def test_intervals_cover_at_their_rate_on_aer(system, options):
    repeats, shots = 150, 600
    plan = vq.plan(*system, 0.05, **options)
    experiment = plan.experiment(
        "aer", repeats * shots, x=True, observables=OBSERVABLE, overlap=system[1], confidence=0.9
    )
    circuits, x = experiment.circuits, plan.simulate().x
    # One long run, cut into repeats. Each circuit's counts are dealt out in a seeded order.
    counts = AerSimulator().run(circuits, shots=repeats * shots, seed_simulator=1).result().get_counts()
    rng = np.random.default_rng(0)
    dealt = [
        BitArray.from_counts(each).array[rng.permutation(repeats * shots)].reshape(repeats, shots, -1)
        for each in counts
    ]

    def read(repeat):
        return experiment.read(
            SamplerPubResult(DataBin(**{circuit.cregs[0].name: BitArray(rows[repeat], circuit.num_clbits)}))
            for circuit, rows in zip(circuits, dealt, strict=True)
        )

    rates = np.mean([hits(read(repeat), plan, x, system[1]) for repeat in range(repeats)], axis=0)
    assert rates.min() > 0.82
    assert 0.88 < rates.mean() < 0.95


def test_error_bars_hold_when_circuits_share_their_random_numbers():
    # x has ⟨X⟩ = ⟨Z⟩, so with shared numbers the two estimates err alike.
    plan = vq.plan(np.eye(2), [np.cos(np.pi / 8), np.sin(np.pi / 8)], 0.05)
    both = SparsePauliOp(["X", "Z"])

    def width(sampler):
        measured = plan.run(sampler, 4000, observables=both).expectation(both)
        return measured.high - measured.low

    shared, separate = StatevectorSampler(seed=1), StatevectorSampler(seed=np.random.default_rng(1))
    assert width(shared) / width(separate) == pytest.approx(np.sqrt(2), rel=0.08)


@pytest.mark.parametrize(
    "system",
    [
        random_system("indefinite", 8, 3, 0),
        random_system("negative", 3, 3, 0),
        random_system("general", 4, 3, 0),
        random_system("complex hermitian", 4, 3, 0),
        (np.diag([1.0, 1.0, 1.0, -2.0]), [1, 0, 0, 1]),
        (1e-150 * np.diag([1, 2j]), [-1, 1e-3]),
        ([[-4.0]], [2.0]),
    ],
)
def test_x_has_the_right_signs_phases_and_norm(system):
    result = vq.plan(*system, 0.02).run("aer", 6000, x=True, seed=0)
    exact = np.linalg.solve(*system)
    assert np.iscomplexobj(result.x) == np.iscomplexobj(exact)
    assert np.abs(result.x - exact).max() < 0.07 * np.abs(exact).max()


@pytest.mark.parametrize(
    "options",
    [
        {"stages": 1, "kappa": 60},
        {"stages": 2, "kappa": 20, "schedule": [2, 1, 0]},
        {"stages": 2, "kappa": 20, "weights": "assumed"},
    ],
)
def test_the_norm_owes_nothing_to_the_planned_probabilities(options):
    system = random_system("positive", 2, 2, 3)
    plan = vq.plan(*system, 0.05, **options)
    norm = plan.run("aer", 20_000, norm=True, confidence=0.999, seed=0).norm
    assert covers(norm, np.linalg.norm(plan.simulate().x))
    assert norm.high < 1.25 * norm.low


def test_bit_order_of_entries_observables_and_states():
    flip_lowest = QuantumCircuit(3)
    flip_lowest.x(0)
    result = vq.plan(np.diag(np.linspace(1, 2, 8)), np.eye(8)[1], 0.1).run(
        "aer", 200, overlap=flip_lowest, seed=0
    )
    assert result.probabilities.tolist() == np.eye(8)[1].tolist()
    assert [result.expectation(Pauli(label)).value for label in ("IIZ", "ZII")] == [-1, 1]
    assert result.expectation(Pauli("IIZ")).high > -1
    assert result.overlap.value == 1


def test_strings_share_bases():
    assert choose_bases({"XI", "IX", "ZI", "YY", "II"}, 2) == ["ZZ", "YY", "XX"]


def test_an_unsettled_overall_sign_is_told_and_widens_the_errors():
    plan = vq.plan(np.diag([1, -1 / 80]), [1, 1], 0.1, stages=1)
    with pytest.warns(vq.VtaaWarning, match="overall sign.*shots are needed"):
        result = plan.run("aer", 100, x=True, seed=0)
    assert result.x_errors[1] > abs(result.x[1])


def test_too_few_successes_name_the_shots_needed():
    plan = vq.plan(np.diag([1, 0.5]), [1, 0], 0.1, kappa=100, stages=1, schedule="none")
    with pytest.warns(vq.VtaaWarning, match="shots are needed"), pytest.raises(vq.InputError) as caught:
        plan.run("aer", 5, seed=0)
    needed = int(str(caught.value).split("At least ")[1].split()[0].replace(",", ""))
    assert needed == pytest.approx(30 / plan.success_probability, rel=0.1)
    with pytest.warns(vq.VtaaWarning) as told:
        result = vq.plan(*poisson(2), 0.1).run("aer", 20, seed=0)
    assert any("estimate is rough" in str(warning.message) for warning in told)
    assert {warning.filename for warning in told} == {__file__}
    assert np.isfinite(result.probability_intervals).all()


def test_what_was_not_measured_says_how_to_ask_for_it():
    result = vq.plan(*poisson(2), 0.1).run("aer", 500, seed=0)
    for name in ("x", "norm", "overlap"):
        with pytest.raises(vq.InputError, match=f"Pass {name}="):
            getattr(result, name)
    with pytest.raises(vq.InputError, match="observables="):
        result.expectation(Pauli("X"))
    assert "shot noise at 95%" in str(result)
    assert "<table>" in result._repr_html_()
