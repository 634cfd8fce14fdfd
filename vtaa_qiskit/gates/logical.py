"""The gates that are dear under error correction: Toffolis, T gates and other rotations.

A tally takes every angle that has not been made as a rotation. Here blocks are opened as far as that
is quick, so that the real angles decide.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..tables import Displayed, Report, figure
from .block import WIDEST_SCHEDULED, Block, Inverted, Step, count_steps, tally_of
from .repeats import Repeated
from .tally import Tally, leaf_tally
from .wires import each

_MOST_STEPS_OPENED = 15_000  # Beyond this, angles are not made, and each counts as a rotation.
_MOST_GATES_FOLLOWED = 150_000  # Beyond this, the depth in rotations is only a bound.


@dataclass(frozen=True)
class LogicalCounts(Displayed):
    """The non-Clifford gates of one run. The three kinds do not overlap."""

    qubits: int
    toffoli: int
    """Toffoli gates, also up to phases. One that undoes another counts too, unless a measurement does it."""
    t: int
    """Rotations by an odd multiple of π/4, outside the Toffolis."""
    rotations: int
    """Rotations by any other angle that is no multiple of π/2. Each takes tens of T gates."""
    rotation_depth: int
    """The most rotations on any path through the circuit."""
    upper_bounds: tuple[str, ...]
    """Those of "rotations" and "rotation_depth" that are bounds. An angle that was not made is a rotation."""
    measurements: int = 0
    """Of work qubits, in a dynamic circuit."""

    def _summary(self) -> str:
        rotations = "at most " * ("rotations" in self.upper_bounds) + figure(self.rotations)
        return f"{figure(self.toffoli)} Toffoli, {figure(self.t)} T, {rotations} rotations"

    def _report(self) -> Report:
        labels = {"qubits": "qubits", "toffoli": "Toffolis", "t": "T gates outside them"}
        labels |= {"rotations": "other rotations", "rotation_depth": "depth in those rotations"}
        labels |= {"measurements": "measurements of work qubits"} if self.measurements else {}
        facts = [
            (label, "at most " * (name in self.upper_bounds) + figure(getattr(self, name)))
            for name, label in labels.items()
        ]
        return Report("Logical gates of one run", facts)


def count_logical(
    steps: Sequence[Step], num_qubits: int, *, make_angles: bool, dynamic: bool = False
) -> LogicalCounts:
    """With `dynamic`, those of the circuit that `write_dynamic` makes of the steps."""
    written = count_steps(steps, num_qubits)
    written = written.dynamic if dynamic else written
    counter = _Counter(_MOST_STEPS_OPENED, make_angles)
    total = counter.add_up(steps, num_qubits)
    depth = total.depth
    bounds = () if not depth else ("rotation_depth",) if counter.is_exact else ("rotations", "rotation_depth")
    if depth and counter.is_exact and written.gates <= _MOST_GATES_FOLLOWED and not written.measurements:
        depth, bounds = _rotation_depth(steps, num_qubits), ()
    toffoli = written.toffoli if written.measurements else total.toffoli
    t = total.t - total.toffoli_t
    return LogicalCounts(num_qubits, toffoli, t, total.rotations, depth, bounds, written.measurements)


class _Counter:
    """In its tallies, `depth` bounds the depth in rotations."""

    def __init__(self, budget: int, make_angles: bool) -> None:
        self._budget = budget if make_angles else 0
        self._known: dict[Block, Tally] = {}
        self.is_exact = True

    def add_up(self, steps: Iterable[Step], num_qubits: int) -> Tally:
        busy_until = [0] * min(num_qubits, WIDEST_SCHEDULED)
        toffoli = toffoli_t = t = rotations = 0
        for gate, wires in steps:
            tally = self._of(gate) if isinstance(gate, Block) else leaf_tally(gate)
            toffoli, toffoli_t = toffoli + tally.toffoli, toffoli_t + tally.toffoli_t
            t, rotations = t + tally.t, rotations + tally.rotations
            qubits = list(each(wires)) if num_qubits <= WIDEST_SCHEDULED else [0]
            end = max(busy_until[qubit] for qubit in qubits) + min(tally.depth, tally.rotations)
            for qubit in qubits:
                busy_until[qubit] = end
        return Tally(t=t, rotations=rotations, toffoli=toffoli, toffoli_t=toffoli_t, depth=max(busy_until))

    def _of(self, block: Block) -> Tally:
        if isinstance(block, Inverted):
            return self._of(block.forward)
        if isinstance(block, Repeated):
            return self._of(block.body) * block.times
        if not block.tally.rotations:
            return block.tally
        if block not in self._known:
            if block.length <= self._budget:
                self._budget -= block.length
                self._known[block] = self.add_up(block.steps(), block.num_qubits)
            else:
                # The result is a bound now, and more work would hardly tighten it.
                self._known[block], self.is_exact, self._budget = block.tally, False, 0
        return self._known[block]


def _rotation_depth(steps: Iterable[Step], num_qubits: int) -> int:
    """Follows every gate. A block is first cut down to its rotations and its gates on two qubits."""
    known: dict[Block, list[tuple[int, int, int]]] = {}

    def links(parts: Iterable[Step]) -> list[tuple[int, int, int]]:
        """Two qubits that meet, and the rotations that follow on the second."""
        found = []
        for gate, wires in parts:
            qubits = list(each(wires))
            if isinstance(gate, Block):
                if gate not in known:
                    known[gate] = links(gate.steps())
                found += [(qubits[one], qubits[other], count) for one, other, count in known[gate]]
                continue
            one, other, count = qubits[0], qubits[-1], tally_of(gate).rotations
            if gate.name == "cp":  # P on the control, CX, P on the target, CX, and P on the target.
                found += [(one, one, count // 3), (one, other, count // 3), (one, other, count // 3)]
            elif count or one != other:
                found.append((one, other, count))
        return found

    depths = [0] * num_qubits
    for one, other, count in links(steps):
        depths[one] = max(depths[one], depths[other])
        depths[other] = depths[one] + count
    return max(depths)
