"""The block encoding of a Pauli sum as a linear combination of its strings."""

from functools import partial

import numpy as np
from qiskit.circuit.library import CXGate, CZGate, SdgGate

from .. import limits
from ..gates.block import Composite, Step, conjugate
from ..gates.wires import Layout
from ..problem.dominance import one_norm
from ..problem.system import System
from .lcu import combine, index_qubits, select
from .pauli_terms import pauli_terms
from .perturbation import error_from
from .walk import WalkOracle


class PauliOracle(WalkOracle):
    """The register A picks a string. The scale is the sum of the coefficients' sizes."""

    name = "pauli"

    def __init__(self, system: System, tolerance: float) -> None:
        super().__init__(system, tolerance)
        terms, distance = pauli_terms(system, self.name, limits.MAX_PAULI_TERMS, tolerance)
        self.scale = one_norm(terms.coefficients)
        self.error = error_from(system, distance)
        num_index = index_qubits(len(terms.coefficients))
        self.layout = Layout([("I", terms.num_qubits), ("A", num_index), ("W", num_index - 1)])
        strings = [
            partial(_controlled_string, x, z) if (x | z).any() else None
            for x, z in zip(terms.paulis.x, terms.paulis.z, strict=True)
        ]
        index = self.layout["A"]
        steps = combine(terms.coefficients, index, select(strings, index, self.layout["W"]))
        self.encoding = Composite("pauli_sum", self.layout.num_qubits, steps, label="Σ c·P")


def _controlled_string(x: np.ndarray, z: np.ndarray, control: int) -> list[Step]:
    steps: list[Step] = []
    for qubit in np.flatnonzero(x | z).tolist():
        y_to_x: list[Step] = [(SdgGate(), (qubit,))] if x[qubit] and z[qubit] else []
        steps += conjugate(y_to_x, [(CXGate() if x[qubit] else CZGate(), (control, qubit))])
    return steps
