"""The options of `plan`, each checked before any work is done."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import limits
from ..amplification.choices import Schedule, read_schedule
from ..amplification.sampling import Sampling
from ..backends.device import target_of
from ..backends.noise import cx_hazard
from ..errors import InputError
from ..methods import METHODS
from ..methods.base import Method
from ..oracles import ORACLES
from ..problem.arrays import one_of, real_number, whole_number
from ..problem.matrix import Matrix
from ..problem.vector import Vector
from ..spectra.multiplied import MultipliedSpectrum
from .knowledge import Found, Given, Knowledge, Sampled
from .known_norm import Promised
from .objectives import OBJECTIVES, Goal
from .outlook import WeightsLike


@dataclass(frozen=True)
class Options:
    epsilon: float
    methods: list[type[Method]]
    method_options: dict[str, Any]
    kappa: float | None
    stages: int | None
    oracle: str
    seed: int | None
    goal: Goal
    knowledge: Knowledge
    may_precondition: bool
    least_squares: bool
    max_qubits: int | None


@dataclass(frozen=True)
class Call:
    """What a user asked for."""

    matrix: Matrix
    rhs: Vector
    options: Options
    multiplied: type[MultipliedSpectrum] = MultipliedSpectrum
    """How a matrix is analysed that is too large to diagonalise."""


def read_options(
    *,
    epsilon: object,
    method: str,
    kappa: object,
    oracle: object,
    minimise: str | None,
    max_qubits: object,
    knowledge: Knowledge,
    stages: object = None,
    schedule: object = "tuned",
    seed: object = 0,
    backend: object = None,
    precondition: object = "auto",
    least_squares: object = False,
    method_options: Mapping[str, object] | None = None,
) -> Options:
    for_method = {name: value for name, value in (method_options or {}).items() if value is not None}
    least_squares, rounds = read_flag("least_squares", least_squares), read_schedule(schedule)
    is_staged = stages is not None or rounds != "tuned"
    widest = None if max_qubits is None else whole_number("max_qubits", max_qubits, 1)
    return Options(
        epsilon=read_epsilon(epsilon),
        methods=read_methods(method, for_method, least_squares=least_squares, is_staged=is_staged),
        method_options=for_method,
        kappa=None if kappa is None else real_number("kappa", kappa),
        stages=None if stages is None else whole_number("stages", stages, 1),
        oracle=one_of("oracle", oracle, ("auto", "scalable", *ORACLES)),
        seed=None if seed is None else whole_number("seed", seed, 0),
        goal=read_goal(method, minimise, rounds, backend, widest),
        knowledge=knowledge,
        may_precondition=one_of("precondition", precondition, ("auto", "none")) == "auto",
        least_squares=least_squares,
        max_qubits=widest,
    )


def read_knowledge(solution_norm: object, weights: WeightsLike | None, sampler: object = None) -> Knowledge:
    if (norm := read_solution_norm(solution_norm)) is not None:
        for name, rival in (("weights", weights), ("sampler", sampler)):
            if rival is not None:
                raise InputError(f"solution_norm and {name} are two ways to set the schedule. Give only one.")
        return Promised(norm)
    if weights is None and sampler is None:
        return Found()
    is_assumed = isinstance(weights, str) and weights == "assumed"
    told = Knowledge() if weights is None or is_assumed else Given(weights)
    return told if sampler is None else Sampled(Sampling(sampler), told)


def read_solution_norm(solution_norm: object) -> float | None:
    if solution_norm is None:
        return None
    value = real_number("solution_norm", solution_norm)
    if not value > 0:
        raise InputError(f"solution_norm is ‖A⁻¹b‖, so it must be above 0, not {value:g}.")
    return value


def read_epsilon(epsilon: Any) -> float:
    value = real_number("epsilon", epsilon)
    if not limits.MIN_EPSILON <= value < 1:
        raise InputError(
            f"epsilon is the relative error of x. It must be at least {limits.MIN_EPSILON:g} and below 1, "
            f"not {value:g}."
        )
    return value


def read_flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def read_methods(
    method: Any, options: dict[str, Any], *, least_squares: bool, is_staged: bool
) -> list[type[Method]]:
    """The methods to search, each of which takes all of `options`."""
    name = one_of("method", method, ("auto", *METHODS))
    methods = [kind for kind in METHODS.values() if kind.name == name]
    methods = methods or [
        kind for kind in METHODS.values() if kind.competes and (kind.has_stages or not is_staged)
    ]
    for option in options:
        if not all(option in kind.options for kind in methods):
            takers = [f"method={kind.name!r}" for kind in METHODS.values() if option in kind.options]
            raise InputError(
                f"{option} is not an option of method={name!r}. It belongs to {' and '.join(takers)}."
            )
    able = [kind for kind in methods if kind.ignores_kernel or not least_squares]
    if not able:
        raise InputError(
            f"method={name!r} does not do least squares: it would let b's part outside the range into x. Use "
            "method='qsp' or 'qpe'."
        )
    return able


def read_goal(
    method: str, minimise: str | None, schedule: Schedule, backend: Any, max_qubits: int | None
) -> Goal:
    target = target_of(backend)
    hazard = cx_hazard(target)
    usual = "cx" if method == "auto" or hazard else "queries"
    minimise = one_of("minimise", minimise or usual, tuple(OBJECTIVES))
    if hazard and minimise != "cx":
        raise InputError("On a noisy backend it is the CX gates that count. Leave out minimise or backend.")
    most_qubits = min(getattr(target, "num_qubits", None) or math.inf, max_qubits or math.inf)
    return Goal(OBJECTIVES[minimise], schedule, hazard, most_qubits)
