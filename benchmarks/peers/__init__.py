"""Measure other quantum linear solvers on the named systems.

Each peer needs an older Qiskit than ours, so it builds its circuit in an environment of its own and hands
back a list of standard gates. Every list is then transpiled and simulated here, in the same way. A peer is
given the target error and the exact spectrum, and runs once, without amplitude amplification: its cost per
success is its cost per run divided by its success probability.

The oracles are described in `workers/hhl_worker.py` and `workers/qrisp_worker.py`, and the counting in
`scoring.py`.
"""

from benchmarks.peers.measure import measure_peers
from benchmarks.peers.result import PeerResult

__all__ = ["PeerResult", "measure_peers"]
