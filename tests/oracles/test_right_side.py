from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import Statevector

import vtaa_qiskit as vq
from tests.support import as_circuit, in_basis, statevector
from vtaa_qiskit.gates.block import count_steps
from vtaa_qiskit.gates.wires import Layout
from vtaa_qiskit.oracles import cheaper_b
from vtaa_qiskit.oracles.right_side import prepare_b
from vtaa_qiskit.problem.vector import as_vector

entries = st.sampled_from([0, 0, 0, 1, 1, -1, 0.3, -2.5, 1e-9, 1j, 0.6 - 0.8j])
factors = st.integers(1, 3).flatmap(lambda bits: st.lists(entries, min_size=2**bits, max_size=2**bits))


@settings(max_examples=40)
@given(st.lists(factors.filter(any), min_size=1, max_size=2), st.integers(0, 3), st.integers(0, 1))
def test_b_is_prepared_with_its_phase(parts, work, cut):
    b = reduce(np.kron, map(np.array, parts))
    b = b[:-1] if cut and len(b) > 2 and b[:-1].any() else b
    rhs = as_vector(b, len(b))
    width = rhs.num_qubits + work
    steps = prepare_b(rhs, Layout([("I", rhs.num_qubits), ("W", work)]))
    flat = in_basis(as_circuit(steps, width))
    wanted = np.pad(b / np.linalg.norm(b), (0, 2**width - len(b)))
    assert np.allclose(Statevector(flat).data, wanted, atol=1e-12, rtol=0)
    assert flat.count_ops().get("cx", 0) == count_steps(steps, width).cx <= rhs.preparation().tally.cx


def test_a_b_that_borrows_the_ancillas_serves_dalzells_method_too(monkeypatch):
    b = np.ones(64) + (np.arange(64) == 37)
    monkeypatch.setattr(cheaper_b, "_MOST_SHARE", 0.0)  # Or a chain would prepare it, with no work qubits.
    plan = vq.plan(vq.Toeplitz(6, {-1: 1, 0: 12, 1: 1}, periodic=True), b, 0.3, "dalzell")
    assert plan._solver.oracle.preparation().tally.toffoli > 0
    wanted = plan.simulate("spectral").amplitudes
    assert np.allclose(statevector(plan.circuit())[:64], wanted, atol=1e-9, rtol=0)
    assert np.allclose(plan.simulate("aer").amplitudes, wanted, atol=1e-9, rtol=0)


def examples():
    rng, points = np.random.default_rng(0), np.arange(2**14)
    yield "point source", points == 12345, 0
    yield "constant", np.ones(len(points)), 0
    yield "product", reduce(np.kron, rng.normal(size=(14, 2, 2)) @ [1, 1j]), 0
    yield "separable", np.kron(*rng.normal(size=(2, 128))), 256
    yield "constant, no power of two", np.ones(2**14 - 1), 1000
    yield "forty nonzeros", np.isin(points, rng.choice(points, 40)) * rng.normal(size=len(points)), 1000


@pytest.mark.parametrize(("b", "most_cx"), [pytest.param(*case[1:], id=case[0]) for case in examples()])
def test_structure_makes_b_cheap(b, most_cx):
    assert (
        count_steps(prepare_b(as_vector(b * 1.0, len(b)), Layout([("I", 14), ("W", 16)])), 30).cx <= most_cx
    )
