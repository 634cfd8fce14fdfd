"""Combining parts, and merging those that one block encoding holds more cheaply.

In a result, no sum holds another, even between identities. Numbers stand outside products, and inside a
table, band or Pauli sum that a term holds alone.
"""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence

from qiskit.quantum_info import SparsePauliOp

from ... import limits
from ...errors import InputError
from ..grids import bits
from ..pauli_sum import PauliSum
from .base import Part, plain
from .composites import Kronecker, Product, Sum, Term
from .leaves import Band, Identity, Strings, Table

Linear = Table | Band | Strings
"""The parts that can take in a number, an identity, or another of their kind."""


def add(shape: tuple[int, int], terms: Iterable[Term]) -> Part:
    kept: list[Term] = []
    for coefficient, part in terms:
        # The terms of one sum have been compared with each other already.
        fresh = [term for term in _flattened(coefficient, part) if term.coefficient]
        alone: list[Term] = []
        while fresh:
            term = fresh.pop(0)
            for place, other in enumerate(kept):
                if (both := _merged(other, term)) is not None:
                    del kept[place]
                    fresh += _flattened(1.0, both)
                    break
            else:
                alone.append(term)
        kept += alone
    return kept[0].part if len(kept) == 1 and kept[0].coefficient == 1 else Sum(shape, kept)


def scaled(coefficient: complex, part: Part) -> Part:
    return add(part.shape, [Term(coefficient, part)])


def shifted(part: Part, constant: complex, factor: complex = 1.0) -> Part:
    """constant + factor·part."""
    return add(part.shape, [Term(factor, part), Term(constant, Identity(part.shape[0]))])


def multiply(factors: Sequence[Part]) -> Part:
    coefficient, parts = _without_numbers(factors, Product)
    busy = [part for part in parts if not isinstance(part, Identity)] or parts[:1]
    return scaled(coefficient, busy[0] if len(busy) == 1 else Product(busy))


def kron(factors: Sequence[Part]) -> Part:
    coefficient, parts = _without_numbers(factors, Kronecker)
    numbers = [part.nonzeros()[0, 0].item() for part in parts if part.shape == (1, 1)]
    return scaled(math.prod(numbers, start=coefficient), kronecker([p for p in parts if p.shape != (1, 1)]))


def kronsum(axes: Sequence[Part]) -> Part:
    """Of square parts. The first one's index runs fastest."""
    size, inner, terms = math.prod(axis.shape[0] for axis in axes), 1, []
    for axis in axes:
        outer = size // inner // axis.shape[0]
        terms.append(Term(1.0, kron([Identity(outer), axis, Identity(inner)])))
        inner *= axis.shape[0]
    return add((size, size), terms)


def kronecker(factors: Iterable[Part]) -> Part:
    """With no change but that neighbouring identities become one."""
    kept: list[Part] = []
    for part in (each for factor in factors for each in _factors(factor)):
        if isinstance(part, Identity) and kept and isinstance(kept[-1], Identity):
            kept[-1] = Identity(kept[-1].shape[0] * part.shape[0])
        elif not isinstance(part, Identity) or part.shape[0] > 1:
            kept.append(part)
    return Kronecker(kept) if len(kept) > 1 else next(iter(kept), Identity(1))


def placed(outer: int, core: Part, inner: int) -> Part:
    """The core between identities of these sizes."""
    return kronecker([Identity(outer), core, Identity(inner)])


def placement(part: Part) -> tuple[int, Part, int]:
    """What `placed` takes to make this part."""
    factors = _factors(part)
    outer, inner = (
        factors.pop(end).shape[0] if len(factors) > 1 and isinstance(factors[end], Identity) else 1
        for end in (0, -1)
    )
    return outer, part if outer * inner == 1 else kronecker(factors), inner


def _factors(part: Part) -> list[Part]:
    return list(part.children) if isinstance(part, Kronecker) else [part]


def _without_numbers(factors: Sequence[Part], kind: type[Part]) -> tuple[complex, list[Part]]:
    coefficient, parts = complex(1), list[Part]()
    for part in factors:
        if isinstance(part, Sum) and len(part.terms) < 2:
            value, part = part.terms[0] if part.terms else (0, part)
            coefficient *= value
        parts += part.children if isinstance(part, kind) else [part]
    return coefficient, parts


def _flattened(coefficient: complex, part: Part) -> Iterator[Term]:
    if not cmath.isfinite(coefficient):
        raise InputError("The numbers in this operator multiply to more than a float holds. Scale it down.")
    outer, core, inner = placement(part)
    if isinstance(core, Linear) and coefficient != 1:
        coefficient, core = 1.0, _combined(core, [Term(plain(coefficient), core)])
        part = placed(outer, core, inner)
    if isinstance(core, Sum):
        for value, each in core.terms:
            yield from _flattened(coefficient * value, placed(outer, each, inner))
    elif coefficient and not (isinstance(core, Table) and not core.num_nonzeros):
        yield Term(plain(coefficient), part)


def _merged(first: Term, second: Term) -> Part | None:
    """Their sum, if it is one term."""
    if first.part.signature == second.part.signature:
        return scaled(first.coefficient + second.coefficient, first.part)
    ours, theirs = _factors(first.part), _factors(second.part)
    if [part.shape for part in ours] != [part.shape for part in theirs]:
        return None
    differing = [place for place, part in enumerate(ours) if part.signature != theirs[place].signature]
    if len(differing) != 1:
        return None
    before, after = ours[: differing[0]], ours[differing[0] + 1 :]
    terms = [Term(first.coefficient, ours[differing[0]]), Term(second.coefficient, theirs[differing[0]])]
    if not all(isinstance(part, Identity) for part in before + after):
        return kron([*before, add(terms[0].part.shape, terms), *after])  # The shared factors are called once.
    cores = [term.part for term in terms if not isinstance(term.part, Identity)]
    if not isinstance(cores[0], Linear) or not _are_alike(cores[0], cores[-1]):
        return None
    return kronecker([*before, _combined(cores[0], terms), *after])


def _are_alike(first: Part, second: Part) -> bool:
    if isinstance(first, Band) and isinstance(second, Band):
        offsets = first.diagonals.keys() | second.diagonals.keys() | {0}
        return first.boundary == second.boundary and len(offsets) <= limits.MAX_DIAGONALS + 1
    return type(first) is type(second)


def _combined(like: Linear, terms: list[Term]) -> Part:
    """The sum of terms that are each of one kind, or the identity."""
    size, zero = like.shape[0], Sum(like.shape, [])
    if isinstance(like, Table):
        table = Table(Sum(like.shape, terms).nonzeros())
        return table if table.num_nonzeros else zero
    if isinstance(like, Band):
        diagonals: dict[int, complex] = {}
        for value, part in terms:
            for offset, entry in (part.diagonals if isinstance(part, Band) else {0: 1.0}).items():
                diagonals[offset] = diagonals.get(offset, 0.0) + value * entry
        return Band(size, diagonals, like.boundary) if any(diagonals.values()) else zero
    identity = SparsePauliOp("I" * bits(size))
    total = SparsePauliOp.sum([value * getattr(part, "operator", identity) for value, part in terms])
    return Strings(PauliSum(total)) if total.simplify(atol=0, rtol=0).coeffs.any() else zero
