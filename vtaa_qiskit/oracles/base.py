"""The one way in which a method touches A.

An oracle is a unitary e^{iΦ} whose eigenphase φ is a known function of an eigenvalue λ of
H = A / scale. A *call* is exp(i·count·Z⊗Φ): a signal qubit chooses the direction, which tells
eigenvalues apart in half the time that an ordinary control takes.
"""

import copy
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from ..encodings.gaps import close_gaps
from ..gates.block import Block, Composite, Step, tally_of, undo, whole
from ..gates.budget import Budget
from ..gates.currency import Currency
from ..gates.wires import Layout
from ..problem.grids import Grid
from ..problem.matrix import Matrix
from ..problem.vector import Vector
from ..spectra.base import Span, Spectrum
from ..spectra.system import System
from .right_side import prepare_b


@dataclass(frozen=True)
class Modes:
    """The eigenphases that b excites. Column k holds those of the k-th eigenvalue or singular value.

    The rows hold the `shares` of b's weight on a column. A function f of the phase moves the
    amplitude Σ couplings·f(phases) from b's side of the column to x's side.
    """

    phases: np.ndarray
    couplings: np.ndarray
    shares: np.ndarray

    @classmethod
    def even(cls, phases: np.ndarray, signs: np.ndarray) -> "Modes":
        """Rows that share b equally, and reach x's side with these signs."""
        return cls(phases, signs[:, None] / len(signs), np.full((len(signs), 1), 1 / len(signs)))

    def transfer(self, values: np.ndarray) -> np.ndarray:
        return np.sum(self.couplings * values, axis=0)

    def average(self, probabilities: np.ndarray) -> np.ndarray:
        return np.sum(self.shares * probabilities, axis=-2)


class Oracle(ABC):
    """A subclass sets `layout`, `scale` and `error` in its constructor, and builds calls.

    `layout` starts with I, the solution register. It may go on with D (a dilation qubit), A (the
    ancillas of a block encoding) and W (work qubits, which every call returns to |0⟩).
    """

    name: ClassVar[str]
    is_walk: ClassVar[bool]
    """φ = arcsin λ or π − arcsin λ for the walk of a block encoding; φ = step·λ for an evolution."""
    needs_decomposition: ClassVar[bool] = False
    takes_preconditioning: ClassVar[bool] = False

    layout: Layout
    grid: Grid = ()
    """The axes of b, if each takes whole qubits of I."""
    x_grid: Grid = ()
    """The same for x, until `readout` closes the gaps."""
    scale: float
    """At least ‖A‖ in size. It is negative where that makes H positive definite."""
    error: float = 0.0
    """The relative error in x from the oracle standing for a matrix slightly different from A."""
    is_positive: bool = False
    """Whether every φ lies in (0, step]."""

    def __init__(self, system: System, budget: Budget) -> None:
        self.system, self.budget = system, budget
        self._calls: dict[tuple[float, int, int], Block] = {}
        self._preparation: Block | None = None

    @classmethod
    def may_suit(cls, matrix: Matrix) -> bool:
        """Whether oracle="scalable" should try it on this matrix."""
        return cls.name in matrix.oracles

    @classmethod  # noqa: B027 (most oracles take any form)
    def check_form(cls, matrix: Matrix) -> None:
        """Refuse a matrix that it cannot hold, before the spectrum is looked at."""

    @classmethod
    @abstractmethod
    def offers(cls, system: System, budget: Budget) -> list["Oracle"]:
        """The ways to apply this system's A, each with an `error` of at most the budget's tolerance."""

    @property
    def currency(self) -> Currency:
        return self.budget.currency

    def takes(self, b: Vector) -> bool:
        """Whether `with_b` can be given this b. Preconditioning changes b, which a circuit does not allow."""
        return self.system.preconditioner is None or b.circuit is None

    def with_b(self, b: Vector) -> Self:
        """The same gates for A, with another right-hand side of the user's system."""
        return self.with_system(self.system.with_b(b))

    def with_system(self, system: System) -> Self:
        """The same gates, for a system that differs only in its right-hand side."""
        other = copy.copy(self)
        other.system, other._preparation = system, None
        return other

    def widened(self, needed: Layout) -> Self:
        """A walk on registers W and G that are at least as wide as those `needed`."""
        assert self.is_walk
        other = copy.copy(self)
        other.layout, other._preparation = Layout.covering([self.layout, needed]), None
        return other

    @property
    def resolving_calls(self) -> float:
        """About how many calls tell the smallest eigenvalue from 0."""
        return 1 / self.gap

    @property
    def gap(self) -> float:
        """A lower bound on |λ|, for the matrix that the gates hold."""
        return self.system.norm / (self.system.kappa * abs(self.scale)) / (1 + self.error)

    def call(self, step: float, count: int, calls_before: int = 0) -> Block:
        """exp(i·count·Z⊗Φ) on the qubits of `layout` and then the signal qubit.

        A walk alternates between a block encoding and its inverse, so it must be told how many
        calls came before. It ignores `step`, and reaches x's side after an odd number of calls.
        """
        key = (step, count, calls_before % 2 if self.is_walk else 0)
        if key not in self._calls:
            self._calls[key] = self._build_call(*key)
        return self._calls[key]

    @abstractmethod
    def _build_call(self, step: float, count: int, parity: int) -> Block: ...

    @abstractmethod
    def modes(self, values: np.ndarray, step: float) -> Modes:
        """The phases for these eigenvalues or singular values of H."""

    @abstractmethod
    def queries(self, step: float, count: int) -> float:
        """The queries of one call, without building it."""

    @abstractmethod
    def price(self, step: float, count: int) -> float:
        """About what one call costs in the budget's currency. The planner asks often, so it must be quick."""

    @abstractmethod
    def span(self, step: float, calls: int) -> Span:
        """The polynomials in H that stand for whatever this many calls of length 1 can make."""

    def held_spectrum(self, step: float) -> Spectrum:
        """The spectrum of the matrix that calls of this `step` really hold."""
        return self.system.spectrum

    def preparation(self) -> Block:
        """Takes |0⟩ on the qubits of `layout` to b."""
        if self._preparation is None:
            steps = self._preparation_steps()
            self._preparation = Composite(
                "prepare_b", self.layout.num_qubits, steps, label="b", preparations=1
            )
        return self._preparation

    def _preparation_steps(self) -> list[Step]:
        return [whole(self.system.rhs.preparation())]

    def closing(self) -> list[Step]:
        """Applied after the last stage, so that x's side is where D reads 0."""
        return []

    def readout(self) -> list[Step]:
        """Applied once at the very end, to bring I to the basis of x."""
        return close_gaps(self.x_grid, self.layout["A"].stop)

    def projection(self, c: Vector) -> list[Step]:
        """Takes c, as it would stand before `readout`, to |0⟩."""
        return undo(prepare_b(c, self.layout, self.x_grid))

    def readout_price(self) -> float:
        return sum(self.currency.price(tally_of(gate)) for gate, _ in self.readout())

    def notes(self) -> list[str]:
        """What a reader of the cost should know about this oracle."""
        return []

    def caveats(self) -> list[str]:
        """What a reader of x should know too: whatever about this oracle was not checked."""
        return []
