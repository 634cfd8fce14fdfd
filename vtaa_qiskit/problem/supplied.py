"""What the user's own block encodings and evolutions have in common."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator

from ..errors import InputError, VtaaWarning
from ..gates.block import Block
from .arrays import real_number
from .entries import DenseMatrix
from .forms import MatrixLike, as_matrix
from .matrix import Matrix

MISMATCH = 1e-4
"""A circuit that is further than this from its promise is wrong. A smaller distance counts towards ε."""
SIMULATION_ROUNDING = 1e-13
"""And one that is nearer than this is exact."""

# Up to these, a circuit is simulated in full. A gate counts as at least _GATE_OVERHEAD updates.
_MOST_SIMULATED_QUBITS = 20
_MOST_AMPLITUDE_UPDATES = 2e8
_GATE_OVERHEAD = 4096
# Up to these, a larger one is compared with its matrix on random vectors.
_MOST_PROBED_QUBITS = 26
_MOST_PROBE_UPDATES = 2e10
_PROBES = 3


class SuppliedMatrix(Matrix):
    """A behind a circuit. Its entries are known if they were given, or read from a small circuit."""

    _entries: Matrix | None
    _norm_bounds: tuple[float, float]
    _held: np.ndarray | None = None
    """The matrix that the synthesised circuit was found to hold, if it was small enough to check."""
    _probed_distance: float | None = None
    """How far a larger circuit was from `matrix` on random vectors, over the scale, if it was tried."""

    @property
    def _is_trusted(self) -> bool:
        return self._held is None and self._probed_distance is None

    def _probe(self, block: Block, wanted: Callable[[np.ndarray], np.ndarray], claim: str) -> None:
        """Compare the block with `wanted` on random vectors, if one statevector fits."""
        updates = block.tally.simulated * 2.0**block.num_qubits
        if not self.can_be_listed or block.num_qubits > _MOST_PROBED_QUBITS or updates > _MOST_PROBE_UPDATES:
            return
        rng = np.random.default_rng(0)
        for _ in range(_PROBES if _PROBES * updates <= _MOST_PROBE_UPDATES else 1):
            probe = rng.normal(size=self.size) + 1j * rng.normal(size=self.size)
            probe /= np.linalg.norm(probe)
            found, expected = _apply_on_aer(block, probe), wanted(probe)
            distance = float(np.linalg.norm(found - expected))
            # A mistake in a single row shows in that entry alone.
            worst_entry = np.abs(found - expected).max() / np.abs(expected).max(initial=1e-300)
            if not is_close(found, expected) or worst_entry > 10 * MISMATCH:
                phase = phase_between(found, expected)
                cause = "" if phase is None else f" It is off by a global phase of {phase:.6g}."
                raise InputError(
                    f"{claim}: on a random unit vector the two differ by {distance:.2g}.{cause} Check the "
                    "scale, and that the system is on the lowest qubits, in Qiskit's order."
                )
            self._probed_distance = max(self._probed_distance or 0.0, distance)

    def _warn_if_trusted(self) -> None:
        if self._is_trusted and self._entries is not None:
            warnings.warn(
                "This circuit is too large to simulate, so nothing has checked that it holds matrix. Any x "
                "from the spectral engine comes from matrix alone.",
                VtaaWarning,
                stacklevel=3,
            )

    def _take_reference(self, matrix: MatrixLike | None) -> None:
        self._entries = None if matrix is None else as_matrix(matrix)
        if self._entries is not None and self._entries.size != self.size:
            raise InputError(
                f"The sizes differ: matrix has {self._entries.size:,} rows, and the circuit acts on "
                f"{self.num_qubits} system qubits, which make {self.size:,}."
            )

    def _take_held(self, held: np.ndarray) -> None:
        self._held = held
        if self._entries is None:
            self._entries = DenseMatrix(without_rounding(held))
        norm = spectral_norm(self._entries.dense())
        self._norm_bounds = norm, norm

    def _distance_by_probes(self, scale: float) -> float:
        """How far the gates may be from the matrix. A random vector sees 1/√N of a fault in one direction."""
        seen = self._probed_distance or 0.0
        return seen * scale * math.sqrt(self.size) if seen > SIMULATION_ROUNDING else 0.0

    def _caveats(self) -> list[str]:
        if not self._is_trusted:
            return []
        if self._entries is None:
            return ["Your circuit is too large to check, and is trusted."]
        return [
            "Your circuit is too large to check, and is trusted to hold matrix. The spectral engine's x comes "
            "from matrix alone."
        ]

    @property
    def is_real(self) -> bool:  # type: ignore[override]
        return self._entries is not None and self._entries.is_real

    @property
    def can_be_formed(self) -> bool:
        return self._entries is not None and self._entries.can_be_formed

    @property
    def can_be_listed(self) -> bool:
        return self._entries is not None and self._entries.can_be_listed

    @property
    def is_hermitian(self) -> bool:
        return self._entries is not None and self._entries.is_hermitian

    @property
    def num_nonzeros(self) -> int:
        return self._known_entries().num_nonzeros

    def dense(self) -> np.ndarray:
        return self._known_entries().dense()

    def _nonzeros(self) -> scipy.sparse.csr_array:
        return self._known_entries().sparse()

    def _known_entries(self) -> Matrix:
        if self._entries is None:
            raise InputError(f"The entries of {self!r} are not known. {self._why_unknown()}")
        return self._entries

    def _why_unknown(self) -> str:
        return f"Its circuit is too large to simulate. Give it matrix=, or use oracle={self.oracles[0]!r}."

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


def without_rounding(held: np.ndarray) -> np.ndarray:
    """The real part, if the imaginary one is only rounding."""
    return held.real if np.abs(held.imag).max() <= 1e-12 * np.abs(held).max() else held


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


def _apply_on_aer(block: Block, vector: np.ndarray) -> np.ndarray:
    """The block's top left corner times one vector."""
    circuit = QuantumCircuit(block.num_qubits)
    circuit.set_statevector(np.pad(vector, (0, 2**block.num_qubits - len(vector))))
    circuit.compose(block.definition, inplace=True)
    # Aer drops the global phase of a circuit that sets its own state.
    circuit.global_phase = 0
    circuit.save_statevector()
    state = AerSimulator(method="statevector").run(circuit, shots=1).result().get_statevector()
    return np.asarray(state)[: len(vector)] * np.exp(1j * block.phase)


def phase_between(found: np.ndarray, wanted: np.ndarray) -> float | None:
    """The φ with found = e^{iφ}·wanted, if there is one."""
    phase = float(np.angle(np.vdot(wanted, found)))
    return phase if is_close(found, np.exp(1j * phase) * wanted) else None


def is_close(found: np.ndarray, wanted: np.ndarray) -> bool:
    """For matrices with entries of at most about 1."""
    return bool(np.linalg.norm(found - wanted) <= MISMATCH * np.linalg.norm(wanted))
