"""Cost against κ, for each method."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..methods import METHODS
from ..planning.options import read_epsilon
from ..plans.solving import plan
from ..problem.arrays import finite_array, one_of
from ..problem.forms import MatrixLike
from ..problem.vector import VectorLike
from ..progress import working
from .canvas import BLUE, GREEN, INK, ORANGE, PURPLE, VERMILION, dress, figure_class

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LOOKS = ((BLUE, "o"), (GREEN, "s"), (VERMILION, "^"), (PURPLE, "D"), (ORANGE, "v"))
_FLAT_SIZE = 64


def cost_against_kappa(
    kappas: Sequence[float] | np.ndarray = (10, 100, 1000),
    methods: str | Sequence[str] = ("qsp", "qpe", "ambainis", "hhl"),
    epsilon: float = 0.01,
    system: Callable[[float], tuple[MatrixLike, VectorLike]] | None = None,
) -> Figure:
    """Queries per success against κ, beside one-stage qsp, which is ordinary amplification.

    Args:
        kappas: The condition numbers to plan for, each above 1.
        methods: One curve for each. "dalzell" takes no dense oracle, so beside it all take a scalable one.
        epsilon: The relative error allowed in x.
        system: A function from κ to (A, b). Points stand at the κ that A really has. By default A is
            diag(geomspace(1/κ, 1, 64)) and b is its diagonal, so that every scale weighs alike in x.
            Where A is too large for b's weights to be found, the curve is dotted and marked as a guess.
    """
    wanted, names, epsilon = _read_kappas(kappas), _read_methods(methods), read_epsilon(epsilon)
    figure = figure_class()(figsize=(8, 5), layout="constrained")
    systems = [_make_system(_flat_system if system is None else system, kappa) for kappa in wanted]
    axes = figure.subplots()
    known = [*METHODS, "auto"]
    curves = [(name, name, None, *_LOOKS[known.index(name) % len(_LOOKS)]) for name in names]
    # The curves are against A's own κ, which preconditioning would take out of the cost.
    alike: dict[str, Any] = {"minimise": "queries", "precondition": "none"}
    if not all(METHODS[name].takes_evolutions for name in names if name in METHODS):
        alike["oracle"] = "scalable"
    with working("Planning for each κ"):
        for label, method, stages, colour, marker in [*curves, ("qsp, one stage", "qsp", 1, INK, "x")]:
            plans = [plan(A, b, epsilon, method, stages=stages, **alike) for A, b in systems]
            found, costs = np.array(sorted((made.kappa, made.cost().queries_per_success) for made in plans)).T
            is_guess = any(made.probability_basis == "assumed" for made in plans)
            label += " (a guess: success is assumed)" if is_guess else _growth(found, costs)
            style = ":" if is_guess else "--" if stages else "-"
            axes.plot(found, costs, style, color=colour, marker=marker, label=label)
    axes.set(xscale="log", yscale="log", xlabel="condition number κ")
    dress(axes, f"Cost against κ, at ε = {epsilon:g}", "queries per success")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def _growth(kappas: np.ndarray, costs: np.ndarray) -> str:
    if kappas[-1] < 1.1 * kappas[0] or not np.all(np.isfinite(costs) & (costs > 0)):
        return ""
    return rf": $\kappa^{{{np.polyfit(np.log(kappas), np.log(costs), 1)[0]:.2f}}}$"


def _flat_system(kappa: float) -> tuple[np.ndarray, np.ndarray]:
    eigenvalues = np.geomspace(1 / kappa, 1, _FLAT_SIZE)
    return np.diag(eigenvalues), eigenvalues


def _make_system(system: Any, kappa: float) -> tuple[Any, Any]:
    pair = system(kappa) if callable(system) else None
    if not isinstance(pair, tuple) or len(pair) != 2:
        raise InputError("system must be a function that takes kappa and returns the pair (A, b).")
    return pair


def _read_kappas(kappas: Any) -> list[float]:
    values = finite_array("kappas", kappas)
    if values.ndim != 1 or not len(values) or np.iscomplexobj(values) or values.min() <= 1:
        raise InputError("kappas must be a list of one or more condition numbers, each above 1.")
    return np.unique(values).tolist()


def _read_methods(methods: Any) -> list[str]:
    names = methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
    return list(dict.fromkeys(one_of("Each of methods", name, ("auto", *METHODS)) for name in names))
