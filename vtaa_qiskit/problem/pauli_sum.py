"""A as a sum of Pauli strings."""

from functools import cached_property

import numpy as np
import scipy.sparse
from qiskit.quantum_info import PauliList, SparsePauliOp

from ..errors import InputError, SingularMatrixError
from .arrays import finite_array, split_scale
from .dominance import dominant_kappa, dominant_sign, one_norm
from .matrix import Matrix
from .product_state import best_product_expectation
from .width import system_qubits


class PauliSum(Matrix):
    """A `SparsePauliOp` with equal strings merged. Only terms that are exactly zero are dropped."""

    oracles = ("pauli", "trotter")

    def __init__(self, operator: SparsePauliOp) -> None:
        num_qubits = operator.num_qubits
        if not num_qubits:
            raise InputError("A is empty: the SparsePauliOp acts on no qubits.")
        self.size = 2 ** system_qubits(num_qubits)
        if operator.coeffs.dtype == object and operator.parameters:
            names = ", ".join(sorted(parameter.name for parameter in operator.parameters)[:3])
            raise InputError(f"A has unbound parameters ({names}). Call assign_parameters first.")
        given = finite_array("A.coeffs", operator.coeffs) * np.array([1, -1j, -1, 1j])[operator.paulis.phase]
        one_norm(given)  # Refuses coefficients whose sum overflows.

        bits = np.hstack([operator.paulis.z, operator.paulis.x])
        _, firsts, string_of = np.unique(
            np.packbits(bits, axis=1), axis=0, return_index=True, return_inverse=True
        )
        merged = np.zeros(len(firsts), dtype=complex)
        np.add.at(merged, string_of.ravel(), given)
        if not merged.any():
            raise SingularMatrixError("A is singular: every coefficient is zero.")
        self.paulis = PauliList.from_symplectic(*np.hsplit(bits[firsts[merged != 0]], 2))
        self.coefficients = merged[merged != 0]
        is_imaginary_string = np.sum(self.paulis.x & self.paulis.z, axis=1) % 2 == 1
        self.is_real = not np.where(is_imaginary_string, self.coefficients.real, self.coefficients.imag).any()

    def __repr__(self) -> str:
        return f"<Pauli sum of {len(self.coefficients):,} terms on {self.num_qubits} qubits>"

    def description(self) -> tuple[object, ...]:
        return self.paulis.x, self.paulis.z, self.coefficients

    @property
    def is_hermitian(self) -> bool:
        return not self.coefficients.imag.any()

    @cached_property
    def num_nonzeros(self) -> int:
        return self.size * len(np.unique(np.packbits(self.paulis.x, axis=1), axis=0))

    def _nonzeros(self) -> scipy.sparse.csr_array:
        entries = scipy.sparse.csr_array(SparsePauliOp(self.paulis, self.coefficients).to_matrix(sparse=True))
        entries = entries.real.copy() if self.is_real else entries
        entries.sum_duplicates()
        entries.eliminate_zeros()
        return entries

    @cached_property
    def _lower_bound(self) -> float:
        unit, scale = split_scale(self.coefficients)
        root_mean_square_singular_value = float(np.linalg.norm(unit))
        return scale * max(root_mean_square_singular_value, best_product_expectation(self.paulis, unit))

    def norm_bounds(self) -> tuple[float, float]:
        upper = one_norm(self.coefficients)
        return min(self._lower_bound, upper), upper

    def known_kappa(self) -> float | None:
        return dominant_kappa(float(np.abs(self.coefficients).max()), one_norm(self.coefficients))

    def known_sign(self) -> int:
        is_identity = ~(self.paulis.x | self.paulis.z).any(axis=1)
        identity = float(self.coefficients[is_identity].real.sum())
        return dominant_sign(identity, one_norm(self.coefficients)) if self.is_hermitian else 0
