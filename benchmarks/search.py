"""Today's search beside that of version 0.2, which is kept to read its jobs."""

import gc
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

import vtaa_qiskit as vq
from vtaa_qiskit.releases import v0_2

from .choosing import seeded_call
from .harness import public_system, table

_PUBLIC = (
    *("full_symmetric", "cage3", "cage5", "Trefethen_20", "west0067", "LFAT5", "young1c", "g20"),
    *("cavity64", "cavity256", "cavity1024", "heleshaw256", "ieee14_jacobian", "vlasov128"),
)
_CACHED = type(cache(len))


def _from_cold(work: Callable[[], Any]) -> tuple[Any, float]:
    """Its result and CPU seconds. The two searches share caches, which would favour the second."""
    for found in gc.get_objects():
        if type(found) is _CACHED and found.__module__.startswith("vtaa_qiskit"):
            found.cache_clear()
    start = time.process_time()
    return work(), time.process_time() - start


def _row(name: str, calls: Iterator[tuple[Any, dict[str, Any]]]) -> list[Any]:
    ratios, seconds = [], np.zeros(2)
    for system, options in calls:
        plan, now = _from_cold(partial(vq.plan, *system, **options))
        (then,), before = _from_cold(partial(v0_2.choices, plan._calls))
        seconds += now, before
        # The smallest plans have no CX at all.
        ratios.append(
            (1 + plan.cost().cx_per_success) / (1 + then.solver.tally.cx / then.planned.after[-1] ** 2)
        )
    return [
        f"{len(ratios)} {name}",
        f"{np.exp(np.log(ratios).mean()):.3f}",
        max(ratios),
        seconds[0] / seconds[1],
    ]


def measure() -> str:
    rows = [
        _row("seeded systems", (seeded_call(np.random.default_rng([3, seed]), seed) for seed in range(100)))
    ]
    if systems := list(filter(None, map(public_system, _PUBLIC))):
        rows.append(_row("public matrices", ((system, {"oracle": "scalable"}) for system in systems)))
    return table(["over 0.2's search", "CX per success: geometric mean", "most", "planning time"], rows)
