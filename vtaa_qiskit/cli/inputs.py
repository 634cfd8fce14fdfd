"""From the command line's files and options to a plan."""

from argparse import Namespace
from typing import Any, NamedTuple

import numpy as np

from ..files import read_matrix, read_vector
from ..planning.plan import Plan
from ..planning.planner import plan
from ..progress import working

_OPTIONS = ("epsilon", "method", "kappa", "stages", "schedule", "oracle", "seed", "minimise")
METHOD_OPTIONS = ("votes", "precision", "shifts")


class Inputs(NamedTuple):
    matrix: Any
    vector: np.ndarray
    notes: list[str]


def read_inputs(args: Namespace) -> Inputs:
    with working("Reading"):
        matrix = read_matrix(args.matrix, variable=args.matrix_name)
        if args.vector is None and args.vector_name is None:
            return Inputs(matrix, np.ones(matrix.shape[0]), ["No vector was given, so b is all ones."])
        source = args.matrix if args.vector is None else args.vector
        return Inputs(matrix, read_vector(source, variable=args.vector_name, length=matrix.shape[0]), [])


def plan_inputs(inputs: Inputs, args: Namespace, **overrides: Any) -> Plan:
    options = {name: getattr(args, name) for name in (*_OPTIONS, *METHOD_OPTIONS)}
    return plan(inputs.matrix, inputs.vector, **options | overrides)
