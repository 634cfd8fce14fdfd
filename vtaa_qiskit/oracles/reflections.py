"""An evolution made from any block encoding, by a product formula in two reflections.

Let R₀ = 2|0⟩⟨0| − 1 on the ancillas, and R₁ = U†·R₀·U. For a singular value σ with vectors v and u,
(R₀ + R₁)/2 takes |0, v⟩ to σ·U†|0, u⟩ and back. So it acts as the dilation of A does, with the
eigenvalues ±σ. Each reflection has an exact exponential, and Strang's formula joins the two. Its step
turns by 2·arcsin(σ·sin h) in place of 2σh: an error that is relative, and does not grow with κ.
"""

import math

import numpy as np

from ..gates.block import Block, Composite, Step, conjugate, undo, whole
from ..gates.budget import Budget
from ..gates.currency import CX, Currency
from ..gates.logic import Pattern, Spare
from ..gates.repeats import repeat
from ..gates.turns import SignedTurn
from ..gates.wires import Layout
from ..spectra.base import Span, Spectrum
from ..tables import Detail
from .base import Modes, Oracle
from .right_side import prepare_b
from .walk import WalkOracle

_LONGEST_HALF_STEP = 0.75
_SIZES = np.linspace(1e-6, 1, 400)


def _coupling(sizes: np.ndarray, half_step: float) -> np.ndarray:
    """What the step's generator, at length 1, takes from b's side to x's."""
    return (1 - sizes**2 * (1 - math.cos(half_step))) / np.sqrt(1 - (sizes * math.sin(half_step)) ** 2)


def step_error(half_step: float) -> float:
    """The largest relative error in x."""
    coupling = _coupling(_SIZES, half_step)
    ratios = _SIZES * half_step / np.arcsin(_SIZES * math.sin(half_step))
    return 1.001 * float(
        max((np.maximum(coupling, _SIZES) * ratios).max() - 1, 1 - (coupling * ratios).min())
    )


def longest_half_step(tolerance: float) -> float:
    half_step = min(_LONGEST_HALF_STEP, math.sqrt(6 * tolerance))
    while half_step > 1e-4 and step_error(half_step) > tolerance:
        half_step *= 0.98
    return half_step if half_step > 1e-4 else 0.98 * half_step  # Below that, the error is h²/6.


def evolve_by_reflections(
    query: Block, layout: Layout, half_step: float, steps: int, currency: Currency = CX
) -> list[Step]:
    """exp(i·2·half_step·steps·Z⊗(R₀ + R₁)/2), with the signal qubit after those of `layout`."""
    signal = layout.num_qubits
    spare = Spare.of(layout, currency)
    in_block = SignedTurn(Pattern((layout["A"],)), signal, spare, query.tally.cx)

    def turn(angle: float) -> list[Step]:
        return [
            whole(Composite("turn", signal + 1, in_block.steps(2 * angle), native=in_block.native(2 * angle)))
        ]

    middle = conjugate([whole(query)], turn(half_step))
    body = Composite("two_reflections", signal + 1, [*middle, *turn(half_step)], label="S(dt)")
    repeated = [whole(repeat(body, steps - 1))] if steps > 1 else []
    return [*turn(half_step / 2), *repeated, *middle, *turn(half_step / 2)]


class ReflectionEvolution(Oracle):
    """Queries are calls of the block encoding, two for each step."""

    is_walk = False

    def __init__(self, walk: WalkOracle, tolerance: float) -> None:
        super().__init__(walk.system, walk.budget)
        self._walk, self.layout, self.scale = walk, walk.layout, walk.scale
        self.grid, self.x_grid = walk.grid, walk.x_grid
        self.name = walk.name  # type: ignore[misc]
        own = max((1 + tolerance) / (1 + walk.error) - 1, tolerance / 4)
        self._longest = longest_half_step(own)
        self.error = (1 + own) * (1 + walk.error) - 1

    @classmethod
    def offers(cls, system: object, budget: Budget) -> list[Oracle]:
        return []  # It is made from a walk, by the methods that need an evolution.

    def _num_steps(self, step: float) -> int:
        return math.ceil(step / (2 * self._longest))

    def _build_call(self, step: float, count: int, parity: int) -> Block:
        num_steps = self._num_steps(step)
        steps = evolve_by_reflections(
            self._walk.query, self.layout, step / num_steps / 2, count * num_steps, self.currency
        )
        return Composite("evolve", self.layout.num_qubits + 1, steps, label=f"exp(±{step * count:.3g}iH)")

    def modes(self, values: np.ndarray, step: float) -> Modes:
        num_steps, signs = self._num_steps(step), np.array([[1.0], [-1.0]])
        half_step, values = step / num_steps / 2, np.clip(values, -1, 1)
        sines = values * math.sin(half_step)
        towards_b = values * (math.cos(half_step) * (2 * values**2 - 1) + 2 * (1 - values**2))
        return Modes(
            phases=signs * 2 * num_steps * np.arcsin(sines),
            couplings=(values + signs * _coupling(values, half_step)) / 2,
            shares=(1 + signs * towards_b / np.sqrt(1 - sines**2)) / 2,
        )

    def span(self, step: float, calls: int) -> Span:
        return Span(self.scale, -1.0, 1.0, 2 * self._num_steps(step) * calls + 2, is_odd=True)

    def held_spectrum(self, step: float) -> Spectrum:
        return self._walk.held_spectrum(step)

    def queries(self, step: float, count: int) -> float:
        return 2 * self._num_steps(step) * count

    def price(self, step: float, count: int) -> float:
        one, two = (self.currency.price(self.call(step, length).tally) for length in (1, 2))
        return one + (two - one) * (count - 1)

    def _preparation_steps(self) -> list[Step]:
        return [*prepare_b(self.system.rhs, self.layout, self.grid), *undo([whole(self._walk.query)])]

    def notes(self) -> list[str]:
        made = Detail(
            f"The evolution is made from the block encoding, by {self.queries(1.0, 1):g} calls for each unit of "
            f"time. That changes x by at most {self.error:.2g}. Queries are those calls."
        )
        return [*self._walk.notes(), made]

    def caveats(self) -> list[str]:
        return self._walk.caveats()
