"""The first and last gates of a block encoding that act on the vector alone.

They commute with all that a walk does between U and U†, so there they cancel and are left out.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..encodings.assembly import assemble
from ..encodings.base import Encoding, EncodingBlock
from ..gates.block import Block, Composite, Step, tally_of, undo, whole
from ..gates.wires import each


class Framed(NamedTuple):
    """U is `lead`, then `middle`, then `trail`."""

    lead: list[Step]
    middle: Block
    trail: list[Step]

    def inverse(self) -> "Framed":
        return Framed(undo(self.trail), self.middle.inverse(), undo(self.lead))

    @property
    def frame_cx(self) -> int:
        return sum(tally_of(gate).cx for gate, _ in (*self.lead, *self.trail))


def framed(encoding: Encoding, query: Block) -> Framed:
    """`query` is the encoding's block, marked so that it is counted. So is the `middle` of the result."""
    layout, unframed = encoding.layout, Framed([], query, [])
    if not isinstance(encoding.block, EncodingBlock):
        return unframed
    lead, rest = _pull_forward(encoding.block.steps(), len(layout["I"]))
    trail, rest = _pull_forward(rest[::-1], len(layout["I"]))
    if not Framed(lead, query, trail).frame_cx:
        return unframed
    inner = assemble(rest[::-1], len(layout["I"]), len(layout["A"]), encoding.scale, "").block
    return Framed(
        lead, Composite("encode", layout.num_qubits, [whole(inner)], label="U", queries=1), trail[::-1]
    )


def _pull_forward(steps: Sequence[Step], num_bits: int) -> tuple[list[Step], list[Step]]:
    """The steps on the lowest `num_bits` qubits that share none with an earlier step that stays, and the rest."""
    free = set(range(num_bits))
    pulled: list[Step] = []
    rest: list[Step] = []
    for step in steps:
        if free and free.issuperset(each(step[1])):
            pulled.append(step)
        else:
            rest.append(step)
            free.difference_update(each(step[1]) if free else ())
    return pulled, rest
