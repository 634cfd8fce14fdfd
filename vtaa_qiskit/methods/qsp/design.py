"""Stages by signal processing: one qubit each, and no estimation register.

An early stage marks its bad branches in its own qubit of S, and the last stage in O. No stage needs
a control, because a branch that has gone bad stays marked whatever happens to it later.
"""

from functools import partial

import numpy as np
from qiskit.circuit.library import CXGate, HGate

from ...amplification.nesting import Level, Marker
from ...effort import MOST_ANGLES
from ...gates.block import Step, conjugate
from ...gates.logic import Pattern
from ...gates.wires import Layout
from ...oracles.base import Oracle
from ...polynomials.angles import find_rotations, realised_series
from ...polynomials.laurent import evaluate
from ..base import StageSketch
from ..diagonal import DiagonalDesign
from .cascade import Cascade
from .minimax import DirectFit
from .sequence import SignalSequence, sequence_price


class QspDesign(DiagonalDesign):
    method = "qsp"

    def __init__(self, oracle: Oracle, step: float, polynomials: Cascade | DirectFit) -> None:
        self.oracle, self.step, self.polynomials = oracle, step, polynomials
        self.gain, self.error = polynomials.gain, polynomials.error
        degrees, strides = polynomials.degrees, polynomials.strides
        self.erasure_weights = np.eye(len(degrees))[-1]
        self.parameters = {"step": step, "calls": degrees, "call_lengths": strides}
        # It is the real part of a cascade that inverts. A walk or a dilation already averages F with
        # its conjugate. Otherwise one more qubit does.
        has_one_phase = len(oracle.modes(np.ones(1), step).phases) == 1
        self._is_mirrored = len(degrees) > 1 and has_one_phase
        self._rotations: dict[int, np.ndarray] = {}
        reaches = [stride * (degree + 1) for degree, stride in zip(degrees[:-1], strides[:-1], strict=True)]
        resolutions = [*(min(1.0, 1 / (step * reach)) for reach in reaches), oracle.gap]
        self.sketches = [
            StageSketch(
                resolution=resolutions[index],
                queries=degree * oracle.queries(step, stride),
                price=sequence_price(oracle, step, stride, degree)
                + 2 * self._is_mirrored * oracle.currency.cx,
                qubits=index + 1 + self._is_mirrored,
                marked=index + 1,
                entries=degree + 1,
                calls=degree * stride,
            )
            for index, (degree, stride) in enumerate(zip(degrees, strides, strict=True))
        ]

    def rotations(self, index: int) -> np.ndarray:
        if index not in self._rotations:
            self._rotations[index] = find_rotations(self.polynomials.series(index))
        return self._rotations[index]

    def can_read_gates(self, num_phases: int) -> bool:
        return sum(self.polynomials.degrees) <= MOST_ANGLES

    def stage_functions(
        self, index: int, phases: np.ndarray, from_gates: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        if from_gates:
            stride = self.polynomials.strides[index]
            values = evaluate(realised_series(self.rotations(index)), stride * phases)
        else:
            values = self.polynomials.stage_function(index, phases)
        nothing = np.zeros(phases.shape)
        return (nothing, values) if index == self.num_stages - 1 else (values, nothing)

    def finish(self, total: np.ndarray, phases: np.ndarray) -> np.ndarray:
        return total.real if self._is_mirrored else total

    def assemble(self, layout: Layout) -> tuple[list[Level], list[Step]]:
        oracle_qubits = range(self.oracle.layout.num_qubits)
        last_signal, *mirror = layout.add("O", 1 + self._is_mirrored)
        signals = [*layout.add("S", self.num_stages - 1), last_signal]
        split: list[Step] = [(HGate(), (qubit,)) for qubit in mirror]
        levels, calls_before = [], 0
        for index, signal in enumerate(signals):
            degree, stride = self.polynomials.degrees[index], self.polynomials.strides[index]
            even, odd = (self.oracle.call(self.step, stride, calls_before + k * stride) for k in (0, 1))
            calls_before += degree * stride
            sequence = SignalSequence(
                (even, odd),
                degree,
                partial(self.rotations, index),
                f"stage {index + 1}",
                is_real=self.polynomials.has_real_series(index),
            )
            reverse: list[Step] = [(CXGate(), (qubit, signal)) for qubit in mirror]
            steps = [
                *(split if index == 0 else []),
                *conjugate(reverse, [(sequence, (oracle_qubits, signal))]),
            ]
            levels.append(Level(tuple(steps), Marker((Pattern(tuple(signals[: index + 1])),))))
        return levels, split
