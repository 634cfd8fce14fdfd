"""A behind the user's own block encoding."""

from __future__ import annotations

import numpy as np
from qiskit import QuantumCircuit

from ..errors import InputError, SingularMatrixError
from ..gates.block import Composite
from ..gates.foreign import adopt
from ..gates.wires import Layout
from .arrays import whole_number
from .forms import MatrixLike
from .supplied import (
    MISMATCH,
    SuppliedMatrix,
    apply_block,
    can_simulate,
    is_close,
    phase_between,
    positive_number,
)
from .width import system_qubits

_NORM_ROUNDING = 1e-3


class BlockEncoding(SuppliedMatrix):
    """A = scale·⟨0|circuit|0⟩, with the system on the lowest qubits and `num_ancillas` above it.

    A small circuit is simulated in full. A larger one is compared with `matrix` on random vectors
    if one statevector fits, and is otherwise trusted.

    Args:
        circuit: The unitary. It need not be Hermitian, and its global phase is part of A.
        scale: The factor by which A is larger than the circuit's corner.
        num_ancillas: The qubits above the system.
        norm: ‖A‖ or a lower bound on it. A circuit too large to simulate in full needs this or `matrix`.
        matrix: A itself, in any form that `plan` takes, to check the circuit against.
    """

    oracles = ("encoding",)

    def __init__(
        self,
        circuit: QuantumCircuit,
        scale: float,
        num_ancillas: int,
        *,
        norm: float | None = None,
        matrix: MatrixLike | None = None,
    ) -> None:
        self._scale = positive_number("scale", scale)
        num_ancillas = whole_number("num_ancillas", num_ancillas, 0)
        norm = None if norm is None else positive_number("norm", norm)
        self._block: Composite = adopt(circuit, "The block encoding")
        self._circuit = circuit.copy()
        if self._block.num_qubits <= num_ancillas:
            raise InputError(
                f"The block encoding has {self._block.num_qubits} qubits, and num_ancillas={num_ancillas} "
                "leaves none for the system."
            )
        self.size = 2 ** system_qubits(self._block.num_qubits - num_ancillas)
        self._layout = Layout([("I", self.num_qubits), ("A", num_ancillas)])
        self._take_reference(matrix)
        if can_simulate(self._block, self.size):
            self._read_block()
        elif self._entries is not None:
            self._norm_bounds = self._entries.norm_bounds()
            self._check_norm(norm)
            claim = "The circuit's block is not matrix/scale"
            self._probe(self._block, lambda vector: self.sparse() @ vector / self._scale, claim)
        elif norm is not None:
            self._norm_bounds = norm, self._scale
        else:
            raise InputError(
                "Give norm, which is ‖A‖ or a lower bound on it: this block encoding is too large to "
                "simulate, and kappa is relative to ‖A‖."
            )
        self._check_norm(norm)
        self._warn_if_trusted()

    def __repr__(self) -> str:
        return (
            f"<BlockEncoding on {self.num_qubits} qubits, scale={self._scale:g}, "
            f"num_ancillas={self.num_ancillas}>"
        )

    def description(self) -> tuple[object, ...]:
        return self._scale, self._block

    @property
    def circuit(self) -> QuantumCircuit:
        """The unitary, as a new circuit."""
        return self._circuit.copy()

    @property
    def scale(self) -> float:
        return self._scale

    @property
    def num_ancillas(self) -> int:
        """All the qubits above the system."""
        return self._layout.num_qubits - self.num_qubits

    def _check_norm(self, norm: float | None) -> None:
        lower, upper = self._norm_bounds
        if lower > self._scale * (1 + MISMATCH):
            raise InputError(
                f"‖A‖ is at least {lower:g}, above scale={self._scale:g}. No block of a unitary is that "
                "large: check scale."
            )
        if norm is not None and norm > upper * (1 + _NORM_ROUNDING):
            raise InputError(f"norm={norm:g} is above ‖A‖, which is at most {upper:.6g}. Leave norm out.")
        upper = min(upper, self._scale)
        self._norm_bounds = min(max(lower, norm or 0.0), upper), upper

    def _read_block(self) -> None:
        corner = apply_block(self._block, np.eye(2**self._block.num_qubits, self.size))[: self.size]
        if np.abs(corner).max() < 1e-14:
            raise SingularMatrixError(
                "The circuit's block is zero. The system must be on the lowest qubits, and the block is "
                "where the ancillas above it are 0 before and after."
            )
        if self._entries is not None and not is_close(corner, wanted := self._entries.dense() / self._scale):
            raise InputError(f"The circuit's block is not matrix/scale: {self._cause(corner, wanted)}")
        self._take_held(corner * self._scale)

    def _cause(self, corner: np.ndarray, wanted: np.ndarray) -> str:
        if (phase := phase_between(corner, wanted)) is not None:
            return f"it is off by a global phase. Add {-phase:.6g} to the circuit's global_phase."
        ratio = float(np.linalg.norm(wanted) / np.linalg.norm(corner))
        if ratio and is_close(corner * ratio, wanted):
            return f"it fits scale={self._scale * ratio:.8g}, not scale={self._scale:g}."
        if is_close(corner, wanted.conj().T) or is_close(corner, wanted.T):
            return "it is the transpose or the adjoint. Invert the circuit, or transpose matrix."
        row, column = np.unravel_index(np.abs(corner - wanted).argmax(), corner.shape)
        return (
            f"entry [{row}, {column}] is {corner[row, column]:.4g}, and should be {wanted[row, column]:.4g}. "
            "The system must be on the lowest qubits, in Qiskit's order."
        )
