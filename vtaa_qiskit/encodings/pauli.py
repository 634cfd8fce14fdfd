"""The block encoding of a Pauli sum as a linear combination of its strings."""

from functools import partial

import numpy as np
from qiskit.circuit.library import CXGate, CZGate, SdgGate
from qiskit.quantum_info import SparsePauliOp

from ..gates.block import Composite, Step, conjugate
from ..gates.budget import FREE, Budget
from ..gates.lookups import Lookups
from ..gates.wires import Layout, index_qubits
from ..problem.dominance import one_norm
from ..problem.matrix import Matrix
from ..problem.pauli_sum import PauliSum
from .assembly import assemble, best_of, reassemble, with_rounding
from .base import Encoding
from .lcu import combine, select
from .loading import combination, held_by_combination, turns_of_combination

_HOW = "by Pauli strings"


def pauli_encodings(terms: PauliSum, budget: Budget = FREE) -> list[Encoding]:
    """One, at the sum of the coefficients' sizes. The budget's tolerance bounds its `distance`."""
    encoding = encode_paulis(terms)
    found = [reassemble(encoding, encoding.scale, _HOW)]
    if budget.currency.rotation:
        found.append(_looked_up(terms, encoding.layout, encoding.scale, budget))
    return best_of(found, budget)


def encode_paulis(terms: PauliSum) -> Encoding:
    """The register A picks a string. The scale is the sum of the coefficients' sizes."""
    num_index = index_qubits(len(terms.coefficients))
    layout = Layout([("I", terms.num_qubits), ("A", num_index), ("W", num_index - 1)])
    steps = combine(terms.coefficients, layout["A"], _selection(terms, layout))
    block = Composite("pauli_sum", layout.num_qubits, steps, label="Σ c·P")
    return Encoding(block, layout, one_norm(terms.coefficients))


def _looked_up(terms: PauliSum, layout: Layout, scale: float, budget: Budget) -> Encoding:
    coefficients, index = dict(enumerate(terms.coefficients.tolist())), layout["A"]
    turns = turns_of_combination(coefficients, len(index))
    tables = Lookups.within(budget.tolerance / scale / turns, budget)
    steps = combination(coefficients, scale, index, index.stop, _selection(terms, layout), tables)

    def held() -> Matrix:
        return PauliSum(
            SparsePauliOp(terms.paulis, held_by_combination(coefficients, scale, len(index), tables))
        )

    encoding = assemble(steps, terms.num_qubits, len(index), scale, _HOW)
    return with_rounding(encoding, turns * tables.error, held)


def _selection(terms: PauliSum, layout: Layout) -> list[Step]:
    strings = [
        partial(_controlled_string, x, z) if (x | z).any() else None
        for x, z in zip(terms.paulis.x, terms.paulis.z, strict=True)
    ]
    return select(strings, layout["A"], layout["W"])


def _controlled_string(x: np.ndarray, z: np.ndarray, control: int) -> list[Step]:
    steps: list[Step] = []
    for qubit in np.flatnonzero(x | z).tolist():
        y_to_x: list[Step] = [(SdgGate(), (qubit,))] if x[qubit] and z[qubit] else []
        steps += conjugate(y_to_x, [(CXGate() if x[qubit] else CZGate(), (control, qubit))])
    return steps
