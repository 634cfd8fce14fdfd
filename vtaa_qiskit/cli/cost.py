"""`vtaa cost`."""

from argparse import Namespace
from typing import Any

from ..errors import InputError
from ..methods import METHODS
from ..planning.plan import Plan
from ..problem.arrays import one_of
from ..tables import Report, figure
from .inputs import METHOD_OPTIONS, Inputs, plan_inputs, read_inputs
from .output import emit, plan_fields
from .pictures import check_plot, save_plan

_COMPARED = {
    "stages": "stages",
    "error bound": "error_bound",
    "success probability": "success_probability",
    "qubits": "qubits",
    "queries": "queries",
    "preparations of b": "preparations",
    "CX": "cx",
    "depth at most": "depth",
    "T gates about": "t_gates",
    "queries per success": "queries_per_success",
    "CX per success": "cx_per_success",
}


def execute(args: Namespace) -> None:
    check_plot(args.plot)
    if args.compare is not None and args.plot:
        raise InputError("--plot draws one plan. Leave out --compare.")
    inputs = read_inputs(args)
    if args.compare is not None:
        _compare(inputs, args)
        return
    plan = plan_inputs(inputs, args)
    emit(args, plan._report(args.synthesis_error).text(), _fields(plan, args), inputs.notes)
    save_plan(plan, args.plot)


def _fields(plan: Plan, args: Namespace) -> dict[str, Any]:
    cost = plan.cost(synthesis_error=args.synthesis_error).to_dict()
    return plan_fields(plan) | {"stage_costs": cost.pop("stages")} | cost


def _compare(inputs: Inputs, args: Namespace) -> None:
    names = [name for item in args.compare for name in item.split(",")] or list(METHODS)
    columns: dict[str, dict[str, Any]] = {}
    refusals: dict[str, InputError] = {}
    for name in [one_of("--compare", name, ("auto", *METHODS)) for name in names]:
        taken = METHODS[name].options if name in METHODS else ()
        unused = dict.fromkeys(set(METHOD_OPTIONS) - set(taken))
        try:
            columns[name] = _fields(plan_inputs(inputs, args, method=name, **unused), args)
        except InputError as error:
            refusals[name] = error
    if not columns:
        raise next(iter(refusals.values()))
    rows = [
        [label, *(figure(column[key]) for column in columns.values())] for label, key in _COMPARED.items()
    ]
    notes = dict.fromkeys(note for column in columns.values() for note in column["notes"])
    reasons = {name: str(error) for name, error in refusals.items()}
    notes |= dict.fromkeys(f"{name} was left out: {reason}" for name, reason in reasons.items())
    report = Report("Cost of one run, by method", (), ["", *columns], rows, list(notes))
    emit(args, report.text(), {"methods": columns, "refused": reasons}, inputs.notes)
