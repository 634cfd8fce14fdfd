"""`vtaa solve`."""

from argparse import Namespace
from dataclasses import replace

from ..engines.solving import check_engine
from ..planning.plan import Solution
from ..tables import Report
from .inputs import Inputs, plan_inputs, read_inputs
from .output import emit, plan_fields
from .pictures import check_plot, save_solution


def execute(args: Namespace) -> None:
    check_options(args)
    inputs = read_inputs(args)
    solution = solve_inputs(inputs, args)
    print_solution(args, solution, solution._report(most_rows=None), inputs.notes)


def check_options(args: Namespace) -> None:
    check_engine(args.engine)
    check_plot(args.plot)


def solve_inputs(inputs: Inputs, args: Namespace) -> Solution:
    return plan_inputs(inputs, args).simulate(args.engine)


def print_solution(args: Namespace, solution: Solution, report: Report, notes: list[str]) -> None:
    all_notes = [*solution.notes, *solution.plan.notes]
    fields = {"x": solution.x, "engine": solution.engine, **plan_fields(solution.plan), "notes": all_notes}
    fields["success_probability"] = solution.success_probability
    emit(args, replace(report, notes=all_notes).text(), fields, notes)
    save_solution(solution, args.plot)
