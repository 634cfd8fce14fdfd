"""The walk of a Hermitian A with the identity's share taken out of its block encoding.

Write ±A = s − B, and encode B at the scale α. Its walk has cos θ = (s − λ)/α, and

    1/λ = (s + α·cos θ) / (α²·(sin²θ − pole)),    pole = 1 − s²/α².

The numerator takes one call of a second encoding, that of s + B. The stages make the rest. A diagonally
dominant A has α ≤ s. Its small eigenvalues then lie at the edge θ = 0, where θ grows like √λ.
"""

import math
from functools import cached_property
from typing import Self

import numpy as np

from ..encodings.base import Encoding
from ..gates.block import Block, Composite, Step, whole
from ..gates.budget import Budget
from ..gates.wires import Layout, Wires
from ..polynomials.poles import PoleBand
from ..problem.parts.operators import identity
from ..problem.vector import Vector
from ..spectra.base import Span, Spectrum
from ..spectra.outside import is_consistent
from ..spectra.system import spectrum_of
from ..tables import Detail
from .base import Modes, Oracle
from .right_side import prepare_b
from .walk import WalkOracle


class ShiftedWalk(Oracle):
    """Queries are calls of either encoding."""

    is_walk = True

    def __init__(
        self,
        walk: WalkOracle,
        numerator: Encoding,
        sign: int,
        shift: float,
        smallest: float,
        *,
        is_definite: bool,
    ) -> None:
        """`walk` holds B. No eigenvalue of sign·A is nearer to 0 or to 2·shift than `smallest`."""
        super().__init__(walk.system, walk.budget)
        self.name = walk.name  # type: ignore[misc]
        self._walk, self._numerator, self.error = walk, numerator, walk.error
        top = min(shift + walk.scale, max(2 * shift - smallest, walk.system.norm))
        self.scale = sign * top
        # From here on, sizes are in units of H.
        self._shift, self._radius, self._lowest = shift / top, walk.scale / top, (shift - walk.scale) / top
        self.is_positive = is_definite
        self.band = pole_band(shift, walk.scale, smallest, is_positive=self.is_positive)
        self.layout = Layout.covering([walk.layout, numerator.layout])
        self.grid, self.x_grid = walk.grid, walk.x_grid
        self._sign, self._given_shift = sign, shift

    @classmethod
    def offers(cls, system: object, budget: Budget) -> list[Oracle]:
        return []  # It is offered by the oracles whose encodings it uses.

    def takes(self, b: Vector) -> bool:
        """The stages do not vanish on a kernel, so b must keep out of it."""
        return super().takes(b) and is_consistent(self.system.with_b(b))

    @property
    def resolving_calls(self) -> float:
        return 1 / self.band.rate

    @property
    def gap(self) -> float:
        return max(super().gap, self._lowest)

    def widened(self, needed: Layout) -> Self:
        other = super().widened(needed)
        vars(other).pop("numerator_call", None)
        return other

    @cached_property
    def _rounded_spectrum(self) -> Spectrum | None:
        if self._walk.encoding.held is None:
            return None
        rest = self._walk.encoding.held()
        return spectrum_of(self._sign * (self._given_shift * identity(rest.size) - rest))

    def held_spectrum(self, step: float) -> Spectrum:
        return self._rounded_spectrum or self.system.spectrum

    @cached_property
    def numerator_call(self) -> Step:
        """Multiplies by `numerator`, where A reads 0 before and after."""
        block, layout = self._numerator.block, self._numerator.layout
        query = Composite("encode_numerator", layout.num_qubits, [whole(block)], label="U₊", queries=1)
        return query, self.layout.place(layout)

    def numerator(self, phases: np.ndarray) -> np.ndarray:
        value = self._lowest + 2 * self._radius * np.cos(phases / 2) ** 2
        return value * (abs(self.scale) / self._numerator.scale)

    @property
    def kernel_gain(self) -> float:
        """`numerator` over (sin²θ − pole) is this over the eigenvalue of H."""
        return self._radius**2 * (abs(self.scale) / self._numerator.scale)

    @property
    def call_wires(self) -> Wires:
        """The qubits of `layout` on which a call acts, before the signal qubit."""
        return self.layout.place(self._walk.layout)

    def _build_call(self, step: float, count: int, parity: int) -> Block:
        """It turns by π/2 − θ, on `call_wires`."""
        return self._walk.call(step, count, parity)

    def _preparation_steps(self) -> list[Step]:
        return prepare_b(self.system.rhs, self.layout, self.grid)

    def modes(self, values: np.ndarray, step: float) -> Modes:
        """θ alone stands for ±θ, since every stage function is even."""
        above, below = values - self._lowest, self._shift + self._radius - values
        phases = 2 * np.arctan2(np.sqrt(np.maximum(above, 0)), np.sqrt(np.maximum(below, 0)))
        # κ may promise less than the encoding shows. A value that cannot occur acts as the nearest that can.
        is_possible = (above >= 0) | (values == 0)
        couplings = np.where(is_possible, 1.0, self._lowest / np.where(is_possible, 1.0, values))
        return Modes(phases[None], couplings[None], np.ones((1, 1)))

    def upright(self, values: np.ndarray) -> np.ndarray:
        """Weights may come on singular values, which a negative scale has turned over. This turns them back."""
        are_turned = self.is_positive or (values.max() <= 0 and values.min() < self._lowest - self.gap)
        return np.abs(values) if are_turned else values

    def size_at(self, phase: float) -> float:
        """How far the eigenvalue of H at this phase beyond the band's centre lies from the one at it."""
        return (
            2 * self._radius * math.sin(phase / 2) * math.sin(min(self.band.centre + phase / 2, math.pi / 2))
        )

    def span(self, step: float, calls: int) -> Span:
        return Span(self.scale, self._lowest, self._shift + self._radius, calls, is_odd=False)

    def queries(self, step: float, count: int) -> float:
        return count

    def price(self, step: float, count: int) -> float:
        return self._walk.price(step, count)

    def caveats(self) -> list[str]:
        return self._walk.caveats()

    def notes(self) -> list[str]:
        shift, radius = (size * abs(self.scale) for size in (self._shift, self._radius))
        how = self._walk.encoding.construction
        held = (
            f"The oracle encodes {shift:.4g}·I {'−' if self.scale > 0 else '+'} A at a scale of {radius:.4g}"
            f"{f' (construction: {how})' if how else ''}."
        )
        if self.is_positive and self.band.pole <= self.band.clearance:
            why = "A is definite and diagonally dominant, so its longest stage takes only about √κ queries."
        else:
            why = "A multiple of the identity needs no gates, so it was taken out of A."
        return [Detail(f"{why} {held}"), *self._walk.rounding_notes()]


def pole_band(shift: float, radius: float, smallest: float, *, is_positive: bool) -> PoleBand:
    pole = (radius - shift) / radius * ((radius + shift) / radius)
    return PoleBand(pole, smallest / radius * ((2 * shift - smallest) / radius), is_positive)
