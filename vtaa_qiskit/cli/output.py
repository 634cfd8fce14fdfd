"""Printing a result as text or as one JSON object."""

import json
import math
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..plans.plan import Plan
from ..tables import Report, printable


def plan_fields(plan: Plan) -> dict[str, Any]:
    names = ["method", "oracle", "size", "kappa", "effective_kappa", "epsilon", "error_bound", "stages"]
    names += ["schedule", "success_probability", "success_floor", "probability_basis"]
    return {name: getattr(plan, name) for name in names}


def text_of(args: Namespace, *reports: Report) -> str:
    return "\n\n".join((report if args.details else report.brief("--details")).text() for report in reports)


def emit(args: Namespace, result: object, fields: dict[str, Any], notes: Sequence[str]) -> None:
    """Print `fields` with --json, and otherwise `result`. `notes` are those of the command line itself."""
    if args.json:
        print(json.dumps(_plain(fields | {"notes": [*notes, *fields.get("notes", ())]}), allow_nan=False))
    else:
        print(*(printable(str(part)) for part in (*notes, result)), sep="\n\n")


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
