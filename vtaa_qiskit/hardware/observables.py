"""Expectations of Pauli sums in x, and x's overlap with a given state."""

from collections.abc import Mapping, Sequence
from numbers import Number
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp, Statevector

from .. import limits
from ..backends.setting import Setting
from ..errors import InputError, TooLargeError
from ..gates.block import Step, whole
from ..gates.pauli_basis import to_z_basis
from ..gates.wires import index_qubits
from ..methods.solver import SolverCircuit
from ..problem.arrays import finite_array, split_scale
from ..problem.vector import Vector, VectorLike, as_vector
from .fingerprint import vector_digest
from .identity import identity
from .shots import Shots
from .statistics import Noisy, combine, mean, require_success

ObservableLike: TypeAlias = SparsePauliOp | Pauli | Operator | ArrayLike
"""A Hermitian operator on x, as Pauli strings or as a matrix."""

_MOST_STRINGS_OF_A_MATRIX = 4096
_IS_MEASURED = str.maketrans("IXYZ", "0111")


def read_observable(observable: ObservableLike, size: int, register_qubits: int) -> dict[str, float]:
    """Each Pauli string's real weight, on the qubits that hold the `size` entries of x."""
    num_qubits = index_qubits(size)
    if isinstance(observable, SparsePauliOp | Pauli):
        operator = SparsePauliOp(observable)
    else:
        operator = _from_matrix(observable, size)
    if operator.num_qubits not in (num_qubits, register_qubits):
        raise InputError(f"The observable acts on {operator.num_qubits} qubits, and x is on {num_qubits}.")
    terms: dict[str, complex] = {}
    weights = finite_array("The observable", operator.coeffs)
    for label, weight in zip(operator.paulis.to_labels(), weights, strict=True):
        terms[label] = terms.get(label, 0) + complex(weight)
    if any(abs(weight.imag) > 1e-12 * np.abs(weights).max() for weight in terms.values()):
        raise InputError("The observable is not Hermitian. Measure its real and imaginary parts as two.")
    on_x: dict[str, float] = {}
    for label, weight in terms.items():
        if set(label[:-num_qubits]) <= set("IZ"):  # The register's other qubits are 0 in a success.
            on_x[label[-num_qubits:]] = on_x.get(label[-num_qubits:], 0.0) + weight.real
    return {label: weight for label, weight in on_x.items() if weight}


def _from_matrix(observable: Operator | ArrayLike, size: int) -> SparsePauliOp:
    if _is_vector(observable):
        raise InputError(
            "An observable is a matrix, and this is a vector c. For |c†x|² with both normalised, pass overlap=c. "
            "For c†x itself, call vq.functional(A, b, c)."
        )
    if not isinstance(observable, Operator | np.ndarray | list | tuple):
        raise InputError(
            f"An observable must be a SparsePauliOp, a Pauli, an Operator or an array, not {type(observable).__name__}."
        )
    if size > limits.MAX_UNASKED_DIMENSION:
        raise TooLargeError(
            f"x has {size:,} entries, too many for a matrix as an observable. Give a SparsePauliOp."
        )
    matrix = finite_array(
        "The observable", observable.data if isinstance(observable, Operator) else observable
    )
    padded = 2 ** index_qubits(size)
    if matrix.shape not in ((size, size), (padded, padded)):
        raise InputError(f"The observable has the shape {matrix.shape}, and x has {size} entries.")
    unit, scale = split_scale(matrix) if matrix.any() else (matrix, 1.0)
    operator = SparsePauliOp.from_operator(np.pad(unit, (0, padded - len(unit))).astype(complex), 1e-14, 0)
    if len(operator) > _MOST_STRINGS_OF_A_MATRIX:
        raise TooLargeError(
            f"The observable is a sum of {len(operator):,} Pauli strings, and the limit for a matrix is "
            f"{_MOST_STRINGS_OF_A_MATRIX:,}. Give those that matter as a SparsePauliOp."
        )
    return operator * scale


def _is_vector(given: object) -> bool:
    if isinstance(given, list | tuple):
        return bool(given) and isinstance(given[0], Number)
    shape = getattr(given, "shape", ())
    is_line = len(shape) == 1 or (len(shape) == 2 and min(shape) == 1 < max(shape))
    return is_line or isinstance(given, Vector | Statevector | QuantumCircuit)


def _fits(label: str, basis: str) -> bool:
    return all("I" in (letter, axis) or letter == axis for letter, axis in zip(label, basis, strict=True))


def choose_bases(labels: set[str], num_qubits: int) -> list[str]:
    """Few product bases that measure all the strings. The first is Z, which every run has anyway.

    First fit over the sorted strings, so that any process and any order of terms gives the same ones.
    """
    bases = ["Z" * num_qubits]
    for label in sorted(labels, key=lambda label: (label.count("I"), label)):
        home = next((index for index, basis in enumerate(bases) if _fits(label, basis)), len(bases))
        if home == len(bases):
            bases.append(label)
        bases[home] = "".join(map(max, label, bases[home]))  # "I" sorts before the axes.
    return [basis.replace("I", "Z") for basis in bases]


def setting_after(solver: SolverCircuit, name: str, steps: Sequence[Step]) -> Setting:
    """The whole circuit, and then a change of basis on the qubits of x."""
    return Setting(name, [*solver.steps, *steps], solver.layout.num_qubits)


def basis_name(basis: str) -> str:
    return f"basis {basis}"


def basis_setting(solver: SolverCircuit, basis: str) -> Setting:
    steps = [step for qubit, axis in enumerate(basis[::-1]) for step in to_z_basis(axis, qubit)]
    return setting_after(solver, basis_name(basis), steps)


def expectation(terms: Mapping[str, float], shots_by_basis: Mapping[str, Shots]) -> Noisy:
    """⟨x|O|x⟩/⟨x|x⟩. A string is read from the first basis that fits it."""
    members: dict[str, list[str]] = {}
    for label in terms:
        home = next((basis for basis in shots_by_basis if _fits(label, basis)), None)
        if home is None:
            raise InputError(f"No circuit of this run measured {label}. Pass this operator in observables=.")
        members.setdefault(home, []).append(label)
    parts = []
    for basis, labels in members.items():
        shots = shots_by_basis[basis]
        require_success(shots.succeeded, f"the basis {basis}")
        weights = {int(label.translate(_IS_MEASURED), 2): terms[label] for label in labels}
        span = 2 * sum(abs(weight) for mask, weight in weights.items() if mask)
        parts.append(mean(shots.sum_of_parities(weights), shots.succeeded, span))
    return combine(sum(part.value for part in parts), [(1.0, part) for part in parts])


def overlap_setting(solver: SolverCircuit, state: VectorLike) -> Setting:
    """Undoes the state's preparation, after which a success reads 0 with the chance |⟨state|x⟩|²."""
    vector = as_vector(state, solver.system.size, "overlap")
    # Earlier releases' registers hold this name, for every state that they took.
    name = vector_digest(vector) if vector.circuit is not None or vector.is_at_hand else identity(vector)
    return setting_after(solver, f"overlap {name}", [whole(vector.preparation().inverse())])
