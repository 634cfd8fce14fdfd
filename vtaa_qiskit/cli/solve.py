"""`vtaa solve`."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from ..engines.choosing import check_engine
from ..errors import InputError
from ..plans.plan import Solution
from ..tables import Report
from .inputs import Inputs, plan_inputs, read_inputs
from .output import emit, plan_fields
from .pictures import check_plot, save_solution
from .x_file import check_output, write_x

_MOST_ROWS_PRINTED, _FIRST_ROWS = 8192, 16


def execute(args: Namespace) -> None:
    check_options(args)
    path = None if args.output is None else check_output(args.output, args.force)
    inputs = read_inputs(args)
    solutions = _solve_columns(inputs, args) if inputs.more_vectors else [solve_inputs(inputs, args)]
    x = np.column_stack([solution.x for solution in solutions]) if inputs.more_vectors else solutions[0].x
    written = {}
    try:
        if path is not None:
            write_x(path, x, args.force)
            written = {"output": str(path)}
    finally:  # A full disk must not lose x.
        _print_solutions(args, solutions, inputs.notes, written)
    save_solution(solutions[0], args.plot)


def check_options(args: Namespace) -> None:
    check_engine(args.engine)
    check_plot(args.plot)


def solve_inputs(inputs: Inputs, args: Namespace) -> Solution:
    return plan_inputs(inputs, args).simulate(args.engine)


def print_solution(args: Namespace, solution: Solution, report: Report, notes: list[str]) -> None:
    fields = _fields(solution)
    emit(args, replace(report, notes=fields["notes"]).text(), fields, notes)
    save_solution(solution, args.plot)


def _solve_columns(inputs: Inputs, args: Namespace) -> list[Solution]:
    weights = None if args.weights == "assumed" else args.weights
    for flag, value in {
        "--plot": args.plot,
        "--solution-norm": args.solution_norm,
        "--weights": weights,
    }.items():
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
    return [plan.simulate(args.engine) for plan in plans]


def _fields(solution: Solution) -> dict[str, Any]:
    fields = {"x": solution.x, "engine": solution.engine, **plan_fields(solution.plan)}
    fields |= {
        "notes": [*solution.notes, *solution.plan.notes],
        "success_probability": solution.success_probability,
    }
    return fields if solution.residual is None else fields | {"residual": solution.residual}


def _print_solutions(
    args: Namespace, solutions: list[Solution], notes: list[str], written: dict[str, str]
) -> None:
    is_long = len(solutions[0].x) > _MOST_ROWS_PRINTED
    # If -o failed, the text is the only copy of x.
    is_cut = bool(written) or (is_long and args.output is None)
    columns = [_fields(solution) for solution in solutions]
    parts = []
    for number, (solution, column) in enumerate(zip(solutions, columns, strict=True), 1):
        report = solution._report(most_rows=_FIRST_ROWS if is_cut or args.json else None)
        title = f"Column {number} of b. {report.title}" if len(solutions) > 1 else report.title
        parts.append(replace(report, title=title, notes=column["notes"]).text())
    if written:
        parts.append(f"Wrote x to {written['output']}.")
    elif is_cut:
        parts.append("For all of x, add -o x.csv, or --json.")
    fields = (
        columns[0]
        if len(columns) == 1
        else {"x": [column.pop("x") for column in columns], "columns": columns}
    )
    emit(args, "\n\n".join(parts), fields | written, notes)
