"""What the user's own block encodings and evolutions have in common."""

from typing import Any

import numpy as np
from qiskit.quantum_info import Statevector

from ..errors import InputError
from ..gates.block import Block
from .arrays import real_number
from .forms import as_matrix
from .matrix import DenseMatrix, Matrix

MISMATCH = 1e-4
"""A circuit that is further than this from its promise is wrong. A smaller distance counts towards ε."""

_MOST_SIMULATED_QUBITS = 20
_MOST_AMPLITUDE_UPDATES = 2e8
_GATE_OVERHEAD = 4096


class SuppliedMatrix(Matrix):
    """A behind a circuit. Its entries are known if they were given, or read from a small circuit."""

    _entries: Matrix | None
    _norm_bounds: tuple[float, float]
    _held: np.ndarray | None = None
    """The matrix that the synthesised circuit was found to hold, if it was small enough to check."""

    def _take_reference(self, matrix: Any) -> None:
        self._entries = None if matrix is None else as_matrix(matrix)
        if self._entries is not None and self._entries.size != self.size:
            raise InputError(
                f"The sizes differ: matrix has {self._entries.size:,} rows, and the circuit acts on "
                f"{self.num_qubits} system qubits, which make {self.size:,}."
            )
        self.is_real = self._entries is not None and self._entries.is_real

    def _take_held(self, held: np.ndarray) -> None:
        self._held = held
        if self._entries is None:
            is_real = np.abs(held.imag).max() <= 1e-12 * np.abs(held).max()
            self._entries, self.is_real = DenseMatrix(held.real if is_real else held), bool(is_real)
        norm = spectral_norm(self._entries.dense())
        self._norm_bounds = norm, norm

    @property
    def can_be_formed(self) -> bool:
        return self._entries is not None and self._entries.can_be_formed

    def dense(self) -> np.ndarray:
        if self._entries is None:
            raise InputError(
                f"The entries of {self!r} are not known, as its circuit is too large to simulate. Give it "
                f"matrix=, or use oracle={self.oracles[0]!r}."
            )
        return self._entries.dense()

    def norm_bounds(self) -> tuple[float, float]:
        return self._norm_bounds

    def known_kappa(self) -> float | None:
        return None if self._entries is None else self._entries.known_kappa()

    def known_sign(self) -> int:
        return 0 if self._entries is None else self._entries.known_sign()


def positive_number(name: str, value: Any) -> float:
    if (number := real_number(name, value)) <= 0:
        raise InputError(f"{name} must be above zero, not {value!r}.")
    return number


def spectral_norm(matrix: np.ndarray) -> float:
    return float(np.linalg.norm(matrix, 2))


def can_simulate(block: Block, num_columns: int) -> bool:
    amplitudes = num_columns * 2**block.num_qubits
    work = block.tally.simulated * max(amplitudes, _GATE_OVERHEAD)
    return amplitudes <= 2**_MOST_SIMULATED_QUBITS and work <= _MOST_AMPLITUDE_UPDATES


def apply_block(block: Block, columns: np.ndarray) -> np.ndarray:
    """The block's unitary times `columns`, whose number is a power of two."""
    state = Statevector(columns.T.ravel().astype(complex))
    return state.evolve(block.definition, list(range(block.num_qubits))).data.reshape(columns.T.shape).T


def phase_between(found: np.ndarray, wanted: np.ndarray) -> float | None:
    """The φ with found = e^{iφ}·wanted, if there is one."""
    phase = float(np.angle(np.vdot(wanted, found)))
    return phase if is_close(found, np.exp(1j * phase) * wanted) else None


def is_close(found: np.ndarray, wanted: np.ndarray) -> bool:
    """For matrices with entries of at most about 1."""
    return bool(np.linalg.norm(found - wanted) <= MISMATCH * np.linalg.norm(wanted))
