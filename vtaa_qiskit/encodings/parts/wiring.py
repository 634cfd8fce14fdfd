"""The gates that join block encodings: side by side, one after another, or under an index."""

import cmath
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from qiskit.circuit.library import CXGate

from ...gates.block import Composite, Step, phase_step, undo
from ...gates.control import controlled
from ...gates.gradient import gradient_wires, laid_out
from ...gates.wires import Wires
from ...problem.grids import Grid, grid_bits
from ..base import Encoding
from ..dispatch import Term, dispatch
from ..gaps import close_gaps
from ..loading import combination
from .frame import Frame


def wired(steps: list[Step], num_bits: int, num_ancillas: int, scale: float, how: str) -> Encoding:
    """Like `assemble`, for steps that call other encodings."""
    steps, layout = laid_out(steps, [("I", num_bits), ("A", num_ancillas)])
    return Encoding(Composite("parts", max(layout.num_qubits, 1), steps, label="A/α"), layout, scale, how)


def identity_encoding(num_bits: int) -> Encoding:
    return wired([], num_bits, 0, 1.0, "")


def call(encoding: Encoding, vector: Wires, first_ancilla: int, work: int) -> list[Step]:
    """The encoding on these qubits of I, with its A and W from these places up."""
    ancillas, works, gradient = (len(encoding.layout[name]) for name in "AWG")
    wires = (*vector, range(first_ancilla, first_ancilla + ancillas), range(work, work + works))
    is_idle = not (encoding.block.length or encoding.block.phase)
    return [] if is_idle else [(encoding.block, (*wires, gradient_wires(gradient)))]


def _widths(encodings: Sequence[Encoding], name: str) -> list[int]:
    return [len(encoding.layout[name]) for encoding in encodings]


def _named(kind: str, encodings: Sequence[Encoding]) -> str:
    names = [encoding.construction for encoding in encodings if encoding.construction]
    return "".join(names) if len(names) < 2 else f"{kind} of {len(names)} parts"


def in_series(factors: Sequence[Encoding]) -> Encoding:
    """Their product. Each has ancillas of its own."""
    num_bits, ancillas = max(_widths(factors, "I")), _widths(factors, "A")
    steps, scale = [], 1.0
    for place in reversed(range(len(factors))):
        vector = (factors[place].layout["I"],)
        steps += call(factors[place], vector, num_bits + sum(ancillas[:place]), num_bits + sum(ancillas))
        scale *= factors[place].scale
    return wired(steps, num_bits, sum(ancillas), scale, _named("a product", factors))


def side_by_side(factors: Sequence[Encoding], frames: Sequence[Frame]) -> Encoding:
    """Their Kronecker product. A factor that needs more of I than its columns do takes it from the top."""
    num_bits, ancillas = sum(_widths(factors, "I")), _widths(factors, "A")
    start, top, scale = 0, sum(grid_bits(frame.columns) for frame in frames), 1.0
    steps: list[Step] = []
    row_qubits: list[int] = []
    for place in reversed(range(len(factors))):
        factor, own = factors[place], grid_bits(frames[place].columns)
        more = len(factor.layout["I"]) - own
        vector = range(start, start + own), range(top, top + more)
        steps += call(factor, vector, num_bits + sum(ancillas[:place]), num_bits + sum(ancillas))
        row_qubits += [*vector[0], *vector[1]][: grid_bits(frames[place].rows)]
        start, top, scale = start + own, top + more, scale * factor.scale
    return wired(
        [*steps, *_gathered(row_qubits)], num_bits, sum(ancillas), scale, _named("a product", factors)
    )


def _gathered(qubits: list[int]) -> list[Step]:
    """Swaps that bring these qubits to the lowest places, in their order."""
    steps: list[Step] = []
    for place in range(len(qubits)):
        if (qubit := qubits[place]) != place:
            steps += [(CXGate(), pair) for pair in ((qubit, place), (place, qubit), (qubit, place))]
            qubits = [qubit if other == place else other for other in qubits]
    return steps


def under_index(coefficients: Sequence[complex], terms: Sequence[Encoding]) -> Encoding:
    """Their linear combination. They share their ancillas, since only one acts in each branch."""
    weights = [value * term.scale for value, term in zip(coefficients, terms, strict=True)]
    num_bits, scale = max(_widths(terms, "I")), sum(map(abs, weights))
    first_index = num_bits + max(_widths(terms, "A"))
    index = range(first_index, first_index + (len(terms) - 1).bit_length())
    if len(terms) == 1:
        if not (phase := cmath.phase(weights[0])):
            return replace(terms[0], scale=scale, plus=None)
        steps = [*call(terms[0], (range(num_bits),), num_bits, index.stop), phase_step(phase)]
        return wired(steps, num_bits, first_index - num_bits, scale, terms[0].construction)

    def chosen(term: Encoding, control: int | None, work: int) -> list[Step]:
        assert control is not None
        return controlled(call(term, (term.layout["I"],), num_bits, work + 1), control, work)

    cases: list[Term | None] = [partial(chosen, term) if chosen(term, 0, 0) else None for term in terms]
    selection = dispatch(dict(enumerate(cases)), index, index.stop)
    steps = combination(dict(enumerate(weights)), scale, index, index.stop, selection)
    return wired(steps, num_bits, index.stop - num_bits, scale, _named("a sum", terms))


def relaid(encoding: Encoding, own: tuple[Grid, Grid], frame: Frame) -> Encoding:
    """An encoding for the frame's layouts, from one for its `own` rows and columns."""
    if own == (frame.rows, frame.columns):
        return encoding
    num_bits = max(len(encoding.layout["I"]), grid_bits(frame.rows), grid_bits(frame.columns))
    work = num_bits + len(encoding.layout["A"])

    def moved(start: Grid, end: Grid) -> list[Step]:
        return [] if start == end else [*close_gaps(start, work), *undo(close_gaps(end, work))]

    middle = call(encoding, (encoding.layout["I"],), num_bits, work)
    steps = [*moved(frame.columns, own[1]), *middle, *moved(own[0], frame.rows)]
    found = wired(steps, num_bits, work - num_bits, encoding.scale, encoding.construction)
    return replace(found, distance=encoding.distance, held=encoding.held)
