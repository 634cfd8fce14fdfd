"""Printing a result as text or as one JSON object."""

import json
import math
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..plans.plan import Plan
from ..tables import Report


def plan_fields(plan: Plan) -> dict[str, Any]:
    names = ["method", "oracle", "size", "kappa", "effective_kappa", "epsilon", "error_bound", "stages"]
    names += ["schedule", "success_probability", "success_floor", "probability_basis"]
    return {name: getattr(plan, name) for name in names}


def stages_if_asked(args: Namespace, plan: Plan) -> list[Report]:
    return [plan._report()] if args.details else []


def emit(args: Namespace, reports: Sequence[Report], fields: dict[str, Any], notes: Sequence[str]) -> None:
    """Print `fields` with --json, and otherwise `reports`. `notes` are those of the command line itself."""
    if args.json:
        print(json.dumps(_plain(fields | {"notes": [*notes, *fields.get("notes", ())]}), allow_nan=False))
        return
    # The parts rest on the same notes, so those stand once, at the end.
    every_note = dict.fromkeys([*notes, *(note for report in reports for note in report.notes)])
    parts = [*(replace(each, notes=()) for each in reports[:-1]), replace(reports[-1], notes=[*every_note])]
    print(*((part if args.details else part.brief("--details")).text() for part in parts), sep="\n\n")


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, complex):
        return [value.real, value.imag]
    return None if isinstance(value, float) and not math.isfinite(value) else value
