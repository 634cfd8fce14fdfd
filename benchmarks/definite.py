"""Definite systems at the edge of the walk: queries per success, and their growth with κ."""

from collections.abc import Callable

import numpy as np

import vtaa_qiskit as vq
from vtaa_qiskit.plots.canvas import BLUE, GREEN, INK, VERMILION, dress, figure_class

from .harness import table
from .pictures import IMAGES
from .systems import diffusion, named_system

DALZELL_CALLS_PER_KAPPA = 5.6
QUBITS = range(4, 15, 2)


def _rough(size: int) -> np.ndarray:
    return -np.diff(np.pad(np.random.default_rng(0).normal(size=size), 1), 2)


RIGHT_SIDES: dict[str, tuple[Callable[[int], np.ndarray], str, str]] = {
    "rough b = A·(random)": (_rough, VERMILION, "^"),
    "point source at one end": (lambda size: np.eye(1, size)[0], BLUE, "o"),
    "smooth b (all ones)": (np.ones, GREEN, "s"),
}


def _costs() -> str:
    poisson = named_system("P64")[0]
    systems = {
        "P64": named_system("P64"),
        "P64, rough b": (poisson, _rough(64)),
        "D64, b all ones": (diffusion(64), np.ones(64)),
        "P64 − 0.002 (not dominant)": (poisson - 0.002 * np.eye(64), np.eye(64)[0]),
        "P64 − 0.1 (indefinite)": (poisson - 0.1 * np.eye(64), np.eye(64)[0]),
    }
    rows = []
    for name, system in systems.items():
        plan = vq.plan(*system, oracle="scalable", minimise="queries")
        calls = plan.cost().queries_per_success
        rows.append([name, plan.kappa, plan.stages, calls / plan.kappa, calls / plan.kappa**0.5])
    return table(["system", "κ", "stages", "queries / κ", "queries / √κ"], rows)


def _growth() -> str:
    """Also redraws the picture."""
    figure = figure_class()(figsize=(8, 5), layout="constrained")
    axes, rows = figure.subplots(), []
    for name, (make, colour, marker) in RIGHT_SIDES.items():
        plans = [vq.plan(vq.Poisson(n), make(2**n), method="qsp") for n in QUBITS]
        kappas, calls = np.array([(plan.kappa, plan.cost().queries_per_success) for plan in plans]).T
        exponent = float(np.polyfit(np.log(kappas), np.log(calls), 1)[0])
        axes.plot(kappas, calls, color=colour, marker=marker, label=f"{name}: $κ^{{{exponent:.2f}}}$")
        rows.append([name, exponent, *(calls / kappas)[[0, -1]]])
    axes.plot(kappas, DALZELL_CALLS_PER_KAPPA * kappas, "--", color=INK, label="Dalzell's method: 5.6κ")
    axes.set(xscale="log", yscale="log", xlabel="condition number κ")
    dress(axes, "Poisson's equation in one dimension, at ε = 0.01", "queries per success")
    axes.legend(loc="upper left", frameon=False)
    figure.savefig(IMAGES / "definite.png", dpi=90, metadata={"Software": None})
    ends = [f"queries / κ at κ = {kappa:.2g}" for kappa in kappas[[0, -1]]]
    return table(["b", "fitted exponent of κ", *ends], rows)


def measure() -> str:
    return "\n\n".join([_costs(), _growth()])
