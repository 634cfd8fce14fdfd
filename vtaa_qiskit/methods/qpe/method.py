"""method="qpe": the paper's circuit shape, with tables that are corrected for the estimate's blur."""

import math
from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np

from ...gates.block import Step
from ...oracles.base import Oracle
from ...oracles.shifted import ShiftedWalk
from ..base import Design, Family, Knob, Method
from ..paper.estimating import EstimatingDesign, Register
from ..paper.parts import estimate_phase
from .telescope import Telescope, design_early_stage, design_last_stage, table_response


class QpeDesign(EstimatingDesign):
    method = "qpe"

    def __init__(self, oracle: Oracle, telescope: Telescope) -> None:
        self.oracle, self.telescope = oracle, telescope
        self.step = telescope.stages[-1].kernel.band.step
        self.gain, self.error = telescope.gain, telescope.error
        self.erasure_weights = telescope.erasure_weights
        self.registers = [Register(*[stage.bits + 1] * 3) for stage in telescope.stages]
        self.parameters = {"step": self.step, "bits": [register.answer for register in self.registers]}
        self.sketches = [
            self.sketch(index, min(1.0, stage.low_pass.gap / self.step), stage.bits)
            for index, stage in enumerate(telescope.stages)
        ]

    def tables(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        return self.telescope.tables(index)

    def estimation(self, index: int, register: range) -> Step:
        return estimate_phase(self.oracle, self.step, register[: self.registers[index].answer], padded=True)

    def stage_functions(
        self, index: int, phases: np.ndarray, from_gates: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        if not from_gates:
            return self.telescope.stage_functions(index, phases)
        running, good = self.tables(index)
        return table_response(running, phases), table_response(good, phases)


class Qpe(Method):
    name = "qpe"

    @classmethod
    def adapt(cls, oracle: Oracle, tolerance: float) -> Oracle | None:
        return None if isinstance(oracle, ShiftedWalk) else oracle

    @cached_property
    def _designs(self) -> Callable[[Telescope], QpeDesign]:
        """Many settings round to the same tables, and the planner assesses each design once."""
        return cache(partial(QpeDesign, self.oracle))

    def likely_stage_count(self) -> int:
        return 1 + round(-math.log(self.oracle.gap, 8))

    def families(self, num_stages: int) -> list[Family]:
        knobs = {"fill": Knob((0.8, 0.88, 0.93, 0.96, 0.98), 0.93), "extra_bits": Knob((0, 1), 0)}
        if num_stages > 1:
            knobs["drop"] = Knob(range(24), 3)
            knobs["early_fill"] = Knob((0.4, 0.5, 0.6, 0.7, 0.8), 0.6)
            knobs["leakage"] = Knob((0.04, 0.07, 0.12, 0.2, 0.3), 0.12)
            knobs["evenness"] = Knob((0.12, 0.2, 0.3, 0.45, 0.65), 0.3)
        if num_stages > 2:
            knobs["first_bits"] = Knob(range(1, 24), 4)
        return [Family(partial(self._design, num_stages), knobs)]

    def _design(
        self,
        num_stages: int,
        fill: float,
        extra_bits: int,
        drop: int = 0,
        early_fill: float = 0,
        leakage: float = 0,
        evenness: float = 0,
        first_bits: int | None = None,
    ) -> Design | None:
        """The last stage but one has `drop` bits fewer than the last, and the others spread evenly."""
        last = design_last_stage(self.band(), self.tolerance, fill=fill, extra_bits=extra_bits)
        if last is None:
            return None
        top = max(1, last.bits - drop)
        bits = np.linspace(min(first_bits or top, top), top, num_stages - 1).round()
        early = [
            design_early_stage(int(size), last.kernel, fill=early_fill, leakage=leakage) for size in bits
        ]
        if any(stage.bits > last.bits for stage in early):
            return None
        return self._designs(Telescope((*early, last), evenness))
