"""`vtaa cost`."""

import warnings
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import scipy.sparse

from .. import limits
from ..costs.physical import check_error_rate
from ..errors import InputError, VtaaError, VtaaWarning
from ..methods import METHODS
from ..plans.plan import Plan
from ..problem.arrays import one_of
from ..tables import Report, figure
from .inputs import METHOD_OPTIONS, Inputs, plan_inputs, read_inputs
from .output import emit, plan_fields
from .pictures import check_plot, save_plan

_MOST_NONZEROS_UNASKED = 2**16
_OTHER_GOAL = (
    "A named method is tuned for the fewest queries. Without --compare or --method, vtaa cost tunes for the "
    "fewest CX, so its figures may differ from the same method's here. --minimise cx compares by CX."
)
_WHY_SCALABLE = (
    "The scalable plan's gates are made from A's entries alone. For its stages, add --oracle scalable."
)


class _Counted:
    """A plan with the figures that the options ask for."""

    def __init__(self, plan: Plan, args: Namespace) -> None:
        self.plan, self.cost = plan, plan.cost(synthesis_error=args.synthesis_error)
        self.physical = self.cost.physical(args.error_rate) if args.physical else None

    def fields(self) -> dict[str, Any]:
        cost = self.cost.to_dict() | ({"physical": asdict(self.physical)} if self.physical else {})
        return plan_fields(self.plan) | {"stage_costs": cost.pop("stages")} | cost


_COMPARED: dict[str, Callable[[_Counted], str]] = {
    "oracle": lambda one: one.plan.oracle,
    "stages": lambda one: figure(one.plan.stages),
    "error bound": lambda one: figure(one.plan.error_bound),
    "success probability": lambda one: (
        figure(one.cost.success_probability) + " (assumed)" * (one.cost.probability_basis == "assumed")
    ),
    "qubits": lambda one: figure(one.cost.qubits),
    "queries": lambda one: figure(one.cost.queries),
    "preparations of b": lambda one: figure(one.cost.preparations),
    "CX": lambda one: figure(one.cost.cx),
    "depth at most": lambda one: figure(one.cost.depth),
    "Toffolis": lambda one: figure(one.cost.logical.toffoli),
    "T gates about": lambda one: figure(one.cost.t_gates),
    "queries per success": lambda one: one.cost._say_per_success(one.cost.queries),
    "CX per success": lambda one: one.cost._say_per_success(one.cost.cx),
}


def execute(args: Namespace) -> None:
    check_plot(args.plot)
    if args.physical:
        check_error_rate(args.error_rate)
    inputs = read_inputs(args)
    if args.compare is not None:
        _compare(inputs, args)
        return
    counted = _Counted(plan_inputs(inputs, args), args)
    reports, fields = [counted.plan._report(counted.cost)], counted.fields()
    if counted.physical:
        reports.append(replace(counted.physical._report(), notes=counted.physical._report().notes[:1]))
    if counted.plan.oracle == "dense":
        report, fields["scalable"] = _beside_scalable(counted, inputs, args)
        reports.append(report)
    emit(args, "\n\n".join(report.text() for report in reports), fields, inputs.notes)
    save_plan(counted.plan, args.plot)


def _beside_scalable(
    dense: _Counted, inputs: Inputs, args: Namespace
) -> tuple[Report, dict[str, Any] | None]:
    title, matrix = "With a scalable oracle", inputs.matrix
    nonzeros = matrix.nnz if scipy.sparse.issparse(matrix) else np.count_nonzero(matrix)
    if nonzeros > _MOST_NONZEROS_UNASKED or dense.plan.size > limits.MAX_UNASKED_DIMENSION:
        reason = f"A has {dense.plan.size:,} rows and {nonzeros:,} nonzeros, so use --oracle scalable for it."
        return Report(title, notes=[reason]), None
    try:
        with warnings.catch_warnings(action="ignore", category=VtaaWarning):
            scalable = _Counted(plan_inputs(inputs, args, oracle="scalable"), args)
    except VtaaError as error:
        return Report(title, notes=[f"There is no such plan for these options. {error}"]), None
    columns = {f"above ({dense.plan.method})": dense, f"scalable ({scalable.plan.method})": scalable}
    return _table(title, columns, [_WHY_SCALABLE]), scalable.fields()


def _table(title: str, columns: Mapping[str, _Counted], notes: Sequence[str]) -> Report:
    rows = [[label, *map(say, columns.values())] for label, say in _COMPARED.items()]
    if machines := [one.physical for one in columns.values() if one.physical]:
        rows.append(["physical qubits", *(figure(machine.qubits) for machine in machines)])
        rows.append(["time of one run", *(machine.duration for machine in machines)])
    return Report(title, (), ["", *columns], rows, notes)


def _compare(inputs: Inputs, args: Namespace) -> None:
    names = [name for item in args.compare for name in item.split(",")] or list(METHODS)
    # Methods compare only on like oracles, and one that needs a block encoding cannot take the dense one.
    needs_encoding = any(name in METHODS and not METHODS[name].takes_evolutions for name in names)
    oracle = "scalable" if args.compare and needs_encoding and args.oracle == "auto" else args.oracle
    columns: dict[str, _Counted] = {}
    refusals: dict[str, InputError] = {}
    for name in [one_of("--compare", name, ("auto", *METHODS)) for name in names]:
        taken = METHODS[name].options if name in METHODS else ()
        unused = dict.fromkeys(set(METHOD_OPTIONS) - set(taken))
        try:
            plan = plan_inputs(inputs, args, method=name, oracle=oracle, **unused)
            columns[name] = _Counted(plan, args)
            oracle = "dense" if plan.oracle == "dense" else oracle
        except InputError as error:
            refusals[name] = error
    if not columns:
        raise next(iter(refusals.values()))
    notes = [_OTHER_GOAL] if args.minimise is None and set(columns) != {"auto"} else []
    said_of: dict[str, list[str]] = {}
    for name, one in columns.items():
        for note in (*one.cost.notes, *(one.physical._report().notes if one.physical else ())):
            said_of.setdefault(note, []).append(name)
    notes += [
        note if len(each) == len(columns) else f"{', '.join(each)}: {note}" for note, each in said_of.items()
    ]
    reasons = {name: str(error) for name, error in refusals.items()}
    notes += [f"{name} was left out: {reason}" for name, reason in reasons.items()]
    report = _table("Cost of one run, by method", columns, notes)
    methods = {name: one.fields() for name, one in columns.items()}
    emit(args, report.text(), {"methods": methods, "refused": reasons}, inputs.notes)
    if args.plot:
        from ..plots.methods import compare_methods
        from ..plots.saving import save

        save(compare_methods({name: one.plan for name, one in columns.items()}), args.plot)
