"""`vtaa functional`."""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

import numpy as np

from ..backends.names import named_backend
from ..costs.physical import check_error_rate
from ..errors import InputError, TooLargeError
from ..files.reading import read_vector
from ..functionals.asking import functional
from ..functionals.functional import Functional
from ..hardware.functional import FunctionalResult
from ..problem.arrays import one_of
from .inputs import read_inputs, solve_with
from .output import emit
from .run import submit_and_read


def execute(args: Namespace) -> None:
    if [args.c is not None, args.entry is not None, args.mean].count(True) != 1:
        raise InputError("Say which number you want by exactly one of a third file C, --entry I and --mean.")
    one_of("--engine", args.engine, ("auto", "aer", "spectral", "none"))
    error_rate = check_error_rate(args.error_rate) if args.physical else None
    backend = args.backend and named_backend(args.backend)
    inputs = read_inputs(args)
    size = inputs.matrix.shape[1]
    c = args.entry if args.c is None else read_vector(args.c, length=size)
    if args.mean:
        c = np.full(size, 1 / size)
    minimise = args.minimise or ("t" if args.physical and not backend else None)
    question = {name: getattr(args, name) for name in ("rtol", "atol", "confidence")}
    planned = solve_with(functional, inputs, args, c=c, **question, minimise=minimise, backend=backend)
    bill = planned.cost(dynamic=minimise == "t" if args.dynamic is None else args.dynamic)
    physical = None if error_rate is None else bill.physical(error_rate)
    result, notes = _measure(planned, backend, args)

    names = ["method", "oracle", "size", "kappa", "epsilon", "stages", "schedule"]
    fields: dict[str, Any] = {"value": None, "error": None} | (asdict(result) if result else {})
    fields |= {name: getattr(planned, name) for name in names} | question | bill.to_dict()
    reports = [*([result._report()] if result else []), planned._report(bill)]
    if physical:
        fields["physical"] = asdict(physical)
        reports.append(physical._report())
    every_note = dict.fromkeys(note for report in reports for note in report.notes)
    emit(args, reports, fields | {"notes": [*every_note]}, [*inputs.notes, *notes])


def _measure(planned: Functional, backend: Any, args: Namespace) -> tuple[FunctionalResult | None, list[str]]:
    """The value, or why there is only a bill."""
    if args.engine == "none":
        return None, []
    if backend:
        return submit_and_read(planned.experiment(backend, args.seed), args.backend), []
    try:
        return planned.simulate(args.engine, args.seed), []
    except TooLargeError as error:
        if args.engine != "auto":
            raise
        return None, [f"There is no value. {error}"]
