"""One number from x: its bill beside that of plain shots, and how often the promise holds."""

import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import vtaa_qiskit as vq

from .harness import public_system, table

_RTOLS = (0.1, 0.03, 0.01, 0.003, 0.001)
_DRAWS = 1000


def _means() -> Iterator[tuple[str, Any, np.ndarray]]:
    yield "`Poisson(10, 2)`, b all ones", vq.Poisson(10, 2), np.ones(2**20)
    for name in ("cavity1024", "west0067"):
        if system := public_system(name):
            yield name, *system


def _by_shots(plan: vq.Plan, x: np.ndarray, rtol: float) -> float:
    """Queries to find |⟨c|x⟩| at 95% from the share of successes that land on c, without its sign or ‖x‖."""
    share = abs(x.mean()) ** 2 * len(x) / np.vdot(x, x).real
    return (1.96 / (2 * rtol)) ** 2 * (1 - share) / share * plan.cost().queries_per_success


def _bills() -> str:
    rows = []
    for name, matrix, b in _means():
        start = time.process_time()
        plan = vq.plan(matrix, b, oracle="scalable")
        middle = time.process_time()
        mean = vq.functional(matrix, b, np.full(len(b), 1 / len(b)))
        seconds = time.process_time() - middle
        bill, shots = mean.cost(), _by_shots(plan, plan.simulate("spectral").x, 0.01)
        solver = f"{mean.method}, {mean.stages} stage{'s' * (mean.stages > 1)}"
        rows.append([name, solver, len(bill.circuits), bill.queries, shots, seconds / (middle - start)])
    return table(
        ["the mean of x", "solver", "circuits", "queries", "by shots", "planning, over a plan's"], rows
    )


def _systems() -> Iterator[tuple[Any, np.ndarray, np.ndarray, dict[str, Any]]]:
    """Definite, indefinite, general and complex; a smooth or a rough b; c random or nearly orthogonal to x."""
    for seed in range(20):
        rng, size = np.random.default_rng([20, seed]), 8
        is_complex = seed % 5 == 4
        left, right = (
            np.linalg.qr(rng.normal(size=(size, size, 2)) @ [1, 1j if is_complex else 0])[0] for _ in "lr"
        )
        values = np.geomspace(1, 10 ** -rng.uniform(1, 3), size) * (-1.0) ** (
            np.arange(size) * (seed % 5 == 1)
        )
        matrix = left * values @ (right if seed % 5 > 2 else left).conj().T
        b = matrix @ rng.normal(size=size) if seed % 2 else rng.normal(size=size)
        x, c = np.linalg.solve(matrix, b), rng.normal(size=size)
        c = c - 0.999 * x * np.vdot(x, c) / np.vdot(x, x) if seed % 4 > 1 else c
        yield matrix, b, c, {"method": ("auto", "qsp", "dalzell")[seed % 3], "oracle": "sparse"}


def _coverage() -> str:
    kept, covered, widths = [], [], []
    for matrix, b, c, options in _systems():
        functional, truth = vq.functional(matrix, b, c, **options), np.vdot(c, np.linalg.solve(matrix, b))
        with warnings.catch_warnings(action="ignore", category=vq.VtaaWarning):
            results = [functional.simulate("spectral", seed) for seed in range(_DRAWS)]
        misses = np.abs([result.value - truth for result in results])
        errors = np.array([result.error for result in results])
        kept.append(np.mean(misses <= 0.01 * abs(truth)))
        covered.append(np.mean(misses <= errors))
        widths.append(np.median(errors) / (0.01 * abs(truth)))
    return (
        f"Over {_DRAWS:,} draws for each of {len(kept)} seeded systems, the promise held in {min(kept):.1%} of the "
        f"draws or more, and `error` covered the truth in {min(covered):.1%} or more. The median `error` was "
        f"{min(widths):.2f} to {max(widths):.2f} of the tolerance."
    )


def _growth() -> tuple[list[float], list[float]]:
    """The queries at each rtol, and those by shots, for a point source on 32×32 points."""
    matrix, b = vq.Poisson(5, 2), np.eye(1024)[16 * 33]
    x = vq.solve(matrix, b, engine="spectral").x
    ours = [vq.functional(matrix, b, np.full(1024, 1 / 1024), rtol).cost().queries for rtol in _RTOLS]
    return ours, [_by_shots(vq.plan(matrix, b, rtol), x, rtol) for rtol in _RTOLS]


def _exponent(costs: list[float]) -> float:
    return -float(np.polyfit(np.log(_RTOLS), np.log(costs), 1)[0])


def draw(path: Path) -> list[float]:
    """Saves the plot, and returns the two fitted exponents."""
    from matplotlib.figure import Figure

    figure, exponents = Figure(figsize=(6.4, 3.8), layout="constrained"), []
    axes = figure.subplots()
    for label, costs, marker in zip(
        ("vq.functional", "shots, without sign or norm"), _growth(), "os", strict=True
    ):
        exponents.append(_exponent(costs))
        axes.loglog(_RTOLS, costs, marker=marker, label=f"{label}: 1/rtol to the power {exponents[-1]:.2f}")
    axes.invert_xaxis()
    axes.set(
        xlabel="rtol",
        ylabel="queries in all",
        title="The mean of x for a point source on 32×32 points, at 95%",
    )
    axes.legend(frameon=False)
    axes.grid(alpha=0.3)
    figure.savefig(path, dpi=110)
    return exponents


def measure() -> str:
    ours, shots = draw(Path(__file__).resolve().parent.parent / "docs" / "images" / "rtol.png")
    growth = f"The cost grows as 1/rtol to the power {ours:.2f}, and that of shots to the power {shots:.2f}."
    return f"{_bills()}\n\n{_coverage()}\n\n{growth}"
