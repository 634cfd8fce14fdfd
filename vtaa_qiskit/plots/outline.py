"""The top level of a nested circuit as rows of boxes on registers. No table or angle is made."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..gates.block import Step
from ..gates.wires import Wires, union, width, without
from ..methods.solver import SolverCircuit

Kind = Literal["new", "earlier", "reflection"]


class Box(NamedTuple):
    label: str
    kind: Kind
    registers: tuple[str, ...]
    """Those that the box acts on, in whole or in part."""


@dataclass(frozen=True)
class Row:
    """`name` is `body`, then `rounds` times `one_round`, then `ending`. `body_name` is the level's B."""

    name: str
    body_name: str
    body: list[Box]
    rounds: int
    one_round: list[Box]
    ending: list[Box]


def outline(solver: SolverCircuit) -> list[Row]:
    algorithm = solver.staged

    def box(label: str, kind: Kind, wires: Wires) -> Box:
        registers = solver.layout.registers.items()
        touched = (name for name, qubits in registers if width(without((qubits,), wires)) < len(qubits))
        return Box(label, kind, tuple(touched))

    def boxes(label: str, steps: tuple[Step, ...] | list[Step]) -> list[Box]:
        return [box(label, "new", union(*(wires for _, wires in steps)))] if steps else []

    rows: list[Row] = []
    used: Wires = ()
    for number, (level, rounds) in enumerate(zip(algorithm.levels, solver.rounds, strict=True), start=1):
        is_final = number == len(algorithm.levels)
        if rows:
            label = _closing_label(level.steps) if is_final else f"stage {number}"
            body = [box(rows[-1].name, "earlier", used), *boxes(label, level.steps)]
        else:
            body = [*boxes("b", level.steps[:1]), *boxes("stage 1", level.steps[1:])]
        used = union(used, level.live.wires, *(wires for _, wires in level.steps))
        index = r"\mathrm{final}" if is_final else str(number)
        one_round = [
            box("−1 if live", "reflection", level.live.wires),
            box(rf"$B_{{{index}}}^\dagger$", "earlier", used),
            box(
                "−1 if start", "reflection", without(used, (*algorithm.space.work, algorithm.space.gradient))
            ),
            box(f"$B_{{{index}}}$", "earlier", used),
        ]
        name = "circuit" if is_final else f"$A_{{{index}}}$"
        ending = boxes("basis of x", algorithm.readout) if is_final else []
        rows.append(Row(name, one_round[-1].label, body, rounds, one_round if rounds else [], ending))
    return rows


def _closing_label(steps: tuple[Step, ...]) -> str:
    return next((gate.label for gate, _ in steps if gate.label == "erase S"), "finish")
