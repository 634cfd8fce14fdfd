"""What is asked of x, and the rough classical answer that sizes the circuits. The value never comes from it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Integral

from ..errors import InputError
from ..hardware.statistics import check_confidence
from ..planning.knowledge import Knowledge
from ..planning.known_norm import Promised
from ..planning.promise import NORM_FACTOR
from ..problem.alignment import in_order
from ..problem.arrays import ROUNDING, real_number
from ..problem.matrix import Matrix
from ..problem.unformed import Basis
from ..problem.vector import Entries, Vector, VectorLike, as_vector
from ..spectra.system import System

_MARGIN = 1.01  # On the rough answer.
_NOISE = 100 * ROUNDING  # Times κ·‖c‖·‖x‖: what rounding may leave of a zero.
_AMPLE = 100  # Times ‖c‖·‖x‖. A larger atol saves nothing more.
_GIVE_ATOL = "Give atol, the absolute error that you allow (--atol)."


@dataclass(frozen=True)
class Question:
    c: Vector
    rtol: float
    atol: float
    confidence: float


@dataclass(frozen=True)
class Sizing:
    """In the user's units."""

    tolerance: float
    """The error that keeps the promise."""
    least: float
    most: float
    """|c†x| is expected between these."""
    norm: float
    """‖x‖ is expected to be at most this."""
    findings: tuple[tuple[str, str], ...]


def read_question(
    c: VectorLike | int,
    matrix: Matrix,
    labels: list[Hashable] | None,
    rtol: float,
    atol: float,
    confidence: float,
) -> Question:
    rtol, atol, length = real_number("rtol", rtol), real_number("atol", atol), matrix.shape[1]
    if not (0 <= rtol < 1 and atol >= 0 and (rtol or atol)):
        raise InputError(
            f"rtol must be from 0 to below 1, and atol at least 0, and one of them above 0. They are {rtol:g} "
            f"and {atol:g}."
        )
    check_confidence(confidence)
    if isinstance(c, bool) or (isinstance(c, float) and length > 1):
        raise InputError(f"c must be a vector, or a whole number for that entry of x, not {c!r}.")
    if not isinstance(c, Integral):
        vector = as_vector(in_order(c, labels, "c"), matrix.size, "c", length=length)
    elif -length <= int(c) < length:
        vector = Basis(matrix.size, int(c) % length)
    else:
        raise InputError(f"c={c} asks for an entry that x does not have: it has {length:,}, from 0 up.")
    return Question(vector, rtol, atol, float(confidence))


def size_up(question: Question, system: System, knowledge: Knowledge) -> Sizing:
    """Where the user forbade a look at b and gave `atol`, that is all that is used."""
    norm = norm_at_most(system, knowledge)
    if not 1e-290 < question.c.norm * norm < 1e290:
        raise InputError("‖c‖·‖x‖ is at the edge of the range of a float, or beyond it. Rescale A, b or c.")
    atol = min(question.atol, _AMPLE * question.c.norm * norm)
    is_needed = knowledge.may_look or not question.atol
    size = _rough_size(question.c, system) if is_needed else None
    if size is None:
        if not question.atol:
            raise InputError(
                f"rtol is relative to c†x, and its size is out of classical reach for this A, b and c. {_GIVE_ATOL}"
            )
        return Sizing(atol, 0.0, question.c.norm * norm, norm, ())
    norm = max(norm, size / question.c.norm)
    noise = _NOISE * math.sqrt(system.kappa) * question.c.norm * norm
    if not question.atol and size <= noise:
        raise InputError(
            f"c†x is zero, as far as double precision can tell, so rtol means nothing. {_GIVE_ATOL}"
        )
    tolerance = max(atol, question.rtol * size / _MARGIN)
    return Sizing(tolerance, size / _MARGIN, size * _MARGIN, norm, (("the value's size", "a rough solve"),))


def norm_at_most(system: System, knowledge: Knowledge) -> float:
    worst = system.rhs.norm / system.smallest
    if isinstance(knowledge, Promised):
        return min(worst, NORM_FACTOR * knowledge.norm)
    if not knowledge.may_look or system.weights is None:
        return worst
    return system.rhs.norm / system.norm * system.weights.solution_norm * system.shrinkage


def scaled_like(c: Vector, system: System) -> Vector:
    """With x = scales·y, c†x is (scales·c)†y. So a scaling of the columns need not be undone."""
    scales = system.column_scales
    return c if scales is None else Entries(c.amplitudes * scales, scale=c.norm)


def _rough_size(c: Vector, system: System) -> float | None:
    c = scaled_like(c, system)
    overlap = system.spectrum.rough_overlap(system.rhs, c, system.norm, system.smallest, system.patience)
    return None if overlap is None else abs(overlap) * c.norm * (system.rhs.norm / system.norm)
