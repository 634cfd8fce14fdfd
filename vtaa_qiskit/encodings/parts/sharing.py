"""Terms of a sum that share one encoding, and so need no control each: bands, Pauli sums, and tables."""

from collections import defaultdict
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


class Member(NamedTuple):
    """A term that is one square part on qubits of its own."""

    term: Term
    core: Part
    qubits: range


def teams(terms: Sequence[Term], frame: Frame) -> list[list[Member]]:
    """Each holds two or more of the terms, all of one kind."""
    found: dict[object, list[Member]] = defaultdict(list)
    for member in _members(terms, frame):
        team = found[type(member.core), isinstance(member.core, Table) and len(member.qubits)]
        is_apart = not any(set(member.qubits) & set(other.qubits) for other in team)
        if isinstance(member.core, Strings) or (is_apart and _can_share([*team, member], frame)):
            team.append(member)
    return [team for team in found.values() if len(team) > 1]


def _members(terms: Sequence[Term], frame: Frame) -> Iterator[Member]:
    for term in terms if frame.rows == frame.columns else ():
        outer, core, inner = placement(term.part)
        if isinstance(core, Table | Band | Strings):
            grids = split_grid(frame.rows, [outer, core.shape[0], inner])
            if grids and len(grids[1]) == 1:
                yield Member(term, core, range(grid_bits(grids[2]), grid_bits(grids[1] + grids[2])))


def _bands(team: Sequence[Member]) -> list[tuple[range, Band]]:
    return [(qubits, core) for _, core, qubits in team if isinstance(core, Band)]


def _can_share(team: Sequence[Member], frame: Frame) -> bool:
    """Only the pairings of neighbours know a Neumann end."""
    bands = _bands(team)
    has_neumann = any(band.boundary == "neumann" for _, band in bands)
    return not has_neumann or can_pair(stencil_on(bands, grid_bits(frame.rows)))


def team_encodings(team: Sequence[Member], frame: Frame) -> list[Encoding]:
    num_bits = grid_bits(frame.rows)
    if bands := _bands(team):
        return stencil_encodings(stencil_on(bands, num_bits), None, frame.exact.budget)
    if sums := [
        core.operator.apply_layout(qubits, num_bits) for _, core, qubits in team if isinstance(core, Strings)
    ]:
        return string_encodings(PauliSum(SparsePauliOp.sum(sums)), frame.exact)
    return _stacked(team, frame)


def _stacked(team: Sequence[Member], frame: Frame) -> list[Encoding]:
    """The tables stand on the diagonal of one, whose top bits are the index. Each axis is swapped into its reach."""
    num_bits, home = grid_bits(frame.rows), team[0].qubits
    weights = np.array([member.core.outline.upper for member in team])
    blocks = [member.core.nonzeros() / weight for member, weight in zip(team, weights, strict=True)]
    for block in blocks[:-1]:
        block.resize(2 ** len(home), 2 ** len(home))
    stack = scipy.sparse.block_diag(blocks, format="csr")
    index = range(num_bits, num_bits + (len(team) - 1).bit_length())
    inner = frame.within(stack.shape[:1], stack.shape[1:], 1 / weights.sum(), num_bits - len(home))

    def swap(qubits: range, control: int | None, work: int) -> list[Step]:
        assert control is not None
        spare = Spare((work,), work=(work,), currency=frame.budget.currency)
        return [
            step
            for ours, theirs in zip(home, qubits, strict=True)
            for step in conjugate(
                [(CXGate(), (theirs, ours))], flip_if(Pattern(ones=(control, ours)), theirs, spare)
            )
        ]

    def held(table: Encoding) -> Matrix:
        assert table.held is not None
        terms = []
        for place, (member, weight) in enumerate(zip(team, weights, strict=True)):
            (outer, core, inner), start = placement(member.term.part), place << len(home)
            block = slice(start, start + core.shape[0])
            terms.append(
                Term(float(weight), placed(outer, Table(table.held().sparse()[block, block]), inner))
            )
        return as_operator(add(terms[0].part.shape, terms))

    def summed(table: Encoding) -> Encoding:
        work = index.stop + len(table.layout["A"])
        swaps = {label: partial(swap, member.qubits) if label else None for label, member in enumerate(team)}
        opening = [*load(np.arange(len(team)), np.sqrt(weights), index, work), *dispatch(swaps, index, work)]
        steps = conjugate(opening, call(table, (home, index), index.stop, work))
        found = wired(steps, num_bits, work - num_bits, table.scale * weights.sum(), table.construction)
        return replace(
            found,
            distance=table.distance * weights.sum(),
            held=cache(partial(held, table)) if table.held else None,
        )

    return [summed(table) for table in table_encodings(scipy.sparse.csr_array(stack), inner)]
