"""Queries per success, over κ."""

import vtaa_qiskit as vq

from .harness import table
from .systems import named_system

COLUMNS = {
    "qpe, one stage": {"method": "qpe", "stages": 1},
    "qpe": {"method": "qpe"},
    "qsp, one stage": {"method": "qsp", "stages": 1},
    "qsp": {"method": "qsp"},
}


def measure() -> str:
    rows = []
    for name in ("P16", "P256", "F1e2", "F1e6"):
        plans = [vq.plan(*named_system(name), **options) for options in COLUMNS.values()]
        figures = [plan.cost().queries_per_success / plan.kappa for plan in plans]
        rows.append([name, plans[0].kappa, *figures])
    return table(["system", "κ", *COLUMNS], rows)
