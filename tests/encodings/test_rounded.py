"""Encodings and states by lookups hold the rounded numbers that they claim, on the real gates."""

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.circuit.library import XGate
from qiskit.quantum_info import SparsePauliOp, random_pauli_list

from tests.encodings.simulation import assert_encodes
from tests.encodings.test_sparse import matrices, numberings, random_matrix
from tests.sparse_state import SparseState
from vtaa_qiskit import Poisson, Toeplitz
from vtaa_qiskit.encodings.assembly import assemble
from vtaa_qiskit.encodings.banded import stencil_encodings
from vtaa_qiskit.encodings.edges import edge_drafts
from vtaa_qiskit.encodings.entries import Entries
from vtaa_qiskit.encodings.pauli import pauli_encodings
from vtaa_qiskit.encodings.sparse import sparse_encodings
from vtaa_qiskit.encodings.states import state_by_lookups
from vtaa_qiskit.encodings.stencil import stencil_of
from vtaa_qiskit.encodings.weighting import drafts
from vtaa_qiskit.gates.block import whole
from vtaa_qiskit.gates.budget import Budget
from vtaa_qiskit.gates.control import controlled
from vtaa_qiskit.gates.currency import T
from vtaa_qiskit.gates.dynamic import write_dynamic
from vtaa_qiskit.gates.gradient import with_gradient
from vtaa_qiskit.gates.lookups import Lookups
from vtaa_qiskit.gates.wires import Layout
from vtaa_qiskit.problem.pauli_sum import PauliSum


def applied(steps, layout, before):
    circuit = write_dynamic(layout.circuit(), with_gradient(steps, layout["G"]))
    state = SparseState(layout.num_qubits, before).run(circuit)
    assert not state.bits[layout["W"].start : layout["W"].stop, np.abs(state.amplitudes) > 1e-12].any()
    return state.first(2 ** len(layout["I"]))


def assert_holds(encoding, held):
    """On a random vector, of which the padding's part must not reach the matrix, nor the matrix the padding."""
    size, layout = len(held), encoding.layout
    before = np.random.default_rng(0).normal(size=2 ** len(layout["I"]))
    after = applied([whole(encoding.block)], layout, before)
    assert np.abs(after[:size] - held @ before[:size] / encoding.scale).max() < 1e-11


@pytest.mark.parametrize("numbering", ["zero last", "flips", "ranks", "edges"])
@settings(max_examples=3)
@given(data=st.data())
def test_every_construction_holds_its_rounded_matrix(numbering, data):
    matrix = data.draw(matrices(13, [numbering == "edges"]).filter(np.any))
    entries, tables = (
        Entries(scipy.sparse.csr_array(matrix)),
        Lookups(5, T, has_gradient=data.draw(st.booleans())),
    )
    tried = (
        edge_drafts(entries)
        if numbering == "edges"
        else drafts(entries, numberings(entries)[numbering](), None)
    )
    for draft in tried:
        scale, held = 1.1 * draft.least_scale, draft.held(1.1 * draft.least_scale, tables).toarray()
        bound = (draft.turns + np.iscomplexobj(entries.values)) * tables.error * scale
        assert np.linalg.norm(held - matrix / entries.unit, 2) <= bound
        steps, num_ancillas = draft.build(scale, tables)
        assert_holds(assemble(steps, entries.num_bits, num_ancillas, scale, ""), held)
        if draft.plus:
            steps, num_ancillas = draft.plus(scale, tables, 2.0)
            assert_holds(
                assemble(steps, entries.num_bits, num_ancillas, scale + 2, ""), held + 2 * np.eye(len(held))
            )


def test_a_rounded_laplacian_keeps_its_row_sums():
    weights = np.random.default_rng(0).uniform(0.5, 1, 64)
    beside = np.roll(np.diag(weights), 1, axis=0)
    shifted = beside + beside.T + np.diag(2 * weights.max() - weights - np.roll(weights, 1))
    encoding = sparse_encodings(scipy.sparse.csr_array(shifted), None, Budget(0.01, T), needs_plus=True)[0]
    change = encoding.held().dense() - shifted
    assert (
        np.abs(change.sum(axis=1)).max() < 1e-14
        and 1e-4 < np.linalg.norm(change, 2) <= encoding.distance <= 0.01
    )


def test_many_terms_are_loaded_by_lookups():
    rng = np.random.default_rng(0)
    terms = PauliSum(SparsePauliOp(random_pauli_list(3, 40, seed=0), rng.normal(size=40) / 40))
    band = Toeplitz(4, {offset: rng.normal() / 25 for offset in range(-12, 13)})
    for matrix, (encoding,) in (
        (terms, pauli_encodings(terms, Budget(0.6, T))),
        (band, stencil_encodings(stencil_of(band), None, Budget(0.6, T))),
    ):
        held = encoding.held().dense()
        assert 0 < np.linalg.norm(held - matrix.dense(), 2) <= encoding.distance <= 0.6
        assert_holds(encoding, held)


@pytest.mark.parametrize("is_on", [False, True])
def test_a_control_costs_a_lookup_next_to_nothing(is_on):
    matrix = np.diag(random_matrix(64, "diagonal", "real", 0).diagonal())
    encoding = sparse_encodings(scipy.sparse.csr_array(matrix), None, Budget(0.2, T))[0]
    layout = Layout([*encoding.layout.sizes(), ("control", 1)])
    ((block, wires),) = controlled([whole(encoding.block)], layout["control"][0])
    assert T.price(block.tally) <= 1.2 * T.price(encoding.block.tally)
    flip = [(XGate(), (layout["control"][0],))] * is_on
    expected = encoding.held().dense().diagonal() / encoding.scale if is_on else 1
    assert np.abs(applied([*flip, (block, wires), *flip], layout, np.ones(64)) - expected).max() < 1e-11


@pytest.mark.parametrize("most_qubits", [np.inf, 32])
def test_a_state_is_the_rounded_one(most_qubits):
    amplitudes = np.random.default_rng(0).normal(size=(128, 2)) @ [1, 1j] * (np.arange(128) < 117)
    state = state_by_lookups(amplitudes / np.linalg.norm(amplitudes), Budget(0.05, T, most_qubits))
    assert 0.01 < state.distance <= 0.05 and state.layout.num_qubits <= most_qubits
    assert np.abs(applied([whole(state.block)], state.layout, [1]) - state.held).max() < 1e-12


@pytest.mark.parametrize(
    ("axes", "boundary", "factor"),
    [((2, 3), "dirichlet", 1), ((2, 1, 2), "neumann", 1.3), ((3,), "periodic", 1)],
)
def test_a_laplacian_takes_next_to_no_rotations(axes, boundary, factor):
    matrix = Poisson(axes, boundary=boundary)
    stencil = stencil_of(matrix)
    (encoding,) = stencil_encodings(stencil, factor * stencil.one_norm, Budget(0.0, T))
    assert_encodes(encoding, matrix.dense())
    assert_holds(encoding, matrix.dense())
    assert encoding.block.tally.rotations <= (8 if len(axes) == 3 else 0)
