"""The sentences in which a plan says what it rests on. They are ASCII, as users print them on any terminal."""

from itertools import groupby

import numpy as np

from ..export import transpile_caveat
from ..methods.base import Design
from ..planning.choice import Choice
from ..planning.options import Options
from ..planning.outlook import Outlook
from ..spectra.system import System
from ..tables import Detail, figure, rounded

_LOOSE = 1.3  # A bound on κ is shown as one where κ may be smaller by more than this factor.
_NOTHING_LEFT = (
    "Preconditioning has solved this system classically: b's circuit loads x, and nothing is left for the rest "
    "of the circuit to do. The cost says nothing about a quantum solver. precondition='none' shows that."
)
MODELLED = ("the success rate", "the exact model (as costly as a solve)")


def kappa_text(system: System, options: Options) -> str:
    is_told = options.kappa is not None and system.preconditioner is None
    if is_told or system.kappa <= _LOOSE * system.bounds.least_kappa:
        return figure(system.kappa)
    return f"at most {rounded(system.kappa, up=True)}"


def circuit_notes(choice: Choice, options: Options) -> list[str]:
    """What was changed, trusted or found classically, and what the circuit cannot do."""
    design = choice.solver.design
    notes = design_notes(
        design, options, [*findings(design, choice.outlook), *[MODELLED] * choice.is_modelled]
    )
    if design.has_tables and (caveat := transpile_caveat(options.epsilon)):
        notes.append(caveat)
    return notes


def design_notes(design: Design, options: Options, found: list[tuple[str, str]]) -> list[str]:
    """`found` is all that was found classically, each thing with its means."""
    system, given = design.system, design.system.given
    notes = [*design.oracle.notes(), *design.oracle.caveats()]
    if system.preconditioner:
        changes = ", and ".join(system.preconditioner.changes)
        notes.append(f"A was preconditioned: {changes}. x is the same, and kappa is {figure(system.kappa)}.")
        notes += [_NOTHING_LEFT] * _is_solved(system, options.epsilon)
        if kappa_text(given, options) != figure(given.kappa) and given.bounds.least_kappa > 1:
            least = rounded(given.bounds.least_kappa)
            notes.append(f"A's own kappa is only a loose upper bound: it is known to be at least {least}.")
    if system.rhs_error:
        moved = (
            f"That moves x by at most {system.rhs_error * system.error_growth:.1e}, inside the error bound."
        )
        notes.append(Detail(f"To save gates, b is prepared to within {system.rhs.distance:.1e}. {moved}"))
    if system.is_trusted:
        notes.append("A was not diagonalised, so kappa is taken on trust.")
    if given.matrix.holds_inverse and design.oracle.name not in given.matrix.oracles:
        found = [*found, ("the inverse in A (held in the gates)", "its exact model")]
    if found:
        notes.append(f"Found classically: {_by_means(found)}.")
    if not design.has_tables:
        notes.append(
            "This circuit is counted, but cannot be built: its tables or angles are too large to make."
        )
    return notes


def findings(design: Design, outlook: Outlook) -> list[tuple[str, str]]:
    """The classical work behind a design. It sets lengths and rounds, and x never comes from it."""
    system, means = design.system, outlook.weights.source
    norm = "x's norm" if design.linear is design else "x's norm (held in the gates)"
    found = [
        ("kappa", "" if system.is_trusted else system.bounds.source),
        ("b's weights", means),
        (norm, means),
    ]
    return [finding for finding in (*found, *system.given.findings) if finding[1]]


def _by_means(found: list[tuple[str, str]]) -> str:
    parts = []
    for means, group in groupby(found, key=lambda finding: finding[1]):
        things = ", ".join(thing for thing, _ in group)
        parts.append(f"{' and '.join(things.rsplit(', ', 1))} by {means}")
    return "; ".join(parts)


def _is_solved(system: System, epsilon: float) -> bool:
    """Whether the preconditioned matrix only moves entries and turns their phases, to within ε."""
    sizes = abs(system.matrix.sparse())
    largest = sizes.max(axis=1).toarray()
    return bool(np.all(sizes.sum(axis=1) <= (1 + epsilon) * largest) and system.kappa <= 1.05 + 2 * epsilon)
