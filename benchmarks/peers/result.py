"""What one peer achieved on one system."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["ok", "timed out", "failed"]


@dataclass(frozen=True)
class PeerResult:
    """One measurement. Counts are per run, and figures are None unless `status` is "ok".

    `error` is the distance between the normalised output and the normalised solution, up to a phase.
    `block_encoding_calls` and `b_preparations` include inverses, and are counted for Qrisp only.
    `seconds` is the wall time of building, counting and simulating. `note` says how the figures were
    obtained, or why there are none.
    """

    solver: str
    system: str
    status: Status
    seconds: float
    note: str
    cx: int | None = None
    success_probability: float | None = None
    error: float | None = None
    met_target: bool = False
    qubits: int | None = None
    block_encoding_calls: int | None = None
    b_preparations: int | None = None

    @property
    def cx_per_success(self) -> float | None:
        """The expected CX count when runs are repeated until one succeeds."""
        return self._per_success(self.cx)

    @property
    def block_encoding_calls_per_success(self) -> float | None:
        return self._per_success(self.block_encoding_calls)

    @property
    def b_preparations_per_success(self) -> float | None:
        return self._per_success(self.b_preparations)

    def _per_success(self, per_run: int | None) -> float | None:
        if per_run is None or not self.success_probability:
            return None
        return per_run / self.success_probability
