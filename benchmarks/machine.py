"""Where the figures were measured."""

import os
import platform
from importlib.metadata import version


def measure() -> str:
    packages = ", ".join(f"{name} {version(name)}" for name in ("qiskit", "qiskit-aer", "numpy", "scipy"))
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"Measured on {len(os.sched_getaffinity(0))} {platform.machine()} cores with {memory:.0f} GiB, under Python "
        f"{platform.python_version()}, {packages}."
    )
