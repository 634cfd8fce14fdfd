"""Calls whose plans' digests, in digests.json, were recorded with version 0.2."""

from dataclasses import dataclass, field

import numpy as np
import scipy.sparse
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer.primitives import SamplerV2
from scipy.sparse.linalg import aslinearoperator

import vtaa_qiskit as vq
from tests.oracles.examples import commuting_sum, evolution_of, ising, two_unitary_encoding
from tests.releases.v0_1.plans import uniform
from tests.support import KINDS, poisson, random_system


@dataclass
class Call:
    """`plan`, followed by `with_b` for each (b, solution_norm) of `later`. Or else `ladder`."""

    system: tuple
    options: dict
    later: list = field(default_factory=list)
    is_ladder: bool = False

    def plans(self):
        """Those that a user may have run."""
        if self.is_ladder:
            return list(vq.ladder(*self.system, **self.options).plans)
        made = [vq.plan(*self.system, **self.options)]
        for b, norm in self.later:
            made.append(made[-1].with_b(b, solution_norm=norm))
        return made


def plan(matrix, b, *later, **options):
    return Call((matrix, b), options, [each if isinstance(each, tuple) else (each, None) for each in later])


def ladder(matrix, b, **options):
    return Call((matrix, b), options, is_ladder=True)


def band(size, below, on, above):
    return scipy.sparse.diags_array([below, on, above], offsets=[-1, 0, 1], shape=(size, size), dtype=float)


def bump(num_qubits):
    return np.exp(-(np.linspace(-2, 3, 2**num_qubits) ** 2))


def norm_of_x(matrix, b):
    return float(f"{np.linalg.norm(np.linalg.solve(matrix, b)):.2g}")


LINE, FIRST = poisson(8)
GRADED = np.diag([1, 0.5, 0.2, 0.04]), [1, 1, 0.3, 0.05]
INDEFINITE = random_system("indefinite", 4, 12, 3)
GENERAL = random_system("general", 3, 6, 5)
SKEW_BAND = vq.Toeplitz(3, {-1: -1, 0: 3, 2: 0.5j})
FIXED_ENDS = np.vstack([np.eye(8)[0], 49 * LINE[1:-1], np.eye(8)[-1]])
UNEVEN_ROWS = np.geomspace(1, 300, 4)[:, None] * band(4, -0.7, 3, -1).toarray()
UNEVEN_COLUMNS = np.array([[1, 0.9], [0.8, -1]]) * [1, 12]
SLIGHTLY_SKEW = poisson(6)[0] + 1e-7 * np.eye(6, k=1)
TALL = np.array([[1, 0.2], [0.1, -0.8], [0.3, 0.4], [0, 0.2], [0.2, 0]])
FREE_ENDS = poisson(6)[0] - np.diag([1.0, 0, 0, 0, 0, 1])


def _oracles():
    for seed, kind in enumerate(KINDS):
        system = random_system(kind, 2 + seed % 4, 3 + 4 * seed, seed)
        yield f"dense {kind}", plan(*system, method=("auto", "qsp", "qpe")[seed % 3])
    yield "sparse definite", plan(scipy.sparse.csr_array(poisson(6)[0]), np.ones(6), oracle="sparse")
    yield "sparse indefinite", plan(*INDEFINITE, oracle="sparse")
    yield "sparse complex", plan(*random_system("complex", 3, 4, 2), oracle="sparse", method="qsp")
    yield "sparse qpe", plan(*GRADED, oracle="sparse", method="qpe", epsilon=0.1, precondition="none")
    yield "scalable", plan(*GENERAL, oracle="scalable")
    yield "scalable for queries", plan(LINE, FIRST, oracle="scalable", minimise="queries", epsilon=0.05)
    yield "banded", plan(SKEW_BAND, np.arange(8.0), epsilon=0.05)
    yield "banded periodic", plan(vq.Toeplitz(3, {-1: 1, 0: -2.5, 1: 1}, periodic=True), FIRST, method="qsp")
    yield "pauli", plan(ising(3, 4.0), uniform(3))
    yield "pauli indefinite", plan(SparsePauliOp(["XI", "ZZ", "IX"], [1, 0.7, 0.4]), [1, 2, 3, 4])
    yield "wide pauli", plan(SparsePauliOp(["I" * 11, "XZ" + "Y" * 9], [2, 0.5]), uniform(11))
    yield "trotter", plan(ising(2, 3.0), [1, 0, 0, 0], oracle="trotter", epsilon=0.1)
    yield "encoding", plan(vq.BlockEncoding(two_unitary_encoding(2)[0], 4, 1), np.ones(4))
    yield "evolution", plan(vq.Evolution(evolution_of(commuting_sum(2)), 2, 2.8), np.eye(4)[0])
    yield "linear operator", plan(aslinearoperator(poisson(4)[0]), np.ones(4), epsilon=0.1)


