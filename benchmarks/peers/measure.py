"""Run each peer on each system, one subprocess for each case."""

import subprocess
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.peers.environments import QLS, QRISP, Environment, PeerError
from benchmarks.peers.result import PeerResult, Status
from benchmarks.peers.scoring import score
from benchmarks.peers.workers.distance import distance_up_to_phase
from benchmarks.systems import named_system

SYSTEMS = ("S1", "S2", "S3", "P4", "P8", "P16")
TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Peer:
    name: str
    environment: Environment
    worker: str
    method: str
    oracle: str


PEERS = (
    Peer("HHL, dense", QLS, "hhl_worker.py", "hhl", "dense"),
    Peer("HHL, Toeplitz", QLS, "hhl_worker.py", "hhl", "toeplitz"),
    Peer("Qrisp Dalzell, Pauli", QRISP, "qrisp_worker.py", "dalzell", "pauli"),
    Peer("Qrisp Dalzell, banded", QRISP, "qrisp_worker.py", "dalzell", "banded"),
    Peer("Qrisp QSVT, Pauli", QRISP, "qrisp_worker.py", "qsvt", "pauli"),
)


def measure_peers(
    names: Iterable[str] = SYSTEMS, epsilon: float = 0.01, *, time_limit: float = TIME_LIMIT
) -> list[PeerResult]:
    """Measure every peer on the named systems, at the target error `epsilon`.

    A peer has `time_limit` seconds to build each circuit. One that overruns, fails or cannot be installed
    gives a result with that status, and the others go on.
    """
    return list(iterate_measurements(names, epsilon, time_limit=time_limit))


def iterate_measurements(names: Iterable[str], epsilon: float, *, time_limit: float) -> Iterator[PeerResult]:
    """Yield the results of `measure_peers` as they are ready."""
    if not 0 < epsilon < 1:
        raise ValueError(f"epsilon must lie between 0 and 1, not {epsilon}")
    # A misspelt name should fail now, not after minutes of installing.
    systems = {name: named_system(name) for name in names}
    for peer in PEERS:
        try:
            peer.environment.install_if_incomplete()
        except PeerError as error:
            yield from (
                PeerResult(peer.name, name, "failed", 0.0, f"not installed: {error}") for name in systems
            )
            continue
        for name, (matrix, b) in systems.items():
            yield _measure_case(peer, name, matrix, b, epsilon, time_limit)


def _measure_case(
    peer: Peer, system: str, matrix: np.ndarray, b: np.ndarray, epsilon: float, time_limit: float
) -> PeerResult:
    start = time.perf_counter()

    def result(status: Status, note: str, **figures: Any) -> PeerResult:
        return PeerResult(peer.name, system, status, time.perf_counter() - start, note, **figures)

    try:
        scored = score(run_worker(peer, matrix, b, epsilon, time_limit), len(b))
    except subprocess.TimeoutExpired:
        return result("timed out", f"no circuit after {time_limit:g} s")
    except PeerError as failure:
        return result("failed", str(failure))
    error = distance_up_to_phase(scored.amplitudes, np.linalg.solve(matrix, b))
    return result(
        "ok",
        scored.note,
        cx=scored.cx,
        success_probability=float(np.linalg.norm(scored.amplitudes) ** 2),
        error=error,
        met_target=error <= epsilon,
        qubits=scored.qubits,
        block_encoding_calls=scored.block_encoding_calls,
        b_preparations=scored.b_preparations,
    )


def run_worker(
    peer: Peer, matrix: np.ndarray, b: np.ndarray, epsilon: float, time_limit: float
) -> dict[str, Any]:
    case = {
        "method": peer.method,
        "oracle": peer.oracle,
        "matrix": matrix.tolist(),
        "b": b.tolist(),
        "epsilon": epsilon,
    }
    return peer.environment.ask(peer.worker, case, time_limit)
