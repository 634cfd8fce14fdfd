"""A design as a block encoding of A⁻¹: its stages alone, on any input, with no amplification."""

from dataclasses import replace

import numpy as np

from ..gates.block import Block, Composite, Step
from ..gates.logic import Pattern, Spare, flip_if
from ..gates.tally import Tally
from ..gates.wires import Layout
from ..oracles.base import Oracle
from ..problem.unformed import Basis
from ..problem.vector import Vector
from ..spectra.diagonalised import DiagonalisedSpectrum
from ..spectra.multiplied import MultipliedSpectrum
from ..spectra.weights import Weights
from .base import Design
from .solver import SolverCircuit, StagedCircuit

_WORK = ("W", "G")
"""The registers that start and end in |0⟩, whatever the others hold."""


class AnyInput(Vector):
    """Stands for b where the vector is in its register already. Nothing is known of it."""

    circuit: Block

    def __init__(self, size: int) -> None:
        self.size = size
        self.circuit = Composite("input", self.num_qubits, [])

    @property
    def is_at_hand(self) -> bool:
        return False

    def _form(self) -> np.ndarray:
        raise AssertionError("The gates of an inverse must not depend on its input.")

    def preparation(self) -> Block:
        return self.circuit


class Inversion(Composite):
    """Its corner is about A⁻¹ / `scale_of(design)`. The design's b must be an `AnyInput`.

    `layout` has the vector in I, the work qubits in W, and all of the solver's other qubits in A.
    """

    def __init__(self, design: Design) -> None:
        staged = StagedCircuit(design)
        self.solver = solver = SolverCircuit(staged, (0,) * len(staged.levels), 1.0)
        own = Layout([*staged.layout.sizes(), ("flags", padding_flags(design.oracle))])
        matrix, work = design.system.matrix, sum(len(own[name]) for name in _WORK)
        vector, spare = range(matrix.num_qubits), Spare((own["W"],))
        steps = solver.steps
        if own["flags"]:
            before, after = (
                _flag_from(*each, vector, spare) for each in zip(matrix.shape, own["flags"], strict=True)
            )
            steps = [*before, *steps, *after]
        self.layout = Layout([("I", len(vector)), ("A", own.num_qubits - len(vector) - work), ("W", work)])
        reordered = Layout(sorted(own.sizes(), key=lambda register: register[0] in _WORK))
        stages = Composite("stages", own.num_qubits, steps, phase=np.pi * (solver.sign < 0))
        wires = tuple(reordered[name] for name in own.registers)
        super().__init__("inverse", own.num_qubits, [(stages, wires)], label="A⁻¹/α")

    def realise(self) -> None:
        self.solver.staged.check_buildable()

    def count(self) -> Tally:
        """To a circuit that calls it, its own calls of A are no queries."""
        return replace(super().count(), queries=0.0, preparations=0)


def padding_flags(oracle: Oracle) -> int:
    """The qubits that keep the basis states beyond A's size out of the corner, before and after.

    Only Pauli strings reach across to those, and they cancel there unless they are inexact.
    """
    matrix = oracle.system.matrix
    is_padded = min(matrix.shape) < 2**matrix.num_qubits
    return 2 * (is_padded and oracle.name in ("pauli", "trotter") and oracle.error > 0)


def _flag_from(size: int, flag: int, register: range, spare: Spare) -> list[Step]:
    """Flips `flag` where `register` holds `size` or more: where it first differs from size − 1 by a 1."""
    ones = [qubit for qubit in register if (size - 1) >> qubit & 1]
    zeros = [qubit for qubit in register if qubit not in ones]
    patterns = (
        Pattern(
            tuple(high for high in zeros if high > qubit), (qubit, *(high for high in ones if high > qubit))
        )
        for qubit in zeros
    )
    return [step for pattern in patterns for step in flip_if(pattern, flag, spare)]


def scale_of(design: Design) -> float:
    return 1 / design.gain / abs(design.oracle.scale)


def held_matrix(design: Design) -> np.ndarray:
    """The corner of the design's `Inversion` times its scale, by the exact model of its gates."""
    oracle, (rows, columns) = design.oracle, design.system.matrix.shape
    spectrum = oracle.held_spectrum(design.step)
    if isinstance(spectrum, MultipliedSpectrum):  # It would start its products afresh for each column.
        spectrum = DiagonalisedSpectrum(spectrum.matrix, least_squares=spectrum.least_squares)
    span = oracle.span(design.step, 1 + sum(sketch.calls for sketch in design.sketches))
    found, values = [], np.empty(0)
    for row in range(rows):
        expansion = spectrum.expand(Basis(spectrum.matrix.size, row), span)
        if not np.array_equal(values, expansion.values):
            values = expansion.values
            _, transfer = design.act(Weights(values, expansion.shares), design.can_read_gates(values.size))
        found.append(expansion.combine(transfer)[:columns])
    return np.column_stack(found) * np.copysign(scale_of(design), oracle.scale)
