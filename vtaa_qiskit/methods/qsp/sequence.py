"""Signal processing on one qubit: rotations, with an oracle call between each pair."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np
from qiskit.circuit.library import HGate, RZGate, SdgGate, UGate

from ...gates.block import Block, Step, count_steps, phase_step, realise, touched_by, undo, whole
from ...gates.tally import Tally, generic_tally
from ...gates.turns import SignedTurn
from ...gates.wires import Wires, union
from ...oracles.base import Oracle
from ...oracles.walk import WalkCall


class SignalSequence(Block):
    """Leaves the top qubit at |0⟩ with the amplitude f(φ) that the rotations make.

    The gate has determinant 1, so |1⟩ stays |1⟩ with the conjugate amplitude. `calls` are the gates
    of the even and the odd calls, and `find_rotations` gives the γ of `polynomials.angles`. With
    `is_real`, the γ share one phase, so that a layer has only one angle that needs synthesis.
    """

    def __init__(
        self,
        calls: tuple[Block, Block],
        degree: int,
        find_rotations: Callable[[], np.ndarray],
        label: str,
        *,
        is_real: bool,
    ) -> None:
        super().__init__("signal", calls[0].num_qubits, label)
        self._calls = calls
        self._degree = degree
        self._find_rotations = find_rotations
        self._is_real = is_real
        self._walks: tuple[WalkCall, WalkCall] | None = None
        """The calls, if their reflections merge."""
        even, odd = calls
        if degree > 1 and isinstance(even, WalkCall) and isinstance(odd, WalkCall) and even.turn and odd.turn:
            self._walks = even, odd

    @cached_property
    def _angles(self) -> tuple[np.ndarray, np.ndarray]:
        """R(γ) = P(azimuth)·RY(tilt)·P(−azimuth), in the order of time."""
        gammas = self._find_rotations()[::-1]
        return 2 * np.arctan(np.abs(gammas)), -np.angle(-gammas)

    def realise(self) -> None:
        _ = self._angles
        realise([whole(call) for call in self._calls])

    @property
    def phase(self) -> float:
        azimuths = self._angles[1]
        if self._walks is None:
            return -float(azimuths[0])
        return float((azimuths[1] - azimuths[-1]) / 2 - azimuths[0]) - math.pi / 2 * ((self._degree - 1) % 4)

    def steps(self) -> Iterable[Step]:
        return self._written(SignedTurn.steps)

    def native(self) -> list[Step] | None:
        return None if self._walks is None else [phase_step(self.phase), *self._written(SignedTurn.native)]

    def _written(self, write_turn: Callable[[SignedTurn, float], list[Step]]) -> Iterator[Step]:
        # Phase gates commute with the calls, so neighbouring ones merge. The first rotation also
        # turns |0⟩ into |1⟩, since the polynomial is the product's top right entry.
        tilts, azimuths = self._angles
        phases = azimuths - np.append(azimuths[1:], 0)
        signal = (self.num_qubits - 1,)
        yield UGate(tilts[0] + math.pi, phases[0], azimuths[0]), signal
        if self._walks is None:
            for index in range(1, self._degree + 1):
                yield whole(self._calls[(index - 1) % 2])
                yield UGate(tilts[index], phases[index], 0), signal
            return
        # Between its two reflections, RY(tilt) is RY(π)·RY(±(tilt − π)), with the minus in the block.
        # The signal stays in the basis in which RY is RZ, and a phase gate is RX.
        turn, opening, closing = self._frame()
        yield from opening
        for index in range(1, self._degree):
            yield from write_turn(turn, tilts[index] - math.pi)
            call = self._walks[index % 2]
            yield UGate(phases[index] + call.angle, -math.pi / 2, -math.pi / 2), signal
            yield from call.core
        yield from closing
        yield UGate(tilts[-1], phases[-1], 0), signal

    def _frame(self) -> tuple[SignedTurn, list[Step], list[Step]]:
        """The turn, all of the first call but its closing, and the closing of the last."""
        assert self._walks is not None and self._walks[0].turn is not None
        call, signal = self._walks[0], (self.num_qubits - 1,)
        y_to_z: list[Step] = [(SdgGate(), signal), (HGate(), signal)]
        opening = [*call.opening, (RZGate(call.angle), signal), *y_to_z, *call.core]
        return self._walks[0].turn, opening, [*undo(y_to_z), *self._walks[(self._degree - 1) % 2].closing]

    @property
    def length(self) -> int:
        turn = self._walks and self._walks[0].turn
        calls = max(call.length for call in self._calls)
        return (self._degree + 1) * (2 + (turn.length + calls if turn else 0))

    @cached_property
    def touched(self) -> Wires:
        return union(touched_by(map(whole, self._calls)), (self.num_qubits - 1,))

    def count(self) -> Tally:
        layer, degree = generic_tally("u", rotations=1 if self._is_real else 2), self._degree
        first = generic_tally("u", rotations=3)
        if self._walks is None:
            even, odd = self._calls
            return first + even.tally * ((degree + 1) // 2) + odd.tally * (degree // 2) + layer * degree
        turn, opening, closing = self._frame()
        even_core, odd_core = (count_steps(call.core, self.num_qubits) for call in self._walks)
        between = turn.tally + generic_tally("u", rotations=0 if self._is_real else 1)
        ends = first + count_steps([*opening, *closing], self.num_qubits) + layer
        return ends + even_core * ((degree - 1) // 2) + odd_core * (degree // 2) + between * (degree - 1)


def sequence_price(oracle: Oracle, step: float, stride: int, degree: int) -> float:
    """About the price of a sequence of `degree` calls, each of length `stride`."""
    call = oracle.call(step, 2 - stride % 2) if oracle.is_walk else None
    saved = call.saving if isinstance(call, WalkCall) else 0
    return (
        degree * oracle.price(step, stride)
        - max(degree - 1, 0) * saved
        + (degree + 1) * oracle.currency.rotation
    )
