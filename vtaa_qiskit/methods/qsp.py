"""method="qsp": stages by signal processing, one qubit each and no estimation register.

An early stage marks its bad branches in its own qubit of S, and the last stage in O. No stage needs
a control, because a branch that has gone bad stays marked whatever happens to it later.
"""

import math
from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np
from qiskit.circuit.library import CXGate, HGate

from ..amplification.nesting import Level, Marker
from ..design.angles import find_rotations, realised_series
from ..design.cascade import Cascade, design_cascade, even_radices
from ..design.laurent import evaluate
from ..design.minimax import HIGHEST_DEGREE, DirectFit, fit_directly, lowest_degree
from ..gates.block import Step, conjugate
from ..gates.logic import Pattern
from ..gates.wires import Layout
from ..oracles.base import Oracle
from .base import Design, Family, Knob, Method, StageSketch
from .sequence import SignalSequence

_MOST_ANGLES_TO_SIMULATE = 2**15


class QspDesign(Design):
    method = "qsp"

    def __init__(self, oracle: Oracle, step: float, polynomials: Cascade | DirectFit) -> None:
        self.oracle, self.step, self.polynomials = oracle, step, polynomials
        self.gain, self.error = polynomials.gain, polynomials.error
        degrees, strides = polynomials.degrees, polynomials.strides
        self.erasure_weights = np.eye(len(degrees))[-1]
        self.parameters = {"step": step, "calls": degrees, "call_lengths": strides}
        # A cascade's error is complex. Where the oracle does not already average F with its
        # conjugate, one more qubit does, so that a real system leaves real amplitudes.
        has_one_phase = len(oracle.modes(np.ones(1), step).signs) == 1
        self._is_mirrored = len(degrees) > 1 and has_one_phase and oracle.system.matrix.is_real
        self._rotations: dict[int, np.ndarray] = {}
        reaches = [stride * (degree + 1) for degree, stride in zip(degrees[:-1], strides[:-1], strict=True)]
        resolutions = [*(min(1.0, 1 / (step * reach)) for reach in reaches), oracle.gap]
        self.sketches = [
            StageSketch(
                resolution=resolutions[index],
                queries=degree * oracle.queries(step, stride),
                cx=degree * oracle.cx_estimate(step, stride) + 2 * self._is_mirrored,
                qubits=index + 1 + self._is_mirrored,
                marked=index + 1,
                entries=degree + 1,
            )
            for index, (degree, stride) in enumerate(zip(degrees, strides, strict=True))
        ]

    def rotations(self, index: int) -> np.ndarray:
        if index not in self._rotations:
            self._rotations[index] = find_rotations(self.polynomials.series(index))
        return self._rotations[index]

    def can_read_gates(self, num_phases: int) -> bool:
        return sum(self.polynomials.degrees) <= _MOST_ANGLES_TO_SIMULATE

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


class Qsp(Method):
    name = "qsp"

    @cached_property
    def _design(self) -> Callable[[float, Cascade | DirectFit], QspDesign]:
        """Many settings round to the same polynomials, and the planner assesses each design once."""
        return cache(partial(QspDesign, self.oracle))

    def likely_stage_count(self) -> int:
        return 1 + round(-math.log(self.oracle.gap, 3.6))

    def families(self, num_stages: int) -> list[Family]:
        knobs = {"step": self._steps((0.5, 0.8, 1.0, 1.2, 1.35, 1.45, 1.5), (1.9, 2.2, 2.5), 1.35)}
        knobs["shift"] = Knob((0, 0.15, 0.35, 0.7, 1.1) if self.oracle.is_positive else (0,), 0)
        if num_stages > 1:
            reach = min(0.9, 3.2 * self.oracle.gap ** (1 / num_stages))
            knobs["reach"] = Knob(tuple(reach * 1.25**power for power in range(-24, 9)), reach)
            knobs["damping"] = Knob((1.0, 1.3, 1.6, 1.9, 2.3, 3.0), 1.6)
            knobs["lag"] = Knob((-0.4, 0, 0.4, 1), 0)
            knobs["taper"] = Knob((0.5, 0.7, 1, 1.4, 2, 3), 1)
        families = [Family(partial(self._cascade, num_stages), knobs)]
        longest_step = 2.8 if self.oracle.is_positive else 1.4
        if (
            num_stages == 1
            and math.log(1 / self.tolerance) / self.oracle.gap < longest_step * HIGHEST_DEGREE / 2
        ):
            extras = (0, 1, 2, 3, 4, 6, 8, 11, 15, 20)
            steps = self._steps(
                (0.7, 1.0, 1.2, 1.35, 1.45, math.pi / 2), (1.9, 2.2, 2.5, 2.8), 0.78 * longest_step
            )
            start = min(extras, key=lambda extra: abs(extra - 0.6 * (1 / self.oracle.gap - 1)))
            families.append(Family(self._direct_fit, {"extra_degree": Knob(extras, start), "step": steps}))
        return families

    def _steps(self, two_sided: tuple[float, ...], one_sided: tuple[float, ...], near: float) -> Knob:
        """Phases have period π, so a spectrum of one sign leaves room for steps twice as long."""
        steps = (1.0,) if self.oracle.is_walk else two_sided + (one_sided if self.oracle.is_positive else ())
        return Knob(steps, min(steps, key=lambda step: abs(step - near)))

    def _cascade(
        self,
        num_stages: int,
        step: float,
        shift: float,
        reach: float = 0,
        damping: float = 0,
        lag: float = 0,
        taper: float = 1,
    ) -> Design | None:
        """`reach` is the early stages' total time over κ, and `taper` the first radix over the mean."""
        band = self.band(step)
        radices: tuple[int, ...] = ()
        if num_stages > 1:
            span = reach / band.lowest_phase
            first = max(2, round(span ** (1 / (num_stages - 1)) * (taper if num_stages > 2 else 1)))
            radices = (first, *even_radices(span / first, num_stages - 2))
        cascade = design_cascade(band, self.tolerance, radices, damping=damping, shift=shift, lag=lag)
        return None if cascade is None else self._design(step, cascade)

    def _direct_fit(self, extra_degree: int, step: float) -> Design | None:
        band = self.band(step)
        degree = lowest_degree(band, self.tolerance)
        if degree is None:
            return None
        degree += extra_degree + (extra_degree % 2 if band.is_walk else 0)
        fit = fit_directly(band, self.tolerance, degree) if degree <= HIGHEST_DEGREE else None
        return None if fit is None else self._design(step, fit)
