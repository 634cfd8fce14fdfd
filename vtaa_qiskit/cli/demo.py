"""`vtaa demo`."""

from argparse import Namespace
from dataclasses import replace

import numpy as np

from ..problem.poisson import Poisson
from ..tables import figure, rounded
from .inputs import Inputs, plan_inputs
from .output import emit, stages_if_asked
from .pictures import save_picture
from .solve import check_options, solution_fields

_QUBITS = 3
_SIZE = 2**_QUBITS


def execute(args: Namespace) -> None:
    check_options(args)
    matrix, vector = Poisson(_QUBITS), np.eye(_SIZE)[0]
    problem = f"Poisson's equation on {_SIZE} points: A = tridiag(-1, 2, -1) and b = (1, 0, ..., 0)."
    solution = plan_inputs(Inputs(matrix, vector, []), args).simulate(args.engine)

    known = 1 - np.arange(1, _SIZE + 1) / (_SIZE + 1)  # The exact solution is a straight line.
    error = float(np.linalg.norm(solution.x - known) / np.linalg.norm(known))
    report, plan, cost = solution._report(), solution.plan, solution.plan.cost()
    report = replace(
        report,
        title=problem.removesuffix("."),
        header=[*report.header, "exact"],
        rows=[[*row, figure(float(value))] for row, value in zip(report.rows, known, strict=True)],
        facts=[
            ("actual error", rounded(error)),
            *report.facts,
            ("circuit", f"{plan._title()}: {cost.qubits} qubits and {cost.cx:,} CX"),
        ],
    )
    emit(args, [report, *stages_if_asked(args, plan)], solution_fields(solution), [problem] * args.json)
    save_picture("solution", solution, args.plot)
