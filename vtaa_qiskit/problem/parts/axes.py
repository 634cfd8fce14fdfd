"""Finding the axes of a Kronecker sum, however it was written."""

from itertools import pairwise

from .algebra import add, placed, placement
from .base import Part
from .composites import Sum, Term
from .leaves import Identity


def terms_of(part: Part) -> tuple[complex, list[Term]]:
    """The multiple of the identity in a sum, and its other terms."""
    terms = part.terms if isinstance(part, Sum) else (Term(1.0, part),)
    constant = sum(value for value, each in terms if isinstance(each, Identity))
    return constant, [term for term in terms if not isinstance(term.part, Identity)]


def axes_of(part: Part) -> tuple[complex, list[Part]]:
    """A square part as a constant and the Kronecker sum of as many axes as possible, in NumPy's order."""
    (constant, terms), size = terms_of(part), part.shape[0]
    cores = [(value, *placement(each)) for value, each in terms]
    spans = [(inner, size // outer) for _, outer, _, inner in cores]
    ends = {1, size, *(end for span in spans for end in span)}
    cuts = [cut for cut in ends if all(low % cut == 0 or cut % high == 0 for low, high in spans)]
    axes = []
    for high, low in pairwise(sorted(cuts, reverse=True)):
        within = [
            Term(value, placed(outer * high // size, core, inner // low))
            for value, outer, core, inner in cores
            if low <= inner < high
        ]
        axes.append(add((high // low, high // low), within))
    return (constant, axes) if axes else (0.0, [part])
