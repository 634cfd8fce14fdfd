"""The same expression with its small branches written out, since one table can be cheaper than several parts."""

from .algebra import add, kron, multiply, placed
from .axes import axes_of
from .base import Part
from .circuit import Circuit
from .composites import Kronecker, Product, Sum, Term
from .leaves import Identity, Table

_NONZEROS_ALWAYS_TRIED = 2**12
_MOST_GROWTH = 4
"""A larger branch is tried if it has at most this many times the nonzeros of the tables that it holds."""


def tabulated(part: Part) -> Part:
    """A user's circuit is always kept."""
    if not part.children:
        return part
    inside = list(part.walk())
    if not any(isinstance(each, Circuit) for each in inside):
        listed = sum(each.num_nonzeros for each in inside if isinstance(each, Table))
        if max(each.num_nonzeros for each in inside) <= max(_NONZEROS_ALWAYS_TRIED, _MOST_GROWTH * listed):
            return add(part.shape, [Term(1.0, Table(part.nonzeros()))])
    if isinstance(part, Product | Kronecker):
        return (multiply if isinstance(part, Product) else kron)([tabulated(each) for each in part.children])
    assert isinstance(part, Sum)
    constant, axes = axes_of(part) if part.is_square else (0.0, [])
    if len(axes) < 2:
        return add(part.shape, [Term(value, tabulated(each)) for value, each in part.terms])
    terms, inner = [Term(constant, Identity(part.shape[0]))], part.shape[0]
    for axis in axes:
        outer, inner = part.shape[0] // inner, inner // axis.shape[0]
        terms.append(Term(1.0, placed(outer, tabulated(axis), inner)))
    return add(part.shape, terms)
