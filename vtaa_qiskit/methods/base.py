"""What a method is: a way to make stages, the gates that realise them, and their exact model.

Nesting, scheduling, counting and running need nothing else. Most designs act on each eigenvector by
itself, and subclass `diagonal.DiagonalDesign`.
"""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .. import effort, limits
from ..amplification.bounds import NormBounds
from ..amplification.nesting import Level
from ..gates.block import Step
from ..gates.wires import Layout
from ..oracles.base import Oracle
from ..oracles.reflections import ReflectionEvolution
from ..oracles.walk import WalkOracle
from ..polynomials.band import Band
from ..spectra.system import System
from ..spectra.weights import Weights


class SolutionSize(NamedTuple):
    """‖H⁻¹b‖ for the unit b: what is expected, and the range that x's accuracy may rest on."""

    likely: float
    low: float
    high: float


def shortfall(share_of_peak: float) -> float:
    """cos²θ, for a success probability that is the share sin²2θ of the highest, and θ below π/4."""
    return (1 + math.sqrt(max(1 - share_of_peak, 0.0))) / 2


class StageSketch(NamedTuple):
    """What the planner knows of a stage without building it."""

    resolution: float
    """The size of λ below which the stage cannot tell eigenvalues from 0."""
    queries: float
    price: float
    """Of its gates, in the oracle's currency."""
    qubits: int
    """The method's qubits that have been used once the stage has run."""
    marked: int
    """The qubits that tell whether a branch is live."""
    entries: int
    """The size of the stage's table or list of angles."""
    calls: int
    """The lengths of its oracle calls, added up. They bound the degree of its stage functions."""


class Design(ABC):
    """One choice of stages for one oracle. It holds on the whole promised spectrum."""

    method: str
    oracle: Oracle
    step: float
    gain: float
    """The unamplified circuit of `linear` leaves gain·H⁻¹b, within `error`."""
    peak: float = math.inf
    """If finite, that amplitude flattens towards this, and is smaller by `shortfall`."""
    error: float
    sketches: list[StageSketch]
    parameters: dict[str, Any]
    """The inner parameters, for display."""
    most_qubits_without_work: ClassVar[int] = 24
    """A wider circuit gets a work qubit, without which reflections about all its qubits cost far more."""

    @property
    def system(self) -> System:
        return self.oracle.system

    @property
    def num_stages(self) -> int:
        return len(self.sketches)

    @property
    def error_bound(self) -> float:
        """The relative error of x at worst over the whole promised spectrum, from all causes."""
        growth = (1 + self.error) * (1 + self.oracle.error) * (1 + self.system.error)
        return float(growth - 1) * self.system.error_growth

    def starting_layout(self, own_qubits: int) -> Layout:
        """The registers to which `assemble` adds this many qubits."""
        layout = self.oracle.layout
        return layout.with_work(layout.num_qubits + own_qubits > self.most_qubits_without_work)

    def on(self, oracle: Oracle, size: SolutionSize) -> "Design":
        """The same stages for `oracle`, which differs from this design's only in its b."""
        other = copy.copy(self)
        other.oracle = oracle
        return other

    @property
    def has_tables(self) -> bool:
        """Whether the tables or angles are small enough to make."""
        return max(sketch.entries for sketch in self.sketches) <= limits.MAX_TABLE_ENTRIES

    def can_read_gates(self, num_phases: int) -> bool:
        """Whether `act` can work from the tables or angles themselves, in a few seconds."""
        return self.has_tables

    @property
    def seconds_per_value(self) -> float:
        """About what `act` takes for each value."""
        return effort.SECONDS_PER_VALUE

    @abstractmethod
    def norms(self, weights: Weights) -> list[float]:
        """The live amplitude of each level without amplification, quickly and well enough for a schedule."""

    @abstractmethod
    def norm_bounds(self, low: np.ndarray, high: np.ndarray, samples: int | None = None) -> NormBounds:
        """Bounds on those amplitudes over every b whose ‖H⁻¹b‖ lies in a range, for each of these ranges.

        With `samples`, that many values of H stand for all, which is quick and only nearly a bound.
        """

    @abstractmethod
    def act(self, weights: Weights, from_gates: bool) -> tuple[list[float], np.ndarray]:
        """Those amplitudes exactly, and the factor by which each value's part of b reaches x.

        They come from the design's formulas, or from the numbers that its gates hold.
        """

    @property
    def linear(self) -> "Design":
        """The design whose amplitudes tell x's scale, from which ‖x‖ is read. Mostly this one."""
        return self

    @property
    def pictured(self) -> "Design":
        """A design that acts on each eigenvector by itself, and shows what this one does across the spectrum."""
        return self

    @abstractmethod
    def assemble(self, layout: Layout) -> tuple[list[Level], list[Step]]:
        """Add the method's registers to `layout`, and return the stages and the final steps.

        After the final steps, success is all of those registers reading 0.
        """


@dataclass(frozen=True)
class Knob:
    """The values that the planner may try for one parameter, in order, and the one it starts from."""

    values: Sequence[Any]
    start: Any
    is_rugged: bool = False
    """Whether a worse value says little about those beyond it, so that all are tried."""


@dataclass(frozen=True)
class Family:
    """Designs that differ by knobs. `build` takes them by name, and gives None where none exists."""

    build: Callable[..., Design | None]
    knobs: Mapping[str, Knob]
    refinement: Callable[..., "Family"] | None = None
    """If set, `build` only forecasts designs that are dear to make. This takes the best knobs, and makes them."""


class Method(ABC):
    name: ClassVar[str]
    takes_walks: ClassVar[bool] = True
    """Otherwise an evolution is made from the walk's block encoding."""
    takes_evolutions: ClassVar[bool] = True
    has_stages: ClassVar[bool] = True
    """Otherwise method="auto" leaves it out where stages or a schedule are given."""
    ignores_kernel: ClassVar[bool] = True
    """Whether its stage functions vanish at 0, as least squares needs."""
    competes: ClassVar[bool] = True
    """Whether method="auto" considers it. The baselines cost 1/ε where the others cost log(1/ε)."""
    options: ClassVar[tuple[str, ...]] = ()
    """Its own keyword options of `plan`."""

    def __init__(
        self, oracle: Oracle, tolerance: float, size: SolutionSize, seed: int | None, **options: Any
    ) -> None:
        self.oracle, self.tolerance, self.size = oracle, tolerance, size

    @classmethod
    def adapt(cls, oracle: Oracle, tolerance: float) -> Oracle | None:
        """The oracle itself if the method can use it, or one made from it within `tolerance`, or None."""
        if cls.takes_walks or not oracle.is_walk:
            return oracle
        return ReflectionEvolution(oracle, tolerance) if isinstance(oracle, WalkOracle) else None

    def band(self, step: float = 1.0) -> Band:
        return Band(min(self.oracle.gap, 1.0), step, self.oracle.is_walk, self.oracle.is_positive)

    def stage_counts(self) -> range:
        """The numbers of stages that can be asked for. A few more than log₂ κ are already idle."""
        return range(1, math.ceil(-math.log2(self.oracle.gap)) + 7)

    def searched_stage_counts(self) -> range:
        """Those among which the planner chooses."""
        return self.stage_counts()

    @abstractmethod
    def likely_stage_count(self) -> int:
        """Where the search for the best number of stages begins."""

    @abstractmethod
    def families(self, num_stages: int) -> list[Family]: ...


class OneStageMethod(Method):
    """A method in which no branch stops early."""

    def stage_counts(self) -> range:
        return range(1, 2)

    def likely_stage_count(self) -> int:
        return 1
