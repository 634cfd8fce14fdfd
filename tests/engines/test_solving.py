import json
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from qiskit.quantum_info import Operator, Statevector
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

import vtaa_qiskit as vq
from tests.support import KINDS, poisson, random_system, relative_error
from vtaa_qiskit import effort
from vtaa_qiskit.methods.qsp.design import QspDesign

# Systems on which users of other solvers reported failures.
REPORTED = {
    case["id"]: case for case in json.loads(Path(__file__).with_name("reported_systems.json").read_text())
}


def entries(case, name):
    return case[name] if name in case else np.array(case[f"{name}_complex"]) @ [1, 1j]


@pytest.mark.parametrize("name", REPORTED)
def test_reported_systems(name):
    matrix, b = entries(REPORTED[name], "A"), entries(REPORTED[name], "b")
    if REPORTED[name]["kappa"] is None:
        with pytest.raises(vq.SingularMatrixError, match="singular"):
            vq.solve(matrix, b)
        return
    plan = vq.plan(matrix, b)
    on_aer, modelled = plan.simulate("aer"), plan.simulate("spectral")
    assert (on_aer.engine, modelled.engine) == ("aer", "spectral")
    assert relative_error(on_aer.x, matrix, b) <= 0.01
    assert np.allclose(on_aer.amplitudes, modelled.amplitudes, atol=1e-9, rtol=0)
    assert on_aer.success_probability == pytest.approx(plan.success_probability, abs=1e-9)
    assert np.iscomplexobj(on_aer.x) == np.iscomplexobj(matrix)


@settings(max_examples=40)
@given(
    st.sampled_from(KINDS),
    st.integers(1, 9),
    st.floats(0, 3),
    st.integers(-150, 150),
    st.integers(-150, 150),
    st.sampled_from([0.9, 0.1, 0.01, 1e-5]),
    st.sampled_from(["qsp", "qpe"]),
)
def test_any_kind_size_and_scale_is_within_epsilon(kind, size, log_kappa, power_a, power_b, epsilon, method):
    matrix, b = random_system(kind, size, 10**log_kappa, seed=size)
    solution = vq.solve(matrix * 10.0**power_a, b * 10.0**power_b, epsilon, method, engine="spectral")
    assert (
        relative_error(solution.x / 10.0 ** (power_b - power_a), matrix, b)
        <= solution.plan.error_bound
        <= epsilon
    )


anything = st.floats() | st.integers(-3, 3).map(float)


@settings(max_examples=60)
@given(
    st.integers(1, 3).flatmap(
        lambda n: st.tuples(*(arrays(float, s, elements=anything) for s in ((n, n), n)))
    )
)
def test_any_system_gives_x_within_epsilon_or_an_error(system):
    matrix, b = system
    try:
        x = vq.solve(matrix, b, 0.05, "qsp", engine="spectral").x
    except vq.VtaaError as error:
        assert isinstance(error, ValueError)
        return
    exponent_a, exponent_b = (np.frexp(np.abs(part).max())[1] for part in system)
    unit_x = np.ldexp(x, exponent_a - exponent_b)
    assert relative_error(unit_x, np.ldexp(matrix, -exponent_a), np.ldexp(b, -exponent_b)) <= 0.05


@pytest.mark.parametrize(
    ("matrix", "b"),
    [
        ([[2, 1], [0, 3]], (1, 2)),
        (np.array([[2, 1], [0, 3]], dtype=np.uint8), np.array([[1], [2]], dtype=np.float32)),
        (scipy.sparse.csr_array([[2, 1], [0, 3]]), scipy.sparse.coo_matrix([[1, 2]])),
        (Operator([[2, 1], [0, 3]]), Statevector([1, 2])),
    ],
)
def test_every_form_of_input_gives_the_same_real_x(matrix, b):
    x = vq.solve(matrix, b).x
    assert x.dtype == float
    assert relative_error(x, [[2, 1], [0, 3]], [1, 2]) <= 0.01


@pytest.mark.parametrize("method", ["qsp", "qpe", "ambainis", "hhl"])
@pytest.mark.parametrize("entry", [-4.0, 2j])
def test_one_by_one(method, entry):
    assert vq.solve([[entry]], [3], 0.1, method, engine="aer").x == pytest.approx([3 / entry], rel=0.1)


def test_the_callers_arrays_are_neither_changed_nor_kept():
    matrix, b = poisson(3)
    plan = vq.plan(matrix, b)
    assert np.array_equal(matrix, poisson(3)[0]) and np.array_equal(b, poisson(3)[1])
    matrix[:], b[:] = 0, 0
    assert relative_error(plan.simulate().x, *poisson(3)) <= 0.01


def test_auto_takes_aer_where_it_is_affordable_and_says_when_angles_were_not_made():
    assert vq.solve(*poisson(4)).engine == "aer"
    huge = vq.solve(np.diag([1, 1e-8]), [1, 1e-8])
    assert huge.engine == "spectral"
    assert "x comes from the polynomials" in huge.notes[0]
    assert np.allclose(huge.x, 1, rtol=0.01)


@pytest.mark.parametrize("method", ["statevector", "matrix_product_state"])
def test_the_users_own_simulator_runs_the_gates(method):
    matrix, b = random_system("negative", 3, 4, seed=0)
    solution = vq.solve(matrix, b, stages=2, engine=AerSimulator(method=method))
    assert solution.engine == "aer"
    assert relative_error(solution.x, matrix, b) <= 0.01


def test_a_noisy_simulator_is_sent_to_run():
    noise = NoiseModel()
    noise.add_all_qubit_quantum_error(depolarizing_error(0.01, 2), "cx")
    with pytest.raises(vq.InputError, match=r"plan\.run"):
        vq.solve(*poisson(2), engine=AerSimulator(noise_model=noise))


@pytest.mark.parametrize("engine", ["aer", "spectral"])
def test_both_engines_read_the_angles_so_that_a_wrong_one_is_caught(engine, monkeypatch):
    rotations = QspDesign.rotations
    monkeypatch.setattr(QspDesign, "rotations", lambda design, index: 0.8 * rotations(design, index))
    with pytest.raises(vq.NumericalError, match="x misses"):
        vq.solve(*poisson(4), method="qsp", engine=engine)


@pytest.mark.parametrize("method", ["ambainis", "hhl"])
@pytest.mark.parametrize(("kappa", "epsilon"), [(1, 0.01), (1, 3e-4), (1.01, 0.3)])
def test_the_printed_bound_holds_on_a_spectrum_of_nearly_one_point(method, kappa, epsilon):
    solution = vq.solve(np.diag([1, 1 / kappa]), [1, 1], epsilon, method, engine="spectral")
    assert np.abs(solution.x / [1, kappa] - 1).max() <= solution.plan.error_bound <= epsilon


def test_a_circuit_run_in_pieces_gives_the_same_state(monkeypatch):
    plan = vq.plan(*random_system("negative", 3, 6, seed=0), method="qpe", stages=2)
    assert plan._solver.tally.simulated > 200
    whole = plan.simulate("aer").amplitudes
    monkeypatch.setattr(effort, "SECONDS_A_PIECE", 0)
    assert np.allclose(plan.simulate("aer").amplitudes, whole, atol=1e-12, rtol=0)
