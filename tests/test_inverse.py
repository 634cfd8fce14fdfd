import numpy as np
import pytest
from qiskit import QuantumCircuit

import vtaa_qiskit as vq
from tests.support import (
    assert_gates_match_the_model,
    in_basis,
    poisson,
    random_system,
    relative_error,
    statevector,
)

TALL = np.array([[1.0, 0], [1, 1], [0, 1]])
CASES = {
    "the edge": (poisson(5)[0], {}),
    "negative": (random_system("negative", 3, 3, 1)[0], {}),
    "indefinite": (random_system("indefinite", 3, 3, 1)[0], {"oracle": "sparse"}),
    "complex": (random_system("complex", 3, 3, 1)[0], {}),
    "a dilation in the eigenbasis": (random_system("general", 3, 3, 1)[0], {"oracle": "dense"}),
    "phase estimation": (
        random_system("complex hermitian", 2, 3, 1)[0],
        {"oracle": "dense", "method": "qpe"},
    ),
    "a product formula": (random_system("negative", 3, 3, 1)[0], {"oracle": "trotter"}),
    "a grid with gaps": (vq.kron(poisson(2)[0], poisson(3)[0] + 4 * np.eye(3)), {"oracle": "parts"}),
    "tall": (TALL, {"least_squares": True}),
    "wide": (TALL.T, {"least_squares": True, "oracle": "dense"}),
    "singular": (np.array([[1.0, -1, 0], [-1, 2, -1], [0, -1, 1]]), {"least_squares": True}),
}


def corner(encoding):
    """Every column at once, by entangling the input with a copy."""
    circuit, vector = encoding.circuit, encoding.circuit.num_qubits - encoding.num_ancillas
    both = QuantumCircuit(circuit.num_qubits + vector)
    for qubit in range(vector):
        both.h(circuit.num_qubits + qubit)
        both.cx(circuit.num_qubits + qubit, qubit)
    state = statevector(both.compose(circuit, range(circuit.num_qubits)))
    return state.reshape(2**vector, -1)[:, : 2**vector].T * 2 ** (vector / 2)


@pytest.mark.parametrize("case", CASES)
def test_the_corner_is_the_inverse_and_keeps_apart_from_the_padding(case):
    matrix, options = CASES[case]
    inverse, wanted = vq.inverse(matrix, 0.05, **options), np.linalg.pinv(vq.operator(matrix).to_matrix())
    found, (rows, columns), norm = corner(inverse) * inverse.scale, wanted.shape, np.linalg.norm(wanted, 2)
    assert np.linalg.norm(found[:rows, :columns] - wanted, 2) <= inverse.error_bound * norm <= 0.05 * norm
    assert np.abs(found[:rows, :columns] - inverse.to_matrix()).max() < 1e-9
    assert np.linalg.norm(found[rows:, :columns]) + np.linalg.norm(found[:rows, columns:]) < 1e-9
    assert inverse.shape == wanted.shape and inverse.scale < 2 * norm


def test_a_definite_matrix_takes_about_the_root_of_kappa_and_is_not_built():
    small, large = (vq.inverse(vq.Poisson(qubits)) for qubits in (10, 18))
    assert large.queries / small.queries == pytest.approx(2**8, rel=0.1)
    norm = (2**18 + 1) ** 2 / np.pi**2
    assert large.norm_bounds() == pytest.approx((norm, norm), rel=0.011)
    outer = vq.plan(large, QuantumCircuit(18), method="qsp", stages=1)
    assert outer.kappa == pytest.approx(4 * norm, rel=0.03)
    with pytest.raises(vq.TooLargeError, match="angles"):
        outer.circuit()


def test_as_an_a_it_stands_for_the_matrix_that_it_holds():
    matrix, b = random_system("general", 3, 2, 0)
    inverse = vq.inverse(matrix, 0.2, oracle="sparse")
    plan = vq.plan(inverse, b, 0.1, method="qsp", stages=1)
    assert_gates_match_the_model(plan, inverse.dense(), b)
    cost = plan.cost()
    assert cost.cx == in_basis(plan.circuit()).count_ops()["cx"]
    assert cost.queries == pytest.approx(cost.cx / in_basis(inverse.circuit).count_ops()["cx"], rel=0.3)


def test_as_a_part_it_makes_a_schur_complement():
    inner, b = random_system("indefinite", 3, 2, 0)
    coupling, inverse = poisson(3)[0] / 4, vq.inverse(inner, 0.2, oracle="sparse")
    held = 3 * np.eye(3) - coupling @ inverse.to_matrix()
    plan = vq.plan(3 * vq.identity(3) - vq.operator(coupling) @ inverse, b, 0.2)
    x = plan.simulate("aer").x
    assert np.allclose(x, plan.simulate("spectral").x) and relative_error(x, held, b) <= plan.error_bound


def test_an_encoding_gives_back_what_its_constructor_takes():
    inverse = vq.inverse([[2.0, 1], [0, 1]], 0.1)
    circuit = inverse.circuit
    own = vq.BlockEncoding(circuit, inverse.scale, inverse.num_ancillas)
    assert (own.circuit, own.scale, own.num_ancillas) == (circuit, inverse.scale, inverse.num_ancillas)
    assert np.allclose(own.dense(), inverse.dense())
    again = vq.inverse(own, 0.1)
    assert np.linalg.norm(again.dense() @ own.dense() - np.eye(2), 2) <= 0.1


@pytest.mark.parametrize(
    ("matrix", "options", "error", "words"),
    [
        (np.eye(2), {"method": "dalzell"}, vq.InputError, "qsp"),
        (np.eye(2), {"kapa": 2}, vq.InputError, "Did you mean kappa"),
        (np.diag([1, 9]), {"kappa": 2}, vq.InputError, "below the true"),
        (np.ones((2, 2)), {}, vq.SingularMatrixError, "least_squares"),
        (TALL, {}, vq.InputError, "not square"),
        (np.diag([1, 2]), {"max_qubits": 1}, vq.TooLargeError, "max_qubits"),
        (np.diag([1, 1e-11, 0]), {"least_squares": True, "epsilon": 1e-3}, vq.TooLargeError, "kernel"),
    ],
)
def test_refusals_name_their_cause(matrix, options, error, words):
    with pytest.raises(error, match=words):
        vq.inverse(matrix, **options)


@pytest.mark.parametrize(("added", "own"), [(0, "encoding"), (1, "parts")])
def test_an_inverse_is_applied_by_its_own_gates_or_the_plan_says_so(added, own):
    inverse = vq.inverse(np.array([[2.0, 1], [1, 3]]), 0.1)
    matrix = inverse + vq.identity(2) if added else inverse
    plan = vq.plan(matrix, [1, 0], 0.1, oracle="scalable")
    assert plan.oracle == own and "the inverse in A" not in " ".join(plan.notes)
    assert "the inverse in A" in " ".join(vq.plan(matrix, [1, 0], 0.1, oracle="sparse").notes)


def test_printing_shows_what_was_found_classically():
    assert "Found classically: kappa" in str(vq.inverse(np.array([[2.0, 1], [1, 3]]), 0.1))
