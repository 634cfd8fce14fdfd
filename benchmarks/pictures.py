"""Redraws the pictures of the README and of docs/pictures.md."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import vtaa_qiskit as vq
from vtaa_qiskit.methods import METHODS
from vtaa_qiskit.plots.canvas import BLUE, GREY, ORANGE, dress

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def _case() -> Figure:
    """All three are this package's circuits, on block encodings of the same matrices."""
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes, grids = figure.subplots(), [vq.Poisson(qubits) for qubits in range(3, 11)]
    curves = {"hhl": ("HHL", ORANGE), "dalzell": ("Dalzell's method", GREY), "qsp": ("variable-time", BLUE)}
    for method, (label, colour) in curves.items():
        plans = [vq.plan(grid, np.eye(grid.size)[0], method=method) for grid in grids]
        kappas, costs = np.array([(plan.kappa, plan.cost().queries_per_success) for plan in plans]).T
        axes.loglog(kappas, costs, "o-", color=colour, markersize=4)
        power = np.polyfit(np.log(kappas), np.log(costs), 1)[0]
        text = f"{label}: $κ^{{{power:.2f}}}$"
        axes.annotate(
            text, (kappas[-1], costs[-1]), (8, 0), textcoords="offset points", color=colour, va="center"
        )
    axes.set(xlabel="condition number κ")
    dress(axes, "Poisson's equation with a point source, at ε = 0.01", "queries per success")
    return figure


def _indefinite(kappa: float) -> tuple[np.ndarray, np.ndarray]:
    eigenvalues = np.geomspace(1 / kappa, 1, 64) * (-1) ** np.arange(64)
    return np.diag(eigenvalues), eigenvalues


def make() -> None:
    grid = vq.Poisson(6)
    nested = vq.plan(grid, np.eye(grid.size)[0])
    poisson = vq.solve(vq.Poisson(4), np.sin(np.arange(16)), engine="spectral")
    figures = {
        "case": _case(),
        "solution": vq.plots.solution(poisson),
        "stages": vq.plots.stages(nested),
        "levels": vq.plots.levels(nested),
        "circuit": vq.plots.circuit(nested),
        "kappa": vq.plots.cost_against_kappa(methods=list(METHODS), system=_indefinite),
    }
    IMAGES.mkdir(exist_ok=True)
    for name, figure in figures.items():
        figure.savefig(IMAGES / f"{name}.png", dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    make()
