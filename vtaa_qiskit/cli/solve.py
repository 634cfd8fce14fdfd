"""`vtaa solve`."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from ..engines.choosing import check_engine
from ..errors import InputError
from ..plans.plan import Plan, Solution
from ..tables import FIRST_ENTRIES
from .inputs import Inputs, plan_inputs, read_inputs
from .output import emit, plan_fields, stages_if_asked
from .pictures import check_plot, save_picture
from .x_file import check_output, write_x

_MOST_ROWS_PRINTED = 8192


def execute(args: Namespace) -> None:
    check_options(args)
    path = None if args.output is None else check_output(args.output, args.force)
    inputs = read_inputs(args)
    plans = _plan_columns(inputs, args) if inputs.more_vectors else [plan_inputs(inputs, args)]
    solutions = [plan.simulate(args.engine) for plan in plans]
    x = np.column_stack([solution.x for solution in solutions]) if inputs.more_vectors else solutions[0].x
    written = {}
    try:
        if path is not None:
            write_x(path, x, args.force)
            written = {"output": str(path)}
    finally:  # A full disk must not lose x.
        _print_solutions(args, solutions, inputs.notes, written)
    save_picture("solution", solutions[0], args.plot)


def check_options(args: Namespace) -> None:
    check_engine(args.engine)
    check_plot(args.plot)


def _plan_columns(inputs: Inputs, args: Namespace) -> list[Plan]:
    weights = None if args.weights == "assumed" else args.weights
    about_one_b = {"--plot": args.plot, "--solution-norm": args.solution_norm, "--weights": weights}
    for flag, value in about_one_b.items():
        if value is not None:
            raise InputError(f"{flag} is about one b, and the file has several columns. Leave it out.")
    for number, column in enumerate([inputs.vector, *inputs.more_vectors], 1):
        if not column.any() or not np.isfinite(column).all():
            raise InputError(
                f"Column {number} of b is {'not finite' if column.any() else 'zero'}. Remove it."
            )
    plans = [plan_inputs(inputs, args)]
    for number, column in enumerate(inputs.more_vectors, 2):
        try:
            plans.append(plans[0].with_b(column))
        except InputError as error:
            raise InputError(f"Column {number} of b: {error}") from None
    return plans


def solution_fields(solution: Solution) -> dict[str, Any]:
    fields = {"x": solution.x, "engine": solution.engine, **plan_fields(solution.plan)}
    fields |= {"notes": solution._all_notes, "success_probability": solution.success_probability}
    return fields if solution.residual is None else fields | {"residual": solution.residual}


def _print_solutions(
    args: Namespace, solutions: list[Solution], notes: list[str], written: dict[str, str]
) -> None:
    is_long = len(solutions[0].x) > _MOST_ROWS_PRINTED
    # If -o failed, the text is the only copy of x.
    is_cut = bool(written) or (is_long and args.output is None)
    columns = [solution_fields(solution) for solution in solutions]
    parts, shared = [], set.intersection(*(set(column["notes"]) for column in columns))
    for number, solution in enumerate(solutions, 1):
        report = solution._report(FIRST_ENTRIES if is_cut or args.json else len(solution.x))
        if len(solutions) > 1:
            name = f"Column {number} of b. "
            said = [note if note in shared else type(note)(name + note) for note in report.notes]
            report = replace(report, title=name + report.title, notes=said)
        parts += [report, *stages_if_asked(args, solution.plan)]
    if is_cut and not args.json:
        where = f"Wrote x to {written['output']}." if written else "For all of x, add -o x.csv, or --json."
        notes = [where, *notes]
    each_x = [column.pop("x") for column in columns]
    fields = {"x": each_x[0], **columns[0]} if len(columns) == 1 else {"x": each_x, "columns": columns}
    emit(args, parts, fields | written, notes)
