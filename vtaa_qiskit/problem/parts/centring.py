"""Sharing a sum's diagonal out among its terms, so that none of it cancels in the block encoding."""

from ..arrays import ROUNDING
from .algebra import Linear, placed, placement, shifted
from .axes import terms_of
from .base import Part
from .composites import Sum, Term
from .leaves import Identity

_NOISE = 8 * ROUNDING  # A smaller relative change of a centre is only rounding.


def takes_constants(term: Term) -> bool:
    return term.part.is_square and isinstance(placement(term.part)[1], Linear)


def encodable_disc(part: Part) -> tuple[complex, float]:
    """A centre and a radius, such that the scale of c + part need not exceed |c + centre| + radius."""
    centre, terms = terms_of(part)
    radius = 0.0
    for term in terms:
        if takes_constants(term):
            outline = placement(term.part)[1].outline
            centre, radius = centre + outline.centre, radius + outline.radius
        else:
            radius += abs(term.coefficient) * term.part.outline.upper
    return centre, radius


def centred(part: Sum) -> list[Term]:
    """Terms with the same sum, in which every centre that can be moved has one phase. An identity comes first."""
    constant, terms = terms_of(part)
    cores = [placement(term.part) for term in terms if takes_constants(term)]
    if not cores:
        return [Term(constant, Identity(part.shape[0]))] * bool(constant) + terms
    centres = [core.outline.centre for _, core, _ in cores]
    total, weights = constant + sum(centres), [abs(centre) for centre in centres]
    total *= abs(total) > _NOISE * sum(weights)
    weights = weights if any(weights) else [core.outline.radius for _, core, _ in cores]
    found = [term for term in terms if not takes_constants(term)]
    for (outer, core, inner), centre, weight in zip(cores, centres, weights, strict=True):
        change = total * (weight / sum(weights)) - centre
        moved = shifted(core, change) if abs(change) > _NOISE * abs(centre) else core
        found += [] if isinstance(moved, Sum) else [Term(1.0, placed(outer, moved, inner))]
    return found
