"""What every block encoding consists of."""

from dataclasses import dataclass, replace

from ..gates.block import Block
from ..gates.wires import Layout


@dataclass(frozen=True)
class Encoding:
    """⟨0|block|0⟩ = A / scale, where 0 is the value of the register A.

    `layout` has the registers I (the vector), A (the ancillas) and W (work qubits, which the block
    returns to |0⟩ whatever I and A hold).
    """

    block: Block
    layout: Layout
    scale: float
    construction: str = ""
    """How it was made, in a few words for the plan's notes."""

    def with_work_qubit(self) -> "Encoding":
        """With one in W, if it has none and enough ancillas for a reflection about them to gain from it."""
        return replace(self, layout=self.layout.with_work(len(self.layout["A"]) > 3))
