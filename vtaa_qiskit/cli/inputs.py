"""From the command line's files and options to a plan."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..errors import InputError, VtaaWarning
from ..files.reading import dense, read, read_and_warn, split_system
from ..files.request import Array, Request
from ..files.source import STANDARD_INPUT
from ..plans.plan import Plan
from ..plans.solving import plan
from ..progress import working

_SOLVER_OPTIONS = ("method", "kappa", "stages", "oracle", "minimise", "max_qubits", "solution_norm")
_OPTIONS_IF_GIVEN = ("precondition", "least_squares")
METHOD_OPTIONS = ("votes", "precision", "shifts")

_Planned = TypeVar("_Planned")


class Inputs(NamedTuple):
    matrix: Any
    vector: np.ndarray
    """b, or its first column."""
    notes: list[str]
    guesses: tuple[str, ...] = ()
    """Those of the notes that say how a file was understood."""
    more_vectors: tuple[np.ndarray, ...] = ()


def read_inputs(args: Namespace) -> Inputs:
    has_own_b = args.vector is not None or args.vector_name is not None
    if args.augmented and has_own_b:
        raise InputError("--augmented takes b from a column of MATRIX. Give no other b.")
    if [vars(args).get(name) for name in ("matrix", "vector", "c", "weights", "overlap")].count(
        STANDARD_INPUT
    ) > 1:
        raise InputError(
            "Only one file can be -. If it holds both A and b, use --augmented or --vector-name."
        )
    request = Request(
        "matrix", args.matrix_name, any_shape=bool(args.least_squares), augmented=args.augmented
    )
    with working("Reading"):
        matrix = read(args.matrix, request)
        guesses, notes = request.notes, []
        if request.augmented:
            matrix, vector = split_system(matrix, request)
            if not args.augmented:
                fate = "is left out, as another b is given" if has_own_b else "is used"
                guesses.append(f"The table marks a column as b. It {fate}.")
        if not args.least_squares:
            _check_square(matrix, request)
        if has_own_b:
            vector, *more = _read_columns(args, matrix.shape[0], guesses)
        elif not request.augmented:
            vector, notes = np.ones(matrix.shape[0]), ["No vector was given, so b is all ones."]
    if vars(args).get("backend"):  # Its notes are printed only once the job has been paid for.
        for guess in guesses:
            warnings.warn(guess, VtaaWarning, stacklevel=1)
    return Inputs(matrix, vector, [*guesses, *notes], tuple(guesses), tuple(more) if has_own_b else ())


def _check_square(matrix: Array, request: Request) -> None:
    rows, columns = matrix.shape
    if rows != columns:
        may_hold_b = columns == rows + 1 and not request.augmented
        hint = ["If its last column is b, use --augmented."] * may_hold_b
        way_out = "For the x that fits best, use --least-squares."
        raise InputError(
            " ".join([f"A is {rows:,} × {columns:,}, not square.", *hint, way_out, *request.notes])
        )


def _read_columns(args: Namespace, length: int, guesses: list[str]) -> list[np.ndarray]:
    path = args.matrix if args.vector is None else args.vector
    request = Request("vector", args.vector_name, length, any_shape=args.command == "solve")
    array = dense(read(path, request))
    guesses += request.notes
    if min(array.shape) == 1:
        return [array.ravel()]
    if len(array) != length:
        raise InputError(
            f"{path}: b is {array.shape[0]:,} × {array.shape[1]:,}, and A has {length:,} rows. "
            "Give a vector of that length, or one in each column."
        )
    return list(np.ascontiguousarray(array.T))


def plan_inputs(inputs: Inputs, args: Namespace, **overrides: Any) -> Plan:
    options = {name: getattr(args, name) for name in ("epsilon", "schedule", "seed", *METHOD_OPTIONS)}
    return solve_with(plan, inputs, args, **options | overrides)


def solve_with(planner: Callable[..., _Planned], inputs: Inputs, args: Namespace, **more: Any) -> _Planned:
    """Call `plan` or `functional` with A, b and the options that they share."""
    options = {name: getattr(args, name) for name in _SOLVER_OPTIONS}
    options |= {name: value for name in _OPTIONS_IF_GIVEN if (value := getattr(args, name)) is not None}
    if args.weights is not None:
        options["weights"] = _weights(args.weights)
    try:
        return planner(inputs.matrix, inputs.vector, **options | more)
    except InputError as error:  # A wrong guess may be its cause.
        error.args = (" ".join([str(error), *inputs.guesses]),)
        raise


def _weights(text: str) -> str | tuple[np.ndarray, np.ndarray]:
    if text == "assumed":
        return text
    table = read_and_warn(text, Request("matrix", any_shape=True))
    if table.shape[1] != 2:
        raise InputError(
            f"{text}: --weights needs two columns, an eigenvalue and b's weight on it, not {table.shape[1]}."
        )
    eigenvalues, weights = dense(table).T
    return eigenvalues, weights
