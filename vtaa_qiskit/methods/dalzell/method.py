"""method="dalzell": reflection about the kernel of an extended system (arXiv:2406.12086).

Extend H = A / scale by one more entry 1, and b by an entry τ ≈ ‖H⁻¹b‖. The extended solution
(H⁻¹b, τ) spans the kernel of G = (1 − b′b′†)·H′, whose other singular values are at least H's smallest.
It lies at the angle θ to the new basis state, with tan θ = ‖H⁻¹b‖/τ. Reflecting that state about
the kernel leaves the amplitude sin 2θ on x, so one stage succeeds almost surely.
"""

import copy
import math
from functools import cached_property
from typing import ClassVar

import numpy as np
from qiskit.circuit.library import XGate

from ...amplification.bounds import NormBounds
from ...amplification.nesting import Level, Marker
from ...effort import MOST_REFLECTION_ANGLES
from ...gates.block import Step, undo, whole
from ...gates.logic import Pattern
from ...gates.wires import Layout
from ...oracles.base import Oracle
from ...oracles.walk import WalkOracle
from ...polynomials.band import Band, Kernel
from ...polynomials.filters import WIDEST_GAP
from ...spectra.weights import Weights
from ..base import Design, Family, Knob, OneStageMethod, SolutionSize, StageSketch, shortfall
from ..diagonal import DiagonalDesign
from ..qsp.cascade import Cascade, ChebyshevStage
from ..qsp.design import QspDesign
from .model import reflect_about_kernel, seconds_per_value
from .reflection import Reflection
from .sequence import KernelSequence
from .tapered import TaperedLowPass

_OWN_QUBITS = 2  # The signal, and the qubit that marks the added entry.
_GAUGE_SHARE = 0.15  # The part of the error for the twin's filter.
_GAUGE_STRETCH = 3.0  # The twin's τ over ‖H⁻¹b‖ at most. Well above 1, its amplitude tells the size sharply.


