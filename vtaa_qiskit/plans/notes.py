"""The sentences in which a plan says what it rests on."""

from ..export import transpile_caveat
from ..planning.choice import Choice
from ..planning.options import Options
from ..planning.promise import NORM_FACTOR

_ASSUMPTION = (
    "Nothing is known of b's weights, so the schedule assumes that every scale from 1/kappa to 1 weighs alike "
    "in x. The true success probability may be as low as the floor, and the circuit's state may be x's "
    "negative. x is within epsilon either way. For a cost per success that holds, give solution_norm= "
    "(--solution-norm), or use vq.ladder."
)


def circuit_notes(choice: Choice, options: Options) -> list[str]:
    """What was changed, trusted or found classically, and what the circuit cannot do."""
    solver, system = choice.solver, choice.solver.system
    notes = [*solver.oracle.notes(), *solver.oracle.caveats()]
    if system.preconditioner:
        notes.append(
            f"A was preconditioned: {', and '.join(system.preconditioner.changes)}. The circuit inverts a "
            f"matrix with kappa = {system.kappa:.4g}, and still holds your x."
        )
    if system.is_trusted:
        notes.append("A was not diagonalised, so kappa is taken on trust.")
    found = ["" if system.is_trusted else system.bounds.source, choice.source]
    if any(found) and not solver.oracle.needs_decomposition:
        notes.append(" ".join(["Found classically, for the plan alone:", *filter(None, found)]))
    if not solver.design.has_tables:
        notes.append("The tables or angles are too large to make. Every figure comes from their design.")
    elif caveat := transpile_caveat(options.epsilon):
        notes.append(caveat)
    return notes


def success_notes(choice: Choice, options: Options) -> list[str]:
    """What the success probability rests on, where that is not plain."""
    if choice.basis == "assumed":
        return [_ASSUMPTION]
    if options.solution_norm is None:
        return []
    if choice.true_norm is not None:
        return [broken_promise(choice, options)]
    band = f"whose x has a norm within a factor {NORM_FACTOR} of {options.solution_norm:.4g}"
    if options.is_rung:
        return [
            f"This rung's success probability is the least over every b {band}. x's accuracy holds for any b."
        ]
    trust = (
        "x's accuracy rests on that promise too" if choice.solver.gauge else "x's accuracy holds for any b"
    )
    return [f"The success probability is the least over every b {band}. {trust}."]


def broken_promise(choice: Choice, options: Options) -> str:
    truth = "" if choice.true_norm is None else f", which is {choice.true_norm:.4g}"
    loss = "x may be wrong" if choice.solver.gauge else "the success floor does not hold"
    return (
        f"solution_norm={options.solution_norm:g} is not within a factor {NORM_FACTOR} of the norm of x{truth}, "
        f"so {loss}. Correct it, or use vq.ladder."
    )
