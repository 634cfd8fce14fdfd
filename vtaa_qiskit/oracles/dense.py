"""The exact evolution of any small matrix, by diagonalising it.

The whole circuit runs in A's eigenbasis, where a call of any length is one multiplexed RZ. The
basis changes back once, at the end. This shows what the algorithm costs, and claims no speed-up.
"""

import numpy as np
from qiskit.circuit.library import CXGate, HGate

from .. import limits
from ..gates.block import Block, Step, conjugate, undo, whole
from ..gates.budget import Budget
from ..gates.multiplexer import drop_idle_controls, lookup_rz
from ..gates.preparation import prepare_state
from ..gates.unitary import DenseUnitary, generic_unitary_cx
from ..problem.arrays import check_dimension
from ..problem.matrix import Matrix
from ..problem.vector import Vector
from ..spectra.diagonalised import DiagonalisedSpectrum
from ..spectra.system import System
from .base import Oracle
from .evolution import EvolutionOracle


def has_writable_basis(matrix: Matrix) -> bool:
    """Whether the change to A's eigenbasis is small enough to write out as gates, or is not needed."""
    if matrix.size <= limits.MAX_UNASKED_DIMENSION:
        return True
    is_held = matrix.size <= limits.MAX_DIMENSION and matrix.can_be_listed
    return is_held and matrix.sparse().nnz == int(np.count_nonzero(matrix.sparse().diagonal()))


class DenseOracle(EvolutionOracle):
    """With a dilation, D = 0 and D = 1 label the eigenvalues +σ and −σ."""

    name = "dense"
    needs_decomposition = True

    def __init__(self, system: System, budget: Budget) -> None:
        assert isinstance(system.spectrum, DiagonalisedSpectrum)
        self._decomposition = system.spectrum.decomposition
        super().__init__(system, budget, is_dilated=not self._decomposition.is_hermitian)
        self._padding = 2 ** len(self.layout["I"]) - system.matrix.size
        values = np.pad(self._decomposition.values * np.sign(self.scale), (0, self._padding), mode="edge")
        self._controls, self._values = drop_idle_controls((self.layout["I"],), values)

    @classmethod
    def check_form(cls, matrix: Matrix) -> None:
        check_dimension("A", matrix.size)

    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        return [cls(system, budget)]

    def _build_call(self, step: float, count: int, parity: int) -> Block:
        signal = self.layout.num_qubits
        sign_of_dilation: list[Step] = [(CXGate(), (qubit, signal)) for qubit in self.layout["D"]]
        rotation = lookup_rz(signal, self._controls, -2 * step * count * self._values)
        return self._as_call(step, count, conjugate(sign_of_dilation, rotation))

    def cx_estimate(self, step: float, count: int) -> float:
        return (len(self._values) if self._controls else 0) + 2 * self.is_dilated

    def _preparation_steps(self) -> list[Step]:
        steps = self._prepare_in_basis(self.system.rhs, self._decomposition.left)
        # b's side is (|+σ⟩ − |−σ⟩)/√2.
        for qubit in self.layout["D"]:
            steps.append((prepare_state(np.array([1.0, -1.0]), "b_side"), (qubit,)))
        return steps

    def _prepare_in_basis(self, vector: Vector, basis: np.ndarray) -> list[Step]:
        if vector.circuit is not None:
            return [whole(vector.circuit), *self._change_basis(basis.conj().T, "to eigenbasis")]
        amplitudes = (vector.amplitudes.conj() @ basis[: vector.size]).conj()
        return [whole(prepare_state(np.pad(amplitudes, (0, self._padding))))]

    def projection(self, c: Vector) -> list[Step]:
        return undo(self._prepare_in_basis(c, self._decomposition.right))

    def closing(self) -> list[Step]:
        return [(HGate(), (qubit,)) for qubit in self.layout["D"]]

    def readout(self) -> list[Step]:
        return self._change_basis(self._decomposition.right, "from eigenbasis")

    def readout_price(self) -> float:
        return self.currency.of_table(generic_unitary_cx(len(self.layout["I"]))) if self.readout() else 0

    def _change_basis(self, matrix: np.ndarray, label: str) -> list[Step]:
        if np.all(np.diagonal(matrix) == 1) and np.count_nonzero(matrix) == len(matrix):
            return []
        return [whole(DenseUnitary(matrix, len(self.layout["I"]), label))]

    def notes(self) -> list[str]:
        return [
            "The dense oracle diagonalises A: its gates hold A's eigenvectors, and so in effect the answer. "
            "It claims no speed-up. oracle='scalable' gives a circuit made from A's entries alone."
        ]
