"""Terms of a sum that share one encoding, and so need no control each: bands, Pauli sums, and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import scipy.sparse
from qiskit.circuit.library import CXGate
from qiskit.quantum_info import SparsePauliOp

from ...gates.block import Step, conjugate
from ...gates.logic import Pattern, Spare, flip_if
from ...problem.grids import grid_bits, split_grid
from ...problem.matrix import Matrix
from ...problem.parts.algebra import add, placed, placement
from ...problem.parts.base import Part
from ...problem.parts.composites import Term
from ...problem.parts.expression import as_operator
from ...problem.parts.leaves import Band, Strings, Table
from ...problem.pauli_sum import PauliSum
from ..banded import stencil_encodings
from ..base import Encoding
from ..dispatch import dispatch
from ..loading import load
from ..pairings import can_pair
from .frame import Frame
from .leaves import stencil_on, string_encodings, table_encodings
from .wiring import call, wired

_MOST_QUBITS_NARROWER = 2
"""A narrower table is repeated to the width of the widest. Beyond this, a control is cheaper."""


class Member(NamedTuple):
    """A term that is one square part on qubits of its own."""

    term: Term
    core: Part
    qubits: range


def teams(terms: Sequence[Term], frame: Frame) -> list[list[Member]]:
    """Each holds two or more of the terms, all of one kind."""
    found: list[list[Member]] = []
    for member in sorted(_members(terms, frame), key=lambda member: -len(member.qubits)):
        if team := next((team for team in found if _may_join(member, team, frame)), None):
            team.append(member)
        else:
            found.append([member])
    return [team for team in found if len(team) > 1]


def _members(terms: Sequence[Term], frame: Frame) -> Iterator[Member]:
    for term in terms if frame.rows == frame.columns else ():
        outer, core, inner = placement(term.part)
        if isinstance(core, Table | Band | Strings):
            grids = split_grid(frame.rows, [outer, core.shape[0], inner])
            if grids and len(grids[1]) == 1:
                yield Member(term, core, range(grid_bits(grids[2]), grid_bits(grids[1] + grids[2])))


def _bands(team: Sequence[Member]) -> list[tuple[range, Band]]:
    return [(qubits, core) for _, core, qubits in team if isinstance(core, Band)]


def _may_join(member: Member, team: list[Member], frame: Frame) -> bool:
    if type(member.core) is not type(team[0].core):
        return False
    if isinstance(member.core, Strings):
        return True
    if any(set(member.qubits) & set(other.qubits) for other in team):
        return False
    if isinstance(member.core, Table):
        return len(team[0].qubits) - len(member.qubits) <= _MOST_QUBITS_NARROWER
    bands = _bands([*team, member])  # Only the pairings of neighbours know a Neumann end.
    has_neumann = any(band.boundary == "neumann" for _, band in bands)
    return not has_neumann or can_pair(stencil_on(bands, grid_bits(frame.rows)))


def team_encodings(team: Sequence[Member], frame: Frame) -> list[Encoding]:
    num_bits = grid_bits(frame.rows)
    if bands := _bands(team):
        return stencil_encodings(stencil_on(bands, num_bits), None, frame.exact.budget)
    sums = [
        core.operator.apply_layout(qubits, num_bits) for _, core, qubits in team if isinstance(core, Strings)
    ]
    if sums:
        return string_encodings(PauliSum(SparsePauliOp.sum(sums)), frame.exact)
    return _stacked(team, frame)


def _stacked(team: Sequence[Member], frame: Frame) -> list[Encoding]:
    """The tables stand on the diagonal of one, whose top bits are the index. Each axis is swapped into its reach."""
    num_bits, home = grid_bits(frame.rows), team[0].qubits
    index = range(num_bits, num_bits + (len(team) - 1).bit_length())
    weights, blocks, places = np.array([member.core.outline.upper for member in team]), [], []
    for label, (_, core, qubits) in enumerate(team):
        for start in range(label << len(home), label + 1 << len(home), 2 ** len(qubits)):
            blocks.append(core.nonzeros() / weights[label])
            places.append(start + np.arange(core.shape[0]))
    # Repeats might be rounded unlike each other, so they are not rounded.
    inner = frame.within((), (), (len(blocks) == len(team)) / weights.sum(), num_bits - len(home))
    swaps = {
        label: partial(_swapped, home, each.qubits, frame) if label else None
        for label, each in enumerate(team)
    }

    def held(table: Encoding) -> Matrix:
        assert table.held is not None
        rest, terms = table.held().sparse(), []
        for member, weight in zip(team, weights, strict=True):
            (outer, _, inner), size = placement(member.term.part), member.core.shape[0]
            terms.append(Term(float(weight), placed(outer, Table(rest[:size, :size]), inner)))
            rest = rest[size:, size:]
        return as_operator(add(terms[0].part.shape, terms))

    def summed(table: Encoding) -> Encoding:
        work = index.stop + len(table.layout["A"])
        opening = [*load(np.arange(len(team)), np.sqrt(weights), index, work), *dispatch(swaps, index, work)]
        steps = conjugate(opening, call(table, (home, index), index.stop, work))
        found = wired(steps, num_bits, work - num_bits, table.scale * weights.sum(), table.construction)
        held_by_all = cache(partial(held, table)) if table.held else None
        return replace(found, distance=table.distance * weights.sum(), held=held_by_all)

    stack, taken = scipy.sparse.block_diag(blocks), np.concatenate(places)
    return [summed(table) for table in table_encodings(stack, taken, taken, inner)]


def _swapped(home: range, qubits: range, frame: Frame, control: int | None, work: int) -> list[Step]:
    assert control is not None
    spare, steps = Spare((work,), work=(work,), currency=frame.budget.currency), []
    for ours, theirs in zip(home, qubits, strict=False):
        steps += conjugate(
            [(CXGate(), (theirs, ours))], flip_if(Pattern(ones=(control, ours)), theirs, spare)
        )
    return steps
