"""Stages by signal processing on a shifted walk.

The first stage begins with the numerator's call, which leaves its bad branches with A not at 0. Every
stage function is real and even, so it commutes with the reflection about A = 0, and those branches
stay marked without a qubit of their own.
"""

from functools import partial

import numpy as np

from ....amplification.nesting import Level, Marker
from ....effort import MOST_ANGLES
from ....gates.block import Step
from ....gates.logic import Pattern
from ....gates.wires import Layout
from ....oracles.shifted import ShiftedWalk
from ....polynomials.angles import find_rotations, realised_series
from ....polynomials.laurent import evaluate
from ....spectra.weights import Weights
from ...base import StageSketch
from ...diagonal import DiagonalDesign
from ..sequence import SignalSequence, sequence_price
from .lorentzian import LorentzianCascade


class ShiftedDesign(DiagonalDesign):
    method = "qsp"
    step = 1.0
    oracle: ShiftedWalk

    def __init__(self, oracle: ShiftedWalk, cascade: LorentzianCascade) -> None:
        self.oracle, self.cascade = oracle, cascade
        self.gain, self.error = cascade.gain * oracle.kernel_gain, cascade.last.error
        degrees, strides = cascade.degrees, cascade.strides
        self.erasure_weights = np.eye(len(degrees))[-1]
        self.parameters = {"step": self.step, "calls": degrees, "call_lengths": strides}
        self._rotations: dict[int, np.ndarray] = {}
        # An early stage is the numerator alone if its degree is 0, and then has no qubit.
        self._has_signal = [degree > 0 for degree in degrees[:-1]] + [True]
        reached = [radix * stride for radix, stride in zip(cascade.radices, strides, strict=False)]
        resolutions = [
            *(min(1.0, max(oracle.size_at(1.5 / span), oracle.gap)) for span in reached),
            oracle.gap,
        ]
        numerator_price = oracle.currency.price(oracle.numerator_call[0].tally)
        ancillas = len(oracle.layout["A"])
        self.sketches = [
            StageSketch(
                resolution=resolutions[index],
                queries=degree * stride + (index == 0),
                price=sequence_price(oracle, self.step, stride, degree) + numerator_price * (index == 0),
                qubits=sum(self._has_signal[: index + 1]),
                marked=sum(self._has_signal[: index + 1]) + ancillas,
                entries=degree + 1,
                calls=degree * stride + (index == 0),
            )
            for index, (degree, stride) in enumerate(zip(degrees, strides, strict=True))
        ]

    def _quarter_turns(self, index: int) -> np.ndarray:
        """The signs that take a series in θ to one in the π/2 − θ by which a call turns, and back."""
        degree, stride = self.cascade.degrees[index], self.cascade.strides[index]
        return (-1.0) ** (stride % 2 * (np.arange(degree + 1) - degree // 2))

    def rotations(self, index: int) -> np.ndarray:
        if index not in self._rotations:
            self._rotations[index] = find_rotations(self.cascade.series(index) * self._quarter_turns(index))
        return self._rotations[index]

    def norms(self, weights: Weights) -> list[float]:
        return self.respond(self.oracle.upright(weights.values)).norms(weights.shares)

    def can_read_gates(self, num_phases: int) -> bool:
        return sum(self.cascade.degrees) <= MOST_ANGLES

    def stage_functions(
        self, index: int, phases: np.ndarray, from_gates: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        if from_gates and self._has_signal[index]:
            series = realised_series(self.rotations(index)) * self._quarter_turns(index)
            values = evaluate(series, self.cascade.strides[index] * phases).real
        else:
            values = self.cascade.stage_function(index, phases)
        if index == 0:
            values = values * self.oracle.numerator(phases)
        nothing = np.zeros(phases.shape)
        return (nothing, values) if index == self.num_stages - 1 else (values, nothing)

    def assemble(self, layout: Layout) -> tuple[list[Level], list[Step]]:
        (last_signal,) = layout.add("O", 1)
        unused = iter([*layout.add("S", sum(self._has_signal) - 1), last_signal])
        levels, signals = [], []
        for index, (degree, stride) in enumerate(
            zip(self.cascade.degrees, self.cascade.strides, strict=True)
        ):
            steps = [self.oracle.numerator_call] if index == 0 else []
            if self._has_signal[index]:
                signals.append(next(unused))
                even, odd = (self.oracle.call(self.step, stride, before) for before in (0, stride))
                sequence = SignalSequence(
                    (even, odd), degree, partial(self.rotations, index), f"stage {index + 1}", is_real=True
                )
                steps.append((sequence, (*self.oracle.call_wires, signals[-1])))
            levels.append(Level(tuple(steps), Marker((Pattern((*signals, layout["A"])),))))
        return levels, []