class DalzellDesign(Design):
    """`extension` is τ. The main circuit gives x's direction, and its twin `linear` the norm.

    The twin has a τ above every promised size, where its amplitude rises with ‖H⁻¹b‖ by a known law. Its
    filter is longer too, which leaves most of the error to the main circuit.
    """

    method = "dalzell"
    step = 1.0
    most_qubits_without_work = 5  # It reflects about b at every other call.
    oracle: WalkOracle

    def __init__(self, oracle: WalkOracle, tolerance: float, size: SolutionSize, extension: float) -> None:
        self.oracle, self._tolerance, self._size, self.extension = oracle, tolerance, size, extension
        norm_error = self._make_gauge()
        angle = 0.9999 * math.sqrt(tolerance**2 - norm_error**2)
        self.reflection = self._shortest(extension, angle / (1 + angle))
        turn = float(self._stray(self.reflection, extension, size.high))
        self.error = math.hypot(turn / (1 - turn), norm_error)
        self.parameters = {"calls": [self.reflection.degree - 1], "t": extension}

    def _make_gauge(self) -> float:
        """Sets the twin's τ and filter, and how its amplitude is read. Returns the error of the norm."""
        high = self._size.high
        self._gauge = _GAUGE_STRETCH * high
        self._gauge_reflection = self._shortest(self._gauge, _GAUGE_SHARE * self._tolerance)
        self.gain, self.peak = self._gauge_reflection.height / self._gauge, self._gauge_reflection.height / 2
        growth = 1 + float(self._stray(self._gauge_reflection, self._gauge, high))
        share = (2 * _GAUGE_STRETCH / (1 + _GAUGE_STRETCH**2)) ** 2
        return growth * shortfall(share) / shortfall(share * growth**2) - 1

    def _stray(self, reflection: Reflection, extension: float, size: float | np.ndarray) -> np.ndarray:
        """What the filter's leakage adds to x's part, over that part, for ‖H⁻¹b‖ up to `size`.

        A flat filter leaks a share of all that is outside the kernel, which is sin θ where x's part is
        sin θ·cos θ. That rest is G†y for a y of at most sin θ·cos θ·√(1/gap² + tan² θ), so a filter that
        falls as gap/σ leaks little however far τ is below ‖H⁻¹b‖.
        """
        reach = self.oracle.gap if isinstance(reflection.low_pass, TaperedLowPass) else 1.0
        return reflection.low_pass.leakage * np.hypot(1, reach * size / extension)

    def _shortest(self, extension: float, stray: float) -> Reflection:
        gap, tangent = math.asin(min(self.oracle.gap, 1.0)), self._size.high / extension
        options = [Reflection.with_leakage(stray / math.hypot(1, tangent), gap)]
        if gap < WIDEST_GAP:
            leakage = stray / math.hypot(1, self.oracle.gap * tangent)
            options.append(Reflection(TaperedLowPass.shortest(leakage, gap)))
        return min(options, key=lambda reflection: reflection.degree)

    @cached_property
    def sketches(self) -> list[StageSketch]:  # type: ignore[override]
        layout = self.starting_layout(_OWN_QUBITS)
        tally, degree = self._sequence(layout).tally, self.reflection.degree
        marked, price = _OWN_QUBITS + len(layout["A"]), self.oracle.currency.price(tally)
        return [StageSketch(self.oracle.gap, tally.queries, price, _OWN_QUBITS, marked, degree + 1, degree)]

    def on(self, oracle: Oracle, size: SolutionSize) -> Design:
        assert isinstance(oracle, WalkOracle)
        return type(self)(oracle, self._tolerance, size, self.extension * size.likely / self._size.likely)

    @cached_property
    def linear(self) -> Design:
        twin = copy.copy(self)
        twin.extension, twin.reflection, vars(twin)["linear"] = self._gauge, self._gauge_reflection, twin
        vars(twin).pop("sketches", None)
        return twin

    @property
    def pictured(self) -> DiagonalDesign:
        """As τ grows, the circuit multiplies each singular value's part of b by (1 − c)/σ."""
        kernel = Kernel(Band(min(self.oracle.gap, 1.0), 1.0, is_walk=True, is_positive=False))
        return QspDesign(
            self.oracle, 1.0, Cascade((), ChebyshevStage(kernel, 1, math.inf, self.reflection.low_pass))
        )

    @property
    def seconds_per_value(self) -> float:
        return seconds_per_value(self.reflection.degree, self.oracle.system.matrix.size)

    def can_read_gates(self, num_phases: int) -> bool:
        return self.reflection.degree <= MOST_REFLECTION_ANGLES

    def success_amplitude(self, size: float | np.ndarray) -> np.ndarray:
        """For ‖H⁻¹b‖ = `size`, but for the filter's leakage."""
        return self.reflection.height * size * self.extension / (np.square(size) + self.extension**2)

    def norms(self, weights: Weights) -> list[float]:
        return [float(self.success_amplitude(weights.solution_norm))] * 2

    def norm_bounds(self, low: np.ndarray, high: np.ndarray, samples: int | None = None) -> NormBounds:
        held = (1 + self.oracle.error) * (1 + self.oracle.system.error)
        low, high = low * max(2 - held, 0), high * held
        stray = self._stray(self.reflection, self.extension, high)
        least = np.minimum(self.success_amplitude(low), self.success_amplitude(high)) * np.maximum(
            1 - stray, 0
        )
        most = np.minimum(self.success_amplitude(np.clip(self.extension, low, high)) * (1 + stray), 1)
        return NormBounds(
            np.vstack([least, least / self.oracle.system.error_growth]), np.vstack([most, most])
        )

    def act(self, weights: Weights, from_gates: bool) -> tuple[list[float], np.ndarray]:
        transfer = reflect_about_kernel(self.reflection, weights, self.extension, from_gates)[:-1]
        return [math.sqrt(max(weights.shares @ transfer**2, 0))] * 2, transfer

    def entry_amplitude(self, weights: Weights, from_gates: bool) -> float:
        """What stays on the added entry: about cos 2θ."""
        return float(reflect_about_kernel(self.reflection, weights, self.extension, from_gates)[-1])

    def entry_projection(self, layout: Layout) -> list[Step]:
        """Takes the added entry's basis state, U†|0, b⟩ beside the qubit that marks it, to |0⟩."""
        return [
            whole(self.oracle.query),
            *undo([whole(self.oracle.preparation())]),
            (XGate(), (layout["O"][1],)),
        ]

    def _sequence(self, layout: Layout) -> KernelSequence:
        layout.add("O", _OWN_QUBITS)
        return KernelSequence(self.oracle, layout, self.reflection, self.extension)

    def assemble(self, layout: Layout) -> tuple[list[Level], list[Step]]:
        sequence = self._sequence(layout)
        success = Marker((Pattern((layout["A"], layout["O"])),))
        return [Level(((sequence, (range(sequence.num_qubits),)),), success)], []


class Dalzell(OneStageMethod):
    name = "dalzell"
    takes_evolutions = False
    ignores_kernel = False
    has_stages = False
    design: ClassVar = DalzellDesign

    @classmethod
    def adapt(cls, oracle: Oracle, tolerance: float) -> Oracle | None:
        return oracle if isinstance(oracle, WalkOracle) else None

    def families(self, num_stages: int) -> list[Family]:
        return [Family(self._design, {"stretch": Knob((1.0, 1.1, 1.25, 1.5), 1.0)})]

    def _design(self, stretch: float) -> Design:
        """A τ above ‖H⁻¹b‖ succeeds less often, and lets the filter leak more."""
        assert isinstance(self.oracle, WalkOracle)
        return self.design(self.oracle, self.tolerance, self.size, stretch * self.size.likely)
