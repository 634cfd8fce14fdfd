"""`vtaa cost`."""

import warnings
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import scipy.sparse

from .. import limits
from ..costs.physical import PhysicalCost, check_error_rate
from ..errors import InputError, VtaaError, VtaaWarning
from ..methods import METHODS
from ..plans.plan import Plan
from ..problem.arrays import one_of
from ..tables import Detail, Report, figure, hours, rounded
from .inputs import METHOD_OPTIONS, Inputs, plan_inputs, read_inputs
from .output import emit, plan_fields
from .pictures import check_plot, save_picture

_MOST_NONZEROS_UNASKED = 2**16
_OTHER_GOAL = (
    "A named method is tuned for the fewest queries. Without --compare or --method, vtaa cost tunes for the "
    "fewest CX, so its figures may differ from the same method's here. --minimise cx compares by CX."
)


class _Counted:
    """A plan with the figures that the options ask for."""

    def __init__(self, inputs: Inputs, args: Namespace, **overrides: Any) -> None:
        self.plan = plan_inputs(inputs, args, **overrides)
        self.cost = self.plan.cost(synthesis_error=args.synthesis_error, dynamic=bool(args.dynamic))
        self.physical = self.cost.physical(args.error_rate) if args.physical else None

    def report(self, *more_notes: str) -> Report:
        """The machine first, if it was asked for."""
        planned = self.plan._report(self.cost)
        machine = self.physical._report() if self.physical else Report("")
        notes = [*planned.notes, *machine.notes, *more_notes]
        return replace(planned, facts=[*machine.facts, *planned.facts], notes=notes)

    def fields(self) -> dict[str, Any]:
        cost = self.cost.to_dict() | ({"physical": asdict(self.physical)} if self.physical else {})
        return plan_fields(self.plan) | {"stage_costs": cost.pop("stages")} | cost


_COMPARED: dict[str, Callable[[_Counted], str]] = {
    "queries per success": lambda one: one.cost._say_per_success(one.cost.queries),
    "CX per success": lambda one: one.cost._say_per_success(one.cost.cx),
    "T gates per success": lambda one: one.cost._say_per_success(one.cost.t_gates, 2),
    "qubits": lambda one: figure(one.cost.qubits),
    "oracle": lambda one: one.plan.oracle,
    "stages": lambda one: figure(one.plan.stages),
    "error bound": lambda one: rounded(one.plan.error_bound, 3, up=True),
    "success probability": lambda one: (
        rounded(one.cost.success_probability, 3) + " (assumed)" * (one.cost.probability_basis == "assumed")
    ),
    Detail("queries of one run"): lambda one: figure(one.cost.queries),
    Detail("preparations of b"): lambda one: figure(one.cost.preparations),
    Detail("CX"): lambda one: figure(one.cost.cx),
    Detail("depth at most"): lambda one: figure(one.cost.depth),
    Detail("Toffolis"): lambda one: figure(one.cost.logical.toffoli),
}
_COMPARED_MACHINES: dict[str, Callable[[PhysicalCost], str]] = {
    "physical qubits": lambda machine: f"about {rounded(machine.qubits)}",
    "time per success": lambda machine: machine._say_per_success(),
    "time of one run": lambda machine: hours(machine.seconds),
    Detail("in seconds"): lambda machine: rounded(machine.seconds),
}


def execute(args: Namespace) -> None:
    check_plot(args.plot)
    if args.physical:
        check_error_rate(args.error_rate)
        args.minimise = args.minimise or "t"
        args.dynamic = args.minimise == "t" if args.dynamic is None else args.dynamic
    inputs = read_inputs(args)
    if args.compare is None:
        _count(inputs, args)
    else:
        _compare(inputs, args)


def _count(inputs: Inputs, args: Namespace) -> None:
    asked = shown = _Counted(inputs, args)
    fields, notes, beside = asked.fields(), [], []
    if asked.plan.oracle == "dense":
        is_dense_wanted = args.oracle == "dense" or args.json
        with warnings.catch_warnings(action="ignore" if is_dense_wanted else None, category=VtaaWarning):
            scalable = _scalable(asked.plan, inputs, args)
        if isinstance(scalable, str):
            fields["scalable"], notes = None, [scalable]
        else:
            fields["scalable"] = scalable.fields()
            shown = asked if is_dense_wanted else scalable
            notes = [_about_scalable(scalable) if is_dense_wanted else _about_dense(asked)]
            columns = {f"scalable ({scalable.plan.method})": scalable, f"dense ({asked.plan.method})": asked}
            beside = [_table("Both plans", columns, [])] * args.details
    emit(args, [shown.report(*notes), *beside], fields, inputs.notes)
    save_picture("overview", shown.plan, args.plot)


def _scalable(dense: Plan, inputs: Inputs, args: Namespace) -> _Counted | str:
    """The scalable plan for the same options, or why there is none."""
    matrix = inputs.matrix
    nonzeros = matrix.nnz if scipy.sparse.issparse(matrix) else np.count_nonzero(matrix)
    if nonzeros > _MOST_NONZEROS_UNASKED or dense.size > limits.MAX_UNASKED_DIMENSION:
        return f"A has {dense.size:,} rows and {nonzeros:,} nonzeros, so a scalable plan needs --oracle scalable."
    try:
        return _Counted(inputs, args, oracle="scalable")
    except VtaaError as error:
        return f"There is no scalable plan for these options. {error}"


def _about_scalable(scalable: _Counted) -> str:
    return f"The scalable plan takes {_size(scalable)}. --oracle scalable shows it."


def _about_dense(dense: _Counted) -> str:
    return (
        f"This is the scalable plan. The other commands default to the dense one, with {_size(dense)}, whose "
        "gates hold A's eigenvectors. --oracle dense shows it."
    )


def _size(one: _Counted) -> str:
    return f"{figure(one.cost.cx)} CX on {one.cost.qubits} qubits"


def _table(title: str, columns: Mapping[str, _Counted], notes: Sequence[str]) -> Report:
    rows = [[label, *map(say, columns.values())] for label, say in _COMPARED.items()]
    if machines := [one.physical for one in columns.values() if one.physical]:
        rows[:0] = [[label, *map(say, machines)] for label, say in _COMPARED_MACHINES.items()]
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
            columns[name] = _Counted(inputs, args, method=name, oracle=oracle, **unused)
            oracle = "dense" if columns[name].plan.oracle == "dense" else oracle
        except InputError as error:
            refusals[name] = error
    if not columns:
        raise next(iter(refusals.values()))
    notes = [_OTHER_GOAL] if args.minimise is None and set(columns) != {"auto"} else []
    notes += _notes_by_method(columns)
    reasons = {name: str(error) for name, error in refusals.items()}
    notes += [f"{name} was left out: {reason}" for name, reason in reasons.items()]
    report = _table("Cost by method", columns, notes)
    methods = {name: one.fields() for name, one in columns.items()}
    emit(args, [report], {"methods": methods, "refused": reasons}, inputs.notes)
    if args.plot:
        from ..plots.methods import compare_methods
        from ..plots.saving import save

        save(compare_methods({name: one.plan for name, one in columns.items()}), args.plot)


def _notes_by_method(columns: Mapping[str, _Counted]) -> list[str]:
    """Each note once, with its methods unless it holds for all."""
    said_of: dict[str, list[str]] = {}
    for name, one in columns.items():
        for note in one.physical._report().notes if one.physical else one.cost.notes:
            said_of.setdefault(note, []).append(name)
    return [
        note if len(names) == len(columns) else type(note)(f"{', '.join(names)}: {note}")
        for note, names in said_of.items()
    ]
