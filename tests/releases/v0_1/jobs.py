"""The calls whose shots, and the values read from them, version 0.1 wrote to jobs.json."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult
from qiskit.quantum_info import SparsePauliOp

import vtaa_qiskit as vq

TRIDIAGONAL = np.eye(4) - 0.309 * (np.eye(4, k=1) + np.eye(4, k=-1))
COMMAND = ["--epsilon", "0.1", "--x", "--observable", "XZ", "--json"]
"""The options of `vtaa run`, for TRIDIAGONAL on FakeManilaV2."""


def cases():
    """A name, A and b, the options of `plan`, and those of `experiment`."""
    plus = QuantumCircuit(2)
    plus.h([0, 1])
    energy = SparsePauliOp(["ZI", "XX", "IY"], [1, 0.5, -0.25])
    skew = np.array([[1, 0.3j, 0], [0.1, -0.6, 0.2], [0, 0.2, 0.9]]), [1, 2j, -1]
    graded = np.diag([1, 0.5, 0.2, 0.04]), [1, 1, 0.3, 0.05]
    band = vq.Toeplitz(2, {0: 3, 1: -1, -1: -0.5}), [1, 0, 0, 2]
    pauli = SparsePauliOp(["II", "XI", "ZZ"], [2, 0.5, -0.7]), plus
    yield "dense", ([[1.0, 0.3], [0.3, -0.5]], [1.0, 2.0]), {"epsilon": 0.05}, {"x": True}
    yield "dense complex", skew, {"epsilon": 0.1, "method": "qsp"}, {"x": True, "overlap": [1, -1, 1j]}
    yield "dense qsp nested", graded, {"epsilon": 0.1, "stages": 3, "schedule": [1, 1, 0, 1]}, {"norm": True}
    yield "dense qpe nested", graded, {"epsilon": 0.2, "method": "qpe", "schedule": "paper"}, {"norm": True}
    yield "dense qpe", (TRIDIAGONAL, np.eye(4)[0]), {"epsilon": 0.1, "method": "qpe"}, {"observables": energy}
    yield "banded", (vq.Poisson(2), np.ones(4)), {"epsilon": 0.1}, {"x": True, "overlap": plus}
    yield "banded qsp", band, {"method": "qsp", "stages": 2}, {"norm": True, "observables": energy}
    yield "banded qpe", band, {"epsilon": 0.3, "method": "qpe"}, {"norm": True}
    yield "pauli", pauli, {}, {"x": True, "observables": energy, "overlap": [1, 0, 0, 1]}
    yield "pauli qpe", pauli, {"epsilon": 0.3, "method": "qpe"}, {"norm": True}
    yield "device", (TRIDIAGONAL, np.eye(4)[0]), {"epsilon": 0.05, "backend": "fake_manila"}, {"x": True}
    yield "device banded", band, {"epsilon": 0.1, "backend": "fake_fez"}, {"norm": True}
    indefinite = SparsePauliOp(["XI", "ZZ", "IX"], [1, 0.7, 0.4]), [1, 2, 3, 4]
    yield "another method", indefinite, {"epsilon": 1e-4}, {"x": True}


def values(measurement, wanted):
    """Every number that a measurement gives, as lists of floats."""
    names = ["probabilities", "probability_intervals", "success_interval", "error_bound"]
    names += ["norm"] * ("norm" in wanted) + ["x", "x_errors", "norm"] * ("x" in wanted)
    found = {name: getattr(measurement, name) for name in names + ["overlap"] * ("overlap" in wanted)}
    if "observables" in wanted:
        found["expectation"] = measurement.expectation(wanted["observables"])
    return {name: np.array(value, complex).ravel().view(float).tolist() for name, value in found.items()}


def result_of(stored):
    """A sampler's result, from each register's width and its shots in hexadecimal."""
    return PrimitiveResult(
        SamplerPubResult(DataBin(**{name: BitArray.from_samples([int(s, 16) for s in shots.split()], width)}))
        for name, (width, shots) in stored.items()
    )
