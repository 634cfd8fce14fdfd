"""A behind the user's own function from t to a circuit for e^{iAt}."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.linalg
import scipy.sparse.linalg
from qiskit import QuantumCircuit

from ..errors import InputError
from ..gates.block import Block
from ..gates.foreign import adopt
from .forms import MatrixLike
from .supplied import (
    MISMATCH,
    SuppliedMatrix,
    apply_block,
    can_simulate,
    is_close,
    phase_between,
    positive_number,
    spectral_norm,
)
from .width import system_qubits

# In units of 1/norm. The ratio is irrational, so phases that alias at one time cannot at both.
_TIMES = (1.0, 1 + 2**0.5)
_SHORT_TIME = 2.0**-10


class Evolution(SuppliedMatrix):
    """A Hermitian A, given as `function(t)`: a circuit for e^{iAt}, global phase included.

    A small circuit is simulated in full. A larger one is compared with `matrix` on random vectors
    if one statevector fits, and is otherwise trusted.

    Args:
        function: From a time t to a circuit on `num_qubits` qubits, with no ancillas.
        num_qubits: The qubits of the system.
        norm: ‖A‖. For a large circuit, every eigenvalue must lie between `norm / kappa` and `norm` in size.
        matrix: A itself, in any form that `plan` takes, to check the circuit against.
    """

    oracles = ("evolution",)

    def __init__(
        self,
        function: Callable[[float], QuantumCircuit],
        num_qubits: int,
        norm: float,
        *,
        matrix: MatrixLike | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(
                f"function must take t and return a circuit for e^(iAt), and is a {type(function).__name__}."
            )
        self._function = function
        self.size = 2 ** system_qubits(num_qubits)
        self._norm = positive_number("norm", norm)
        self._norm_bounds = self._norm, self._norm
        self._take_reference(matrix)
        if self._entries is not None:
            lower, upper = self._entries.norm_bounds()
            self._refuse_norm_below(lower / self._norm)
            self._norm_bounds = lower, max(lower, min(upper, self._norm))
        blocks = [self._block(time / self._norm) for time in _TIMES]
        if all(can_simulate(block, self.size) for block in blocks):
            self._check([apply_block(block, np.eye(self.size)) for block in blocks])
        else:
            for time, block in zip(_TIMES, blocks, strict=True):
                self._probe(block, partial(self._evolved, time), "The evolution's circuit is not e^(iAt)")
        self._warn_if_trusted()

    def _evolved(self, time: float, vector: np.ndarray) -> np.ndarray:
        return scipy.sparse.linalg.expm_multiply(self.sparse() * (1j * time / self._norm), vector)

    def __repr__(self) -> str:
        return f"<Evolution on {self.num_qubits} qubits, norm={self._norm:g}>"

    def description(self) -> tuple[object, ...]:
        return self._norm, self._block(1 / self._norm)

    def _block(self, time: float) -> Block:
        """The gates of `function(time)`."""
        try:
            circuit = self._function(time)
        except Exception as error:
            raise InputError(
                f"The evolution's function raised {type(error).__name__} at t = {time:g}: {error}"
            ) from error
        block = adopt(circuit, f"The evolution's result at t = {time:g}", compare=False)
        if block.num_qubits != self.num_qubits:
            raise InputError(
                f"The sizes differ: the evolution's circuit has {block.num_qubits} qubits, and "
                f"num_qubits is {self.num_qubits}. It may use no ancillas."
            )
        return block

    def _check(self, unitaries: list[np.ndarray]) -> None:
        generated = generator(unitaries[0])
        wanted = generated if self._entries is None else self._entries.dense() / self._norm
        if not is_close(wanted.conj().T, wanted):
            raise InputError(
                "matrix is not Hermitian, so e^(iAt) is not unitary. Give a BlockEncoding, or the evolution "
                "of [[0, A†], [A, 0]]."
            )
        if self._entries is not None:
            self._refuse_norm_below(spectral_norm(wanted))
        exact = [scipy.linalg.expm(1j * time * wanted) for time in _TIMES]
        if not all(map(is_close, unitaries, exact)):
            raise InputError(f"The evolution's circuit is not e^(iAt): {self._cause(unitaries, exact)}")
        self._refuse_norm_below(spectral_norm(wanted))
        self._take_held(generated * self._norm)

    def _refuse_norm_below(self, ratio: float) -> None:
        if ratio > 1 + MISMATCH:
            raise InputError(
                f"norm={self._norm:g} is too small: ‖A‖ is about {ratio * self._norm:.6g} or more, so the "
                "phases of e^(iAt) would alias. Raise norm."
            )

    def _cause(self, unitaries: list[np.ndarray], exact: list[np.ndarray]) -> str:
        pairs = list(zip(unitaries, exact, strict=True))
        if self._entries and all(phase_between(found, wanted) is not None for found, wanted in pairs):
            return "it is off by a global phase, which shifts A. Set the circuit's global_phase."
        if all(is_close(found.conj().T, wanted) for found, wanted in pairs):
            return "it is e^(−iAt). Pass −t, as PauliEvolutionGate and HamiltonianGate need."
        if self._entries is None:
            at_zero, soon = (
                apply_block(self._block(time / self._norm), np.eye(self.size)) for time in (0.0, _SHORT_TIME)
            )
            if not is_close(at_zero, np.eye(self.size)):
                return "at t = 0 it is not the identity, global phase included."
            if (ratio := spectral_norm(generator(soon)) / _SHORT_TIME) > np.pi:
                self._refuse_norm_below(ratio)
        if is_close(unitaries[1], scipy.linalg.expm(1j * _TIMES[1] * generator(unitaries[0]))):
            return "it is the evolution of another matrix. Check the factor of t and the order of the qubits."
        return (
            "U(s)·U(t) differs from U(s + t). A PauliEvolutionGate of terms that do not commute becomes one "
            "Trotter step: give the SparsePauliOp itself, with oracle='trotter'."
        )


def generator(unitary: np.ndarray) -> np.ndarray:
    """The Hermitian X with e^{iX} = unitary and ‖X‖ ≤ π."""
    triangle, vectors = scipy.linalg.schur(unitary, output="complex")
    found = vectors * np.angle(np.diagonal(triangle)) @ vectors.conj().T
    return (found + found.conj().T) / 2
