"""The gates of an expression's encodings, against NumPy's matrix."""

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp

import vtaa_qiskit as vq
from tests.encodings.simulation import assert_counted, corner
from tests.expressions import random_operator, varying_line
from tests.sparse_state import SparseState
from vtaa_qiskit.encodings.parts.frame import Frame
from vtaa_qiskit.encodings.parts.recursion import encode
from vtaa_qiskit.gates.block import whole
from vtaa_qiskit.gates.budget import FREE, Budget
from vtaa_qiskit.gates.currency import T
from vtaa_qiskit.gates.dynamic import write_dynamic
from vtaa_qiskit.gates.gradient import with_gradient
from vtaa_qiskit.problem.grids import padded_places
from vtaa_qiskit.problem.parts.expression import as_part

SHAPES = [(4, 4), (6, 6), (8, 8), (9, 9), (12, 12), (15, 15), (6, 4), (6, 9)]


def assert_encodes(operator, array):
    """In the padded layout, and with no coupling to the padding. Returns the encodings."""
    part = as_part(operator)
    rows, columns = map(padded_places, part.grids)
    encodings = encode(part, Frame(*part.grids, FREE))
    for encoding in encodings:
        block = corner(encoding)
        block[np.ix_(rows, columns)] -= array / encoding.scale
        assert max(np.abs(block[rows]).max(), np.abs(block[:, columns]).max()) < 1e-12
    assert_counted(encodings[0].block)
    return encodings


@pytest.mark.parametrize("seed", range(16))
def test_random_expressions(seed):
    rng = np.random.default_rng(seed)
    assert_encodes(*random_operator(rng, SHAPES[seed % len(SHAPES)], 2, seed % 3 == 0))


def test_terms_and_factors_that_are_cut_differently():
    three, five = varying_line(3).toarray(), np.eye(5, k=1) + 1j * np.eye(5)
    first, second = vq.kron(three, five), vq.kron(five, three)
    for operator in (first - second, first @ second, first + np.eye(15, k=4)):
        assert_encodes(operator, operator.to_matrix())


@pytest.mark.parametrize(
    ("axes", "construction"),
    [
        (
            [vq.Poisson(1, boundary="neumann"), vq.identity(3), vq.Toeplitz(2, {-1: 1, 0: -3, 1: 1})],
            "by pairings",
        ),
        ([vq.Toeplitz(2, {0: 1, -1: -1}), vq.Poisson(2, boundary="periodic")], "by shifts"),
        ([vq.Toeplitz(2, {0: 1, -1: -1}), vq.Poisson(2, boundary="neumann")], "a sum of 2"),
        ([SparsePauliOp(["X", "I"]), SparsePauliOp(["ZY", "II"], [1, -2])], "by Pauli"),
        ([varying_line(7, 0), varying_line(8, 1)], "by "),
        ([varying_line(3, 0), varying_line(7, 1)], "by "),
        ([varying_line(3, 0), varying_line(4, 1), 1j * varying_line(3, 2)], "by "),
    ],
)
def test_like_axes_share_one_encoding(axes, construction):
    operator = vq.kronsum(*axes)
    assert assert_encodes(operator, operator.to_matrix())[0].construction.startswith(construction)


def test_diagonals_cancel_before_they_are_encoded():
    operator = 4 * vq.identity(12) - vq.kronsum(vq.Poisson(2), vq.Poisson(2).to_matrix()[:3, :3])
    assert assert_encodes(operator, operator.to_matrix())[-1].scale <= 4 + 1e-12


@pytest.mark.parametrize("kind", ["stacked", "controlled", "multiplied"])
def test_rounded_parts_hold_what_they_say_with_measured_work_qubits(kind):
    first, second = varying_line(14, 0), varying_line(13, 1)
    operator = {
        "stacked": vq.kronsum(first, second),
        "controlled": vq.kronsum(first, vq.Poisson(1)),
        "multiplied": vq.kron(first, vq.Poisson(1)) @ vq.kron(np.eye(14, k=1), vq.identity(2)),
    }[kind]
    part, tolerance = as_part(operator), 0.2 * operator.norm_bounds()[1]
    encoding = encode(part, Frame(*part.grids, Budget(tolerance, T)))[0]
    held, layout, places = encoding.held().to_matrix(), encoding.layout, padded_places(part.grids[0])
    assert 1e-6 < np.linalg.norm(held - operator.to_matrix(), 2) <= encoding.distance <= tolerance

    steps = with_gradient([whole(encoding.block)], layout["G"])
    start = np.zeros(places[-1] + 1)
    start[places[[3, -1]]] = 0.6, 0.8
    state = SparseState(layout.num_qubits, start).run(write_dynamic(layout.circuit(), steps))
    assert np.abs(state.first(len(start))[places] - held @ start[places] / encoding.scale).max() < 1e-10
