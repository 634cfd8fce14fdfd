"""The qubitised walk of a block encoding.

The encoding U need not be Hermitian, and A need not be either. Calls alternate U† and U, which is
the walk of the dilation of U with the dilation qubit left out: its value is known at every point.
U is never controlled. Only the reflection about the ancillas' |0⟩ sees the signal qubit.
"""

from abc import abstractmethod
from functools import cached_property
from typing import Self

import numpy as np
from qiskit.circuit.library import RZGate

from ..encodings.base import Encoding
from ..gates.block import Block, Composite, Step, tally_of, whole
from ..gates.budget import Budget
from ..gates.currency import Currency
from ..gates.logic import MOST_CONTROLS_GATHERED, Pattern, Spare, negate_if
from ..gates.repeats import repeat
from ..gates.turns import SignedTurn
from ..gates.wires import Layout
from ..spectra.base import Span, Spectrum
from ..spectra.system import System, spectrum_of
from ..tables import Detail
from .base import Modes, Oracle
from .framing import Framed, framed
from .perturbation import encoding_budget, error_from
from .right_side import prepare_b


class WalkCall(Composite):
    """`opening`, `core`, `closing`, and RZ(`angle`) on the signal qubit.

    Between two successive calls on one signal qubit, `turn` does the work of `closing` and `opening`.
    It is None where that saves nothing, and otherwise lowers the price by about `saving`.
    """

    def __init__(
        self,
        signal: int,
        count: int,
        opening: list[Step],
        core: list[Step],
        closing: list[Step],
        turn: SignedTurn | None,
        currency: Currency,
    ) -> None:
        self.opening, self.core, self.closing, self.angle = opening, core, closing, np.pi * (count % 4)
        steps = [*opening, *core, *closing, (RZGate(self.angle), (signal,))]
        super().__init__("walk", signal + 1, steps, label=f"W^±{count}")
        ends = sum(currency.price(tally_of(gate)) for gate, _ in (*opening, *closing))
        # The turn also takes over the rotation that stands between two calls.
        self.saving = max(ends + currency.rotation - currency.price(turn.tally), 0) if turn else 0
        self.turn = turn if self.saving else None


class WalkOracle(Oracle):
    is_walk = True

    def __init__(self, system: System, budget: Budget, encoding: Encoding, error: float = 0.0) -> None:
        """`error` is that of the matrix which was encoded. The encoding's own rounding is added to it."""
        super().__init__(system, budget)
        self.encoding = encoding.on(_with_room_to_reflect(encoding.layout, encoding_budget(system, budget)))
        self.layout, self.scale, self.unrounded_error = self.encoding.layout, encoding.scale, error
        self.grid, self.x_grid = encoding.grids
        self.error = error + (1 + error) * error_from(system, encoding.distance)

    @classmethod
    @abstractmethod
    def walks(cls, system: System, budget: Budget) -> "list[WalkOracle]":
        """One for each block encoding of A that is worth trying."""

    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        return list(cls.walks(system, budget))

    def widened(self, needed: Layout) -> Self:
        other = super().widened(needed)
        other.encoding, other._calls = self.encoding.on(other.layout), {}
        for name in ("query", "framed", "_turn"):
            vars(other).pop(name, None)
        return other

    @cached_property
    def _rounded_spectrum(self) -> Spectrum | None:
        held = self.encoding.held
        return held and spectrum_of(held(), least_squares=self.system.spectrum.least_squares)

    def held_spectrum(self, step: float) -> Spectrum:
        return self._rounded_spectrum or self.system.spectrum

    @cached_property
    def query(self) -> Block:
        """U, marked so that it is counted."""
        return Composite("encode", self.layout.num_qubits, [whole(self.encoding.block)], label="U", queries=1)

    @cached_property
    def framed(self) -> Framed:
        return framed(self.encoding, self.query)

    def _build_call(self, step: float, count: int, parity: int) -> Block:
        # With R = 1 − 2|0⟩⟨0|, the signal's |0⟩ gets (−iRU)^count and its |1⟩ the inverse, (iUR)^count.
        signal, ancillas = self.layout.num_qubits, self.layout["A"]
        reflect = negate_if(Pattern((ancillas,)), self._spare)
        # The first call leaves b's side, so it is U†.
        first, second = (self.framed.inverse(), self.framed)[:: -1 if parity else 1]
        this, other, last = whole(first.middle), whole(second.middle), first if count % 2 else second
        core: list[Step] = [this]
        if count > 2:
            pair = Composite("walk_pair", signal, [*reflect, other, *reflect, this], label="W²")
            core.append(whole(repeat(pair, (count - 1) // 2)))
        if count % 2 == 0:
            core += [*reflect, other]
        opening = [*negate_if(Pattern((ancillas,), (signal,)), self._spare), *first.lead]
        closing = [*last.trail, *negate_if(Pattern((ancillas, signal)), self._spare)]
        return WalkCall(signal, count, opening, core, closing, self._turn, self.currency)

    @property
    def _spare(self) -> Spare:
        return Spare.of(self.layout, self.currency)

    @cached_property
    def _turn(self) -> SignedTurn | None:
        in_block = Pattern((self.layout["A"],))
        return SignedTurn(in_block, self.layout.num_qubits, self._spare, self.query.tally.cx)

    def _preparation_steps(self) -> list[Step]:
        return prepare_b(self.system.rhs, self.layout, self.grid)

    def modes(self, values: np.ndarray, step: float) -> Modes:
        phases = np.arcsin(np.clip(values, -1, 1))
        # π − φ is written as −φ with a sign, which keeps a tiny φ exact. The sign is that of an odd
        # number of calls, the only kind that reaches x's side.
        return Modes.even(np.stack([phases, -phases]), np.array([1.0, -1.0]))

    def span(self, step: float, calls: int) -> Span:
        return Span(self.scale, -1.0, 1.0, calls, is_odd=True)

    def queries(self, step: float, count: int) -> float:
        return count

    def price(self, step: float, count: int) -> float:
        shortest = 2 - count % 2
        short, longer = (
            self.currency.price(self.call(1.0, length).tally) for length in (shortest, shortest + 2)
        )
        return short + (longer - short) * (count - shortest) / 2

    def notes(self) -> list[str]:
        excess = self.scale / self.system.norm
        made = f" (construction: {self.encoding.construction})" if self.encoding.construction else ""
        scale = f"a scale of {excess:.4g} times ‖A‖, which multiplies the queries"
        return [Detail(f"The block encoding{made} has {scale}."), *self.rounding_notes()]

    def rounding_notes(self) -> list[str]:
        if not self.encoding.distance:
            return []
        effect = f"That changes x by at most {self.error:.2g}, which is inside the error bound."
        return [
            Detail(f"A's tables are looked up as rounded angles, and added into a phase gradient. {effect}")
        ]


def _with_room_to_reflect(layout: Layout, budget: Budget) -> Layout:
    """Measurement halves a reflection, if each qubit that it reads has a work qubit."""
    read = layout["A"].stop
    if not budget.currency.is_dynamic or read > MOST_CONTROLS_GATHERED:
        return layout
    room = max(budget.most_qubits - read - len(layout["G"]), 0)
    return Layout.covering([layout, Layout([("W", int(min(read, room)))])])
