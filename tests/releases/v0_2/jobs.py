"""The jobs whose shots, records and values version 0.2 wrote to jobs.json and records/."""

from qiskit.quantum_info import SparsePauliOp

from tests.releases.v0_1.plans import uniform

JOBS = {
    "sparse qpe": (0, {"norm": True}),
    "wide sparse": (0, {"observables": SparsePauliOp(["ZI", "XX", "IY"], [1, 0.5, -0.25])}),
    "banded periodic": (0, {"norm": True, "overlap": uniform(3)}),
    "dalzell": (0, {"norm": True, "x": True}),
    "scaled columns": (0, {"x": True, "overlap": [1, -1]}),
    "scaled columns dalzell": (0, {"x": True}),
    "fixed rows": (0, {"norm": True}),
    "tall": (0, {"x": True, "observables": [[0, 1], [1, 0]]}),
    "solution norm general": (0, {"norm": True}),
    "with b, preconditioned": (1, {"x": True}),
    "with a far b, and back": (2, {"norm": True}),
    "ladder dalzell": (0, {"norm": True}),
}
"""For some of `plans.calls`: which of its plans was run, and the options of `experiment`."""

COMMAND = ["--epsilon", "0.1", "--method", "qsp", "--x", "--observable", "XZ", "--json"]
"""The options of `vtaa run`, for the TRIDIAGONAL of 0.1 on FakeManilaV2."""