def _methods():
    yield "edge", plan(vq.Poisson(4), np.eye(16)[0])
    yield "edge of a grid", plan(vq.Poisson((2, 3)), np.ones(32), method="qsp", epsilon=1e-4)
    yield "dalzell", plan(*INDEFINITE, method="dalzell", oracle="pauli")
    yield "dalzell banded", plan(SKEW_BAND, np.ones(8), method="dalzell", epsilon=1e-5)
    yield "ambainis", plan(*poisson(2), method="ambainis", epsilon=0.3, seed=4)
    yield "hhl", plan(*poisson(2), method="hhl", epsilon=0.1)
    yield "fixed stages", plan(vq.Poisson(3), FIRST, stages=2)
    yield "given rounds", plan(*GRADED, stages=3, schedule=[1, 1, 0, 1], epsilon=0.1)
    yield "paper schedule", plan(LINE, FIRST, method="qsp", schedule="paper")
    yield "no rounds", plan(vq.Poisson(2), np.ones(4), schedule="none")
    yield "for a device", plan(*poisson(4), backend="fake_manila", epsilon=0.1)
    yield "banded for a device", plan(vq.Poisson(2), [1, 0, 0, 2], backend="fake_guadalupe", epsilon=0.1)


def _systems():
    yield "fixed rows", plan(FIXED_ENDS, np.arange(1.0, 9), oracle="sparse")
    yield (
        "fixed rows on a promise",
        plan(FIXED_ENDS, np.ones(8), oracle="sparse", kappa=400, weights="assumed"),
    )
    yield "scaled rows", plan(UNEVEN_ROWS, [1, 2, 30, 200], oracle="sparse")
    yield "scaled columns", plan(UNEVEN_COLUMNS, [1, -2], oracle="sparse", method="qsp")
    yield "scaled columns dalzell", plan(UNEVEN_COLUMNS, [1, -2], oracle="sparse", method="dalzell")
    yield "skew dropped", plan(SLIGHTLY_SKEW, np.ones(6), oracle="sparse")
    yield "not preconditioned", plan(UNEVEN_COLUMNS, [1, -2], oracle="sparse", precondition="none")
    yield "tall", plan(TALL, [1, 2, 0, -1, 0.5], least_squares=True)
    yield "wide sparse", plan(TALL[:3].T * [1, 1j, 1], [1, -2], least_squares=True, oracle="sparse")
    yield "singular", plan(FREE_ENDS, np.arange(6.0), least_squares=True, oracle="scalable", epsilon=0.05)
    varying = band(1030, -1, 4, -1) + scipy.sparse.diags_array(np.arange(1030) % 3 / 2)
    yield "1,030 rows", plan(varying, np.ones(1030), epsilon=0.1)
    yield "large grid", plan(vq.Poisson(6, 3), uniform(18), epsilon=0.05)
    yield "long band", plan(vq.Toeplitz(30, {-1: -1, 0: 5, 1: -1}), uniform(30), epsilon=0.1)
    yield "smooth b on 8 qubits", plan(vq.Poisson(4, 2), bump(8), epsilon=0.05)
    yield "smooth b on 12 qubits", plan(vq.Toeplitz(12, {-1: -1, 0: 3, 1: -1}), bump(12))


def _knowledge():
    yield "solution norm", plan(LINE, FIRST, oracle="banded", solution_norm=norm_of_x(LINE, FIRST))
    yield "solution norm general", plan(*GENERAL, oracle="sparse", solution_norm=norm_of_x(*GENERAL))
    yield "assumed", plan(vq.Poisson(3), np.ones(8), weights="assumed")
    yield "given", plan(SKEW_BAND, np.ones(8), weights=([2.0, 4.0], [1, 3]), kappa=4)
    yield "kappa", plan(*INDEFINITE, kappa=20, method="qsp")
    yield "sampler", plan(np.diag([1, 0.3]), [1, 0.4], epsilon=0.1, stages=1, sampler=SamplerV2(seed=7))


def _several_plans():
    rough = (-1.0) ** np.arange(8)
    yield "with a near b", plan(*INDEFINITE, INDEFINITE[1] + 0.1)
    yield "with a far b, and back", plan(vq.Poisson(3), np.ones(8), rough, np.arange(8.0))
    yield "with b, dalzell", plan(*GENERAL, [1, 0, 0], [0, 1, -1], oracle="sparse", method="dalzell")
    yield "with b, preconditioned", plan(UNEVEN_COLUMNS, [1, -2], [3, 1], oracle="sparse")
    yield "with b, least squares", plan(TALL, [1, 2, 0, -1, 0.5], TALL @ [1, 1], least_squares=True)
    told = {"oracle": "banded", "solution_norm": norm_of_x(LINE, FIRST), "epsilon": 0.1}
    yield "with b and its norm", plan(LINE, FIRST, (rough, norm_of_x(LINE, rough)), **told)
    yield "ladder", ladder(vq.Poisson(2), np.ones(4), epsilon=0.1)
    yield "ladder dalzell", ladder(*GENERAL, method="dalzell", epsilon=0.05)
    yield "ladder preconditioned", ladder(UNEVEN_ROWS, [1, 2, 30, 200], oracle="sparse", epsilon=0.1)


def calls():
    return dict(
        each for group in (_oracles, _methods, _systems, _knowledge, _several_plans) for each in group()
    )
