"""The circuit shape that `ambainis`, `qpe` and `hhl` share. They differ in their tables."""

from abc import abstractmethod
from functools import partial
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import XGate

from ...amplification.nesting import Level, Marker
from ...gates.block import Step
from ...gates.logic import Pattern, Spare
from ...gates.wires import Layout
from ..base import StageSketch
from ..diagonal import DiagonalDesign
from .parts import Outcome, check_register, erase_steps, rotate, run_stage


class Register(NamedTuple):
    """How much of E a stage uses."""

    answer: int
    """The qubits that the rotation reads."""
    estimates: int
    """The qubits that may keep garbage after the uncomputation."""
    total: int


class EstimatingDesign(DiagonalDesign):
    registers: list[Register]

    @abstractmethod
    def tables(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """The running and the good amplitude for each answer of a stage."""

    @abstractmethod
    def estimation(self, index: int, register: range) -> Step:
        """Writes a stage's answer to the lowest qubits of `register`."""

    def sketch(self, index: int, resolution: float, call_bits: int, votes: int = 1) -> StageSketch:
        """For a stage whose every vote makes calls of the lengths 1, 2, …, 2^(call_bits − 1)."""
        register, stages, oracle = self.registers[index], len(self.registers), self.oracle
        counts = [2**bit for bit in range(call_bits)]
        calls_price = sum(oracle.price(self.step, count) for count in counts)
        is_last = index == stages - 1
        entries = 2 ** (register.answer + (index > 0))
        lookups = (1 if is_last else 2) + 2 * oracle.is_walk
        own_cx = (
            2 * votes * register.answer**2 + lookups * entries + (0 if is_last else 12 * register.estimates)
        )
        return StageSketch(
            resolution=resolution,
            queries=2 * votes * oracle.queries(self.step, sum(counts)),
            price=2 * votes * calls_price + oracle.currency.of_table(own_cx),
            qubits=min(stages, 2) + min(index + 1, stages - 1) + register.total,
            marked=1 + register.estimates,
            entries=entries,
            calls=2 * votes * sum(counts),
        )

    def finish(self, total: np.ndarray, phases: np.ndarray) -> np.ndarray:
        return total * np.exp(-1j * phases) if self.oracle.is_walk else total

    def assemble(self, layout: Layout) -> tuple[list[Level], list[Step]]:
        good, *bad = layout.add("O", min(self.num_stages, 2))
        passed = layout.add("S", self.num_stages - 1)
        estimates = layout.add("E", self.registers[-1].total)
        spare = Spare(clean=(layout["W"],), dirty=(layout["I"], layout["A"]))
        levels = []
        for index, register in enumerate(self.registers):
            entered, garbage = passed[index - 1] if index else None, estimates[: register.estimates]
            if index < self.num_stages - 1:
                outcome = Outcome(good, bad[0], entered, passed[index])
                check, live = check_register(garbage, outcome, spare), Pattern((*bad, garbage))
            else:
                outcome = Outcome(good, None, entered, None)
                check, live = None, Pattern((*bad, garbage), (good,))
            tables = partial(self.tables, index)
            rotation = rotate(tables, estimates[: register.answer], outcome, is_complex=self.oracle.is_walk)
            stage = run_stage(self.estimation(index, estimates), rotation, check, f"stage {index + 1}")
            levels.append(Level((stage,), Marker((live,))))

        final = erase_steps(passed, self.erasure_weights)
        if self.oracle.is_walk:
            # Estimation and its inverse make an even number of calls, and x's side takes an odd one.
            final.append((self.oracle.call(self.step, 1), (range(self.oracle.layout.num_qubits), good)))
        return levels, [*final, (XGate(), (good,))]
