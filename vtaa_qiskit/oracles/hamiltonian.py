"""The evolution of a Hamiltonian at its own scale, for the builders."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate, HGate

from ..errors import InputError
from ..gates.block import Block, Composite, Step, conjugate, undo, whole
from ..gates.budget import Budget
from ..gates.control import controlled
from ..gates.wires import Layout
from ..problem.arrays import check_dimension
from ..problem.matrix import Matrix
from ..problem.vector import as_vector
from ..spectra.base import Bounds, Spectrum, patience_with
from ..spectra.decomposition import Decomposition, eigenpairs
from ..spectra.diagonalised import DiagonalisedSpectrum
from ..spectra.system import System, spectrum_of
from .dense import DenseOracle
from .reflections import ReflectionEvolution, evolve_by_reflections
from .walk import WalkOracle


class DenseHamiltonian(DenseOracle):
    """Calls are exp(i·count·step·Z⊗H), for a Hermitian H of norm at most 1 that may be singular."""

    def __init__(self, matrix: Matrix) -> None:
        check_dimension("H", matrix.size)
        entries = matrix.dense()
        values, vectors = eigenpairs(entries)
        _check(np.abs(entries - entries.conj().T).max() <= 1e-12, np.abs(values).max())
        spectrum = DiagonalisedSpectrum.of(
            matrix, Decomposition(values, vectors, vectors, 1.0, is_hermitian=True)
        )
        super().__init__(_unit_system(spectrum), Budget())

    def entrance(self) -> list[Step]:
        """What comes before the calls, and is undone after them."""
        return undo(self.readout())


class EncodedHamiltonian(ReflectionEvolution):
    """The same calls from a block encoding, each within about `error` of exact up to the time `longest`.

    On |0⟩|0, ψ⟩ + |1⟩·U†|0, ψ⟩, with the first qubit D, X⊗(R₀ + R₁)/2 acts as H does on ψ. Making that
    state takes the only controlled U.
    """

    def __init__(self, matrix: Matrix, kinds: list[type[WalkOracle]], longest: float, error: float) -> None:
        spectrum = spectrum_of(matrix, least_squares=True)
        _check(matrix.is_hermitian, spectrum.bounds(patience_with(matrix)).norm)
        walks = [
            walk for kind in kinds for walk in kind.walks(_unit_system(spectrum), Budget(error / longest))
        ]
        walk = min(walks, key=lambda each: each.scale * (each.price(1.0, 1) + 1))
        super().__init__(walk, error / (longest + 4))
        self.layout = Layout([*walk.layout.sizes(), ("D", 1)])

    def _build_call(self, step: float, count: int, parity: int) -> Block:
        time, (dilation,) = step * self.scale, self.layout["D"]
        steps, signal = self._num_steps(time), self.layout.num_qubits
        evolution = evolve_by_reflections(
            self._walk.query, self._walk.layout, time / steps / 2, count * steps
        )
        inner = Composite("reflections", dilation + 1, evolution)
        signed = conjugate([(CXGate(), (dilation, signal))], [(inner, (range(dilation), signal))])
        return Composite("evolve", signal + 1, signed, label=f"exp(±{step * count:.3g}iH)")

    def entrance(self) -> list[Step]:
        (dilation,) = self.layout["D"]
        return conjugate([(HGate(), (dilation,))], controlled(undo([whole(self._walk.query)]), dilation))


def _unit_system(spectrum: Spectrum) -> System:
    unused_rhs = as_vector(QuantumCircuit(spectrum.matrix.num_qubits), spectrum.matrix.size)
    return System(spectrum, unused_rhs, 1.0, Bounds(1.0, 1.0, None, ""), is_examined=False)


def _check(is_hermitian: bool, norm: float) -> None:
    if not is_hermitian:
        raise InputError("H must be Hermitian. For a general A, pass its dilation [[0, A†], [A, 0]].")
    if norm > 1 + 1e-12:
        raise InputError(f"‖H‖ is {norm:.6g}, and estimates are read modulo π. Divide H by its norm.")
