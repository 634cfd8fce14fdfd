"""Signal processing on one qubit: rotations, with an oracle call between each pair."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np
from qiskit.circuit.library import HGate, RZGate, SdgGate, UGate

from ...gates.block import Block, Step, count_steps, phase_step, realise, touched_by, undo, whole
from ...gates.tally import Tally, generic_tally
from ...gates.turns import SignedTurn, WriteTurn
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
        self.calls = calls
        self.degree = degree
        self._find_rotations = find_rotations
        self._is_real = is_real
        self.walks: tuple[WalkCall, WalkCall] | None = None
        """The calls, if their reflections merge."""
        even, odd = calls
        if degree > 1 and isinstance(even, WalkCall) and isinstance(odd, WalkCall) and even.turn and odd.turn:
            self.walks = even, odd

    @cached_property
    def _angles(self) -> tuple[np.ndarray, np.ndarray]:
        """R(γ) = P(azimuth)·RY(tilt)·P(−azimuth), in the order of time."""
        gammas = self._find_rotations()[::-1]
        return 2 * np.arctan(np.abs(gammas)), -np.angle(-gammas)

    @property
    def layer_angles(self) -> tuple[np.ndarray, np.ndarray]:
        """Each layer is RY(tilt) and then P(phase). Phase gates commute with the calls, so neighbours merge."""
        tilts, azimuths = self._angles
        return tilts, azimuths - np.append(azimuths[1:], 0)

    def realise(self) -> None:
        _ = self._angles
        realise([whole(call) for call in self.calls])

    @property
    def phase(self) -> float:
        azimuths = self._angles[1]
        if self.walks is None:
            return -float(azimuths[0])
        return float((azimuths[1] - azimuths[-1]) / 2 - azimuths[0]) - math.pi / 2 * ((self.degree - 1) % 4)

    def steps(self) -> Iterable[Step]:
        return self._written(SignedTurn.steps)

    def native(self) -> list[Step] | None:
        return None if self.walks is None else [phase_step(self.phase), *self._written(SignedTurn.native)]

    def _written(self, write_turn: WriteTurn) -> Iterator[Step]:
        (first, last), signal = self.end_gates(), (self.num_qubits - 1,)
        yield first, signal
        if self.walks is None:
            tilts, phases = self.layer_angles
            for index in range(1, self.degree + 1):
                yield whole(self.calls[(index - 1) % 2])
                yield UGate(tilts[index], phases[index], 0), signal
            return
        turn, opening, closing = self.frame()
        yield from (*opening, *self.walks[0].core)
        for angle, gate, call in self.merged_layers():
            yield from (*write_turn(turn, angle), (gate, signal), *call.core)
        yield from (*closing, (last, signal))

    def end_gates(self) -> tuple[UGate, UGate]:
        """The first also turns |0⟩ into |1⟩, since the polynomial is the product's top right entry."""
        tilts, phases = self.layer_angles
        return UGate(tilts[0] + math.pi, phases[0], self._angles[1][0]), UGate(tilts[-1], phases[-1], 0)

    def frame(self) -> tuple[SignedTurn, list[Step], list[Step]]:
        """The turn, what comes before the first call's core, and what comes after the last one's."""
        assert self.walks is not None and self.walks[0].turn is not None
        call, signal = self.walks[0], (self.num_qubits - 1,)
        y_to_z: list[Step] = [(SdgGate(), signal), (HGate(), signal)]
        opening = [*call.opening, (RZGate(call.angle), signal), *y_to_z]
        return self.walks[0].turn, opening, [*undo(y_to_z), *self.walks[(self.degree - 1) % 2].closing]

    def merged_layers(self) -> Iterator[tuple[float, UGate, WalkCall]]:
        """Before each later call, the angle of the turn and the signal's gate.

        Between its two reflections, RY(tilt) is RY(π)·RY(±(tilt − π)), with the minus in the block. The
        signal stays in the basis in which RY is RZ, and a phase gate is RX.
        """
        assert self.walks is not None
        tilts, phases = self.layer_angles
        for index in range(1, self.degree):
            call = self.walks[index % 2]
            yield tilts[index] - math.pi, UGate(phases[index] + call.angle, -math.pi / 2, -math.pi / 2), call

    @property
    def length(self) -> int:
        turn = self.walks and self.walks[0].turn
        calls = max(call.length for call in self.calls)
        return (self.degree + 1) * (2 + (turn.length + calls if turn else 0))

    @cached_property
    def touched(self) -> Wires:
        return union(touched_by(map(whole, self.calls)), (self.num_qubits - 1,))

    @property
    def layer_tally(self) -> Tally:
        return generic_tally("u", rotations=1 if self._is_real else 2)

    def count(self) -> Tally:
        first, layer, degree = generic_tally("u", rotations=3), self.layer_tally, self.degree
        if self.walks is None:
            even, odd = self.calls
            return first + even.tally * ((degree + 1) // 2) + odd.tally * (degree // 2) + layer * degree
        turn, opening, closing = self.frame()
        ends = count_steps([*opening, *self.walks[0].core, *closing], self.num_qubits)
        return first + ends + layer + self.count_merged_layers(turn)

    def count_merged_layers(self, turn: SignedTurn) -> Tally:
        assert self.walks is not None
        even, odd = (count_steps(call.core, self.num_qubits) for call in self.walks)
        between = turn.tally + generic_tally("u", rotations=0 if self._is_real else 1)
        return even * ((self.degree - 1) // 2) + odd * (self.degree // 2) + between * (self.degree - 1)


def sequence_price(oracle: Oracle, step: float, stride: int, degree: int) -> float:
    """About the price of a sequence of `degree` calls, each of length `stride`."""
    call = oracle.call(step, 2 - stride % 2) if oracle.is_walk else None
    saved = call.saving if isinstance(call, WalkCall) else 0
    return (
        degree * oracle.price(step, stride)
        - max(degree - 1, 0) * saved
        + (degree + 1) * oracle.currency.rotation
    )
