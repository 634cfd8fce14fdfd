"""The exact model of the unamplified circuit: one evaluation of each stage for each eigenvalue."""

from dataclasses import dataclass

import numpy as np

from .base import Design


@dataclass(frozen=True)
class Response:
    """Rows are stages or levels, and columns are eigenvalues."""

    running: np.ndarray
    """The probability of still running after each stage."""
    live: np.ndarray
    """The probability of being good or running after each stage, and of success after the final steps."""
    transfer: np.ndarray
    """The amplitude that reaches x: gain/λ, within the design's error."""

    def norms(self, weights: np.ndarray) -> list[float]:
        """The live amplitude of each level, for a b with these weights on the eigenvalues."""
        return list(np.sqrt(self.live @ weights))


def respond(design: Design, values: np.ndarray, *, from_gates: bool = False) -> Response:
    """The response to these eigenvalues or singular values of H."""
    modes = design.oracle.modes(values, design.step)
    reaching = np.ones(modes.phases.shape, dtype=complex)
    total, good = np.zeros_like(reaching), np.zeros(modes.phases.shape)
    running, live = [], []
    for index, weight in enumerate(design.erasure_weights):
        passing, stopping = design.stage_functions(index, modes.phases, from_gates)
        stopped, reaching = reaching * stopping, reaching * passing
        total += weight * stopped
        good = good + np.abs(stopped) ** 2
        running.append(np.abs(reaching) ** 2)
        live.append(good + running[-1])
    transfer = modes.transfer(design.finish(total, modes.phases))
    live.append(np.broadcast_to(np.abs(transfer) ** 2, good.shape))
    return Response(np.mean(running, axis=1), np.mean(live, axis=1), transfer)
