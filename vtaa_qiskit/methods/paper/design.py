"""The design behind `ambainis` and `hhl`: plain estimates, and equal weights in the erasure."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...effort import MOST_TERMS_TO_PLAN, MOST_TERMS_TO_SIMULATE
from ...gates.block import Step
from ...oracles.base import Oracle
from .estimating import EstimatingDesign, Register
from .printed import PrintedStage, gain_and_error
from .unique_estimate import estimate_uniquely, vote_qubits


class PlainDesign(EstimatingDesign):
    step = 1.0

    def __init__(
        self, method: str, oracle: Oracle, stages: Sequence[PrintedStage], **parameters: Any
    ) -> None:
        self.method, self.oracle, self.stages = method, oracle, stages
        self.parameters = {**parameters, "bits": [stage.bits for stage in stages]}
        self.erasure_weights = np.full(len(stages), len(stages) ** -0.5)
        gain, self.error = gain_and_error(stages, is_positive=oracle.is_positive)
        self.gain = gain * len(stages) ** -0.5
        self.registers = [
            Register(stage.bits, stage.bits * stage.votes, vote_qubits(stage.bits, stage.votes))
            for stage in stages
        ]
        self.sketches = [
            self.sketch(index, min(1.0, max(stage.threshold, stage.grid_step)), stage.bits, stage.votes)
            for index, stage in enumerate(stages)
        ]

    def tables(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        return self.stages[index].tables()

    def estimation(self, index: int, register: range) -> Step:
        stage = self.stages[index]
        return estimate_uniquely(self.oracle, register, stage.bits, stage.votes, stage.shift)

    def can_read_gates(self, num_phases: int) -> bool:
        return self.has_tables and num_phases * 2 ** self.stages[-1].bits <= MOST_TERMS_TO_SIMULATE

    def stage_functions(
        self, index: int, phases: np.ndarray, from_gates: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        stage = self.stages[index]
        is_affordable = from_gates or phases.size * 2**stage.bits <= MOST_TERMS_TO_PLAN
        running, good = stage.response(phases.ravel(), 2**stage.bits if is_affordable else stage.window)
        is_last = index == self.num_stages - 1
        return running.reshape(phases.shape) * (not is_last), good.reshape(phases.shape)

    def drawn_stage_functions(self, index: int, phases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # The exact law of a vote takes a millisecond for each eigenvalue.
        running, good = self.stages[index].interpolated_response(phases.ravel())
        return running.reshape(phases.shape), good.reshape(phases.shape)
