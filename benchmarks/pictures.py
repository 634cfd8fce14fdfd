"""Redraws the pictures of docs/pictures.md."""

from pathlib import Path

import numpy as np

import vtaa_qiskit as vq
from benchmarks.systems import named_system

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def make() -> None:
    nested = vq.plan(*named_system("F1000"), method="qpe")
    poisson = vq.solve(vq.Poisson(4), np.sin(np.arange(16)), method="qsp", engine="spectral")
    figures = {
        "solution": vq.plots.solution(poisson),
        "stages": vq.plots.stages(nested),
        "levels": vq.plots.levels(nested),
        "circuit": vq.plots.circuit(nested),
        "kappa": vq.plots.cost_against_kappa(),
    }
    IMAGES.mkdir(exist_ok=True)
    for name, figure in figures.items():
        figure.savefig(IMAGES / f"{name}.png", dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    make()
