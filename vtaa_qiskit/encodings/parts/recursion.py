"""From the leaves of an expression up: the encodings of each part that are worth planning with."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise

from ...problem.grids import grid_bits, padded_places, split_grid
from ...problem.parts import algebra
from ...problem.parts.base import Part
from ...problem.parts.centring import centred
from ...problem.parts.circuit import Circuit
from ...problem.parts.composites import Kronecker, Product, Sum, Term
from ...problem.parts.expression import as_operator, as_part
from ...problem.parts.leaves import Band, Identity, Strings, Table
from ..assembly import zero_encoding
from ..base import Encoding
from .frame import Frame, picks, worth_keeping
from .leaves import band_encodings, circuit_encoding, string_encodings, table_encodings
from .sharing import Member, team_encodings, teams
from .wiring import identity_encoding, in_series, relaid, side_by_side, under_index

_ANCILLAS_A_PART = 3
"""About what one part leaves to the others, of the qubits that are allowed."""


def encode(part: Part, frame: Frame) -> list[Encoding]:
    if frame.is_shifted and (isinstance(part, Product) or not part.is_hermitian):
        frame = frame.exact  # Its factors would be rounded each in its own way.
    return worth_keeping(_candidates(part, frame), frame.budget)


def _candidates(part: Part, frame: Frame) -> list[Encoding]:
    match part:
        case Identity():
            return [relaid(identity_encoding(grid_bits(frame.rows)), (frame.rows, frame.rows), frame)]
        case Table():
            return table_encodings(
                part.nonzeros(), padded_places(frame.rows), padded_places(frame.columns), frame
            )
        case Band():
            return band_encodings(part, frame)
        case Strings():
            return string_encodings(part.matrix, frame)
        case Circuit():
            return [circuit_encoding(part, frame)]
        case Product():
            return _of_product(part, frame)
        case Kronecker():
            return _of_kronecker(part, frame)
    assert isinstance(part, Sum)
    return _of_sum(part, frame)


def _of_product(part: Product, frame: Frame) -> list[Encoding]:
    known = {part.shape[1]: frame.columns, part.shape[0]: frame.rows}
    between = [known.get(each.shape[0]) or part.grid_for(each.shape[0]) for each in part.children[1:]]
    sides = pairwise([frame.rows, *between, frame.columns])
    frames = [frame.within(*grids, _share(part, place), _taken(part)) for place, grids in enumerate(sides)]
    choices = list(map(encode, part.children, frames))
    return [_as_product(in_series(pick), pick, part, algebra.multiply) for pick in picks(choices)]


def _of_kronecker(part: Kronecker, frame: Frame) -> list[Encoding]:
    wanted = frame.rows, frame.columns
    sizes = list(zip(*(each.shape for each in part.children), strict=True))
    rows, columns = (
        wanted[side] if split_grid(wanted[side], sizes[side]) else part.grids[side] for side in (0, 1)
    )
    sides = zip(split_grid(rows, sizes[0]) or (), split_grid(columns, sizes[1]) or (), strict=True)
    frames = [
        frame.within(*grids, _share(part, place), _taken(part) + grid_bits(rows) - grid_bits(grids[0]))
        for place, grids in enumerate(sides)
    ]
    choices = list(map(encode, part.children, frames))
    return [
        relaid(_as_product(side_by_side(pick, frames), pick, part, algebra.kron), (rows, columns), frame)
        for pick in picks(choices)
    ]


def _busy(part: Part) -> int:
    return sum(not isinstance(each, Identity) for each in part.children)


def _taken(part: Part) -> int:
    return _ANCILLAS_A_PART * (_busy(part) - 1)


def _share(part: Part, place: int) -> float:
    """Of a product's tolerance. The other factors multiply this one's error, and are themselves a little off."""
    others = math.prod(each.outline.upper for other, each in enumerate(part.children) if other != place)
    return (1.0 if _busy(part) == 1 else 0.9 / _busy(part)) / others


def _as_product(
    encoding: Encoding, factors: Sequence[Encoding], part: Part, join: Callable[[list[Part]], Part]
) -> Encoding:
    norm, distance = 1.0, 0.0
    for factor, each in zip(factors, part.children, strict=True):
        distance = distance * (each.outline.upper + factor.distance) + norm * factor.distance
        norm *= each.outline.upper
    return _holding(encoding, distance, factors, part.children, join)


def _holding(
    encoding: Encoding,
    distance: float,
    inner: Sequence[Encoding],
    parts: Sequence[Part],
    join: Callable[[list[Part]], Part],
) -> Encoding:
    """With what it really holds: `join` of what the inner encodings hold of their parts."""

    def held() -> Part:
        return join(
            [as_part(one.held()) if one.held else part for one, part in zip(inner, parts, strict=True)]
        )

    is_exact = not any(one.held for one in inner)
    return replace(encoding, distance=distance, held=None if is_exact else cache(lambda: as_operator(held())))


def _of_sum(part: Sum, frame: Frame) -> list[Encoding]:
    terms = centred(part)
    if not terms:
        return [zero_encoding(max(grid_bits(frame.rows), grid_bits(frame.columns), 1), None)]
    total = sum(abs(value) * each.outline.upper for value, each in terms)
    taken = 2 * (len(terms) - 1).bit_length()

    def frame_for(norm: float) -> Frame:
        return frame.within(frame.rows, frame.columns, norm / total, taken)

    @cache
    def alone(term: Term) -> tuple[Term, list[Encoding]]:
        own = frame_for(term.part.outline.upper)
        is_unsafe = frame.is_shifted and term.coefficient.imag
        return term, encode(term.part, own.exact if is_unsafe else own)

    def together(team: list[Member]) -> tuple[Term, list[Encoding]]:
        whole = Sum(part.shape, [member.term for member in team])
        own = frame_for(sum(each.outline.upper for each in whole.children))
        is_unsafe = frame.is_shifted and not whole.is_hermitian
        return Term(1.0, whole), worth_keeping(
            team_encodings(team, own.exact if is_unsafe else own), own.budget
        )

    # Unlike tables, or very small ones, may be cheaper apart.
    shared = [(team, together(team)) for team in teams(terms, frame)]
    unstacked = [(team, piece) for team, piece in shared if not isinstance(team[0].core, Table)]
    found = []
    for chosen in (shared, unstacked) if len(unstacked) < len(shared) else (shared,):
        members = {member.term for team, _ in chosen for member in team}
        pieces = [*(alone(term) for term in terms if term not in members), *(piece for _, piece in chosen)]
        found += [
            _combined([term for term, _ in pieces], pick) for pick in picks([each for _, each in pieces])
        ]
    return found


def _combined(terms: Sequence[Term], encodings: Sequence[Encoding]) -> Encoding:
    values, parts = [term.coefficient for term in terms], [term.part for term in terms]
    distance = sum(abs(value) * one.distance for value, one in zip(values, encodings, strict=True))
    join = partial(_added, values)
    return _holding(under_index(values, encodings), distance, encodings, parts, join)


def _added(values: list[complex], parts: list[Part]) -> Part:
    return algebra.add(parts[0].shape, map(Term, values, parts))
