"""What every block encoding consists of."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from .. import limits
from ..errors import TooLargeError
from ..gates.block import Block, Composite
from ..gates.wires import Layout, pick
from ..gates.workless import Workless
from ..problem.grids import Grid
from ..problem.matrix import Matrix


class EncodingBlock(Workless):
    def realise(self) -> None:
        if self.tally.gates > 2 * limits.MAX_FLAT_GATES:
            raise TooLargeError(
                f"One call of A's block encoding has {self.tally.gates:,} gates, which is too many to "
                "write out. Count it with cost(), or solve it with engine='spectral'."
            )


@dataclass(frozen=True)
class Encoding:
    """⟨0|block|0⟩ = A / scale, where 0 is the value of the register A.

    `layout` has the registers I (the vector), A (the ancillas), W (work qubits, which the block
    returns to |0⟩ whatever I and A hold) and G (a phase gradient, which it leaves as it is).
    """

    block: Block
    layout: Layout
    scale: float
    construction: str = ""
    """How it was made, in a few words for the plan's notes."""
    distance: float = 0.0
    """A bound on the norm of what rounded tables add to A."""
    held: Callable[[], Matrix] | None = None
    """If there is such a distance, this makes the matrix that the gates really hold."""
    plus: "Callable[[float], Encoding] | None" = None
    """From c > 0, an encoding of that very matrix plus c·1, if the construction has one."""
    grids: tuple[Grid, Grid] = ((), ())
    """The padded layouts of its rows and its columns, where those have gaps."""

    def on(self, layout: Layout) -> "Encoding":
        """The same gates on wider registers W and G."""
        if not self.layout["G"]:
            return replace(self, layout=layout)
        wires = layout.place(self.layout)
        steps = [(gate, pick(wires, places)) for gate, places in self.block.steps()]
        if isinstance(self.block, EncodingBlock):
            return replace(
                self, block=EncodingBlock("encoding", layout["A"].stop, steps, label="A/α"), layout=layout
            )
        return replace(self, block=Composite("parts", layout.num_qubits, steps, label="A/α"), layout=layout)

    def with_work_qubit(self) -> "Encoding":
        """With one in W, if it has none and enough ancillas for a reflection about them to gain from it."""
        return replace(self, layout=self.layout.with_work(len(self.layout["A"]) > 3))
