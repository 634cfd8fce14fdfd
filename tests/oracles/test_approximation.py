import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.sparse_state import SparseState
from tests.support import as_circuit, in_basis, statevector
from vtaa_qiskit.gates.block import count_steps
from vtaa_qiskit.gates.budget import Budget
from vtaa_qiskit.gates.currency import T
from vtaa_qiskit.gates.gradient import with_gradient
from vtaa_qiskit.gates.wires import Layout
from vtaa_qiskit.oracles.approximation import cheapest_near
from vtaa_qiskit.oracles.right_side import prepare_b, registers_for
from vtaa_qiskit.problem.unformed import along, kron_vectors
from vtaa_qiskit.problem.vector import as_vector


def index(qubits):
    return Layout([("I", qubits)])


def gaussian(size, centre=0.4, width=0.1):
    return np.exp(-(((np.arange(size) / size - centre) / width) ** 2) / 2)


SHAPES = {
    "bump": lambda t: -np.exp(-(((t - 0.8) / 0.2) ** 2)),
    "packet": lambda t: np.exp(40j * t - ((t - 0.3) / 0.1) ** 2),
    "ramp": lambda t: t - 0.3,
    "kink": lambda t: np.abs(t - 0.37) * 1j + 1,
}
grids = st.tuples(st.integers(300, 1024)) | st.tuples(st.integers(17, 32), st.integers(17, 32))


@settings(max_examples=25)
@given(st.sampled_from(sorted(SHAPES)), grids, st.floats(1, 8))
def test_the_gates_prepare_the_held_vector_and_leave_the_padding_empty(shape, axes, digits):
    entries = SHAPES[shape](np.linspace(0, 1, np.prod(axes)))
    vector, bits = as_vector(entries), [(axis - 1).bit_length() for axis in axes]
    held = cheapest_near(vector, Budget(10**-digits), index(sum(bits)), axes)
    assert np.linalg.norm(held.amplitudes - vector.amplitudes) <= held.distance + 1e-14
    assert held.distance <= 10**-digits and held.norm == pytest.approx(vector.norm)
    assert held.is_real == vector.is_real

    steps = prepare_b(held, index(sum(bits)), axes)
    circuit, cx = as_circuit(steps, sum(bits)), count_steps(steps, sum(bits)).cx
    padding = [(0, 2**n - axis) for n, axis in zip(bits, axes, strict=True)]
    wanted = np.pad(held.amplitudes.reshape(axes), padding).ravel()
    assert np.linalg.norm(statevector(circuit) - wanted) < 1e-12
    assert in_basis(circuit).count_ops().get("cx", 0) == cx
    assert cx <= count_steps(prepare_b(vector, index(sum(bits)), axes), sum(bits)).cx


@pytest.mark.parametrize("qubits", [12, 15])
def test_a_smooth_vector_takes_gates_linear_in_its_qubits(qubits):
    held = cheapest_near(as_vector(gaussian(2**qubits - 5)), Budget(1e-6), index(qubits))
    assert held.preparation().tally.cx <= 50 * qubits


def test_each_factor_takes_its_own_way():
    rough = np.random.default_rng(0).normal(size=100)
    vector, axes = (
        kron_vectors([gaussian(1000), rough, [-2.0], np.ones(1024), gaussian(1000)]),
        (1000, 100, 1024, 1000),
    )
    held = cheapest_near(vector, Budget(1e-5), index(37), axes)
    assert [factor.distance > 0 for factor in along(held, axes)] == [True, False, False, True]
    assert held.distance <= 1e-5 and held.norm == pytest.approx(vector.norm)
    assert count_steps(prepare_b(held, index(37), axes), 40).cx < 1000


@pytest.mark.parametrize("entries", [np.random.default_rng(0).normal(size=256), np.ones(256), gaussian(32)])
def test_a_vector_that_would_gain_nothing_stays_exact(entries):
    vector = as_vector(entries)
    assert cheapest_near(vector, Budget(1e-3), index(8)) is vector


def run_wide(held, layout, grid=()):
    """The price of the real gates in T, and the amplitudes that they leave on I."""
    layout = Layout.covering([layout, registers_for(held)])
    steps = prepare_b(held, layout, grid)
    circuit = as_circuit(with_gradient(steps, layout["G"]), layout.num_qubits)
    return layout, count_steps(steps, layout.num_qubits), SparseState(layout.num_qubits).run(circuit)


@pytest.mark.parametrize(("most_qubits", "gradient"), [(np.inf, 0), (48, 11)])
def test_lookups_hold_a_rough_factor_within_the_qubits(most_qubits, gradient):
    rough = np.random.default_rng(0).normal(size=120)
    vector, given = kron_vectors([rough, [1j, 0]]), Layout([("I", 8), ("A", 2), ("G", gradient)])
    held = cheapest_near(vector, Budget(0.05, T, most_qubits), given)
    layout, tally, state = run_wide(held, given)
    assert 0 < np.linalg.norm(held.amplitudes - vector.amplitudes) <= held.distance + 1e-15 <= 0.05
    assert np.allclose(state.first(240), held.amplitudes, atol=1e-11, rtol=0)
    assert T.price(tally) < T.of_table(120) / 3 and layout.num_qubits <= most_qubits
    assert cheapest_near(vector, Budget(0.05, T, 12), Layout([("I", 8)])) is vector


@pytest.mark.parametrize("sizes", [(60, 61), (33, 70)], ids=["as many qubits", "one more"])
def test_factors_that_share_qubits_are_prepared_one_by_one(sizes):
    vector = kron_vectors(np.random.default_rng(0).normal(size=size) for size in sizes)
    given = Layout([("I", 12), ("A", 1)])
    held = cheapest_near(vector, Budget(1e-9), given)
    _, tally, state = run_wide(held, given)
    assert np.allclose(state.first(vector.size), vector.amplitudes, atol=1e-11, rtol=0)
    assert tally.cx < 2000
