"""Designs that act on each eigenvector by itself, and their exact model.

On one eigenvector, stage j turns the running branch into c_j|running⟩ + g_j|good⟩ + |bad⟩. Erasing
the record of the stopping time against a unit vector w leaves F = Σ_j w_j·c_1⋯c_{j−1}·g_j, which is
gain/λ within the design's error.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..amplification.bounds import NormBounds
from ..oracles.base import Modes
from ..spectra.weights import Weights
from .base import Design
from .envelope import Envelope, crests, dense_sizes, even_sizes

_VALUES_AT_ONCE = 8192
# Closed forms are 0/0 in the kernel. So near to it, the stages are flat.
_NEAR_KERNEL = 1e-6


@dataclass(frozen=True)
class Response:
    """Rows are stages or levels, and columns are eigenvalues."""

    running: np.ndarray
    """The probability of still running after each stage."""
    live: np.ndarray
    """The probability of being good or running after each stage, and of success after the final steps."""
    transfer: np.ndarray
    """The amplitude that reaches x: gain/λ, within the design's error."""

    def norms(self, shares: np.ndarray) -> list[float]:
        """The live amplitude of each level, for a b with these weights on the eigenvalues."""
        return list(np.sqrt(np.maximum(self.live @ shares, 0)))


class DiagonalDesign(Design):
    erasure_weights: np.ndarray

    @abstractmethod
    def stage_functions(
        self, index: int, phases: np.ndarray, from_gates: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """c and g of a stage: from the design's formulas, or from the numbers that its gates hold."""

    def drawn_stage_functions(self, index: int, phases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`stage_functions` at very many phases, where a good approximation will do."""
        return self.stage_functions(index, phases, from_gates=False)

    def finish(self, total: np.ndarray, phases: np.ndarray) -> np.ndarray:
        """What the final steps make of F."""
        return total

    def norms(self, weights: Weights) -> list[float]:
        return self.respond(weights.values).norms(weights.shares)

    def norm_bounds(self, low: np.ndarray, high: np.ndarray, samples: int | None = None) -> NormBounds:
        envelope = self._rough_envelope(samples) if samples else self._envelope
        system = self.oracle.system
        held = (1 + self.oracle.error) * (1 + system.error)
        low, high = low * max(2 - held, 0), high * held
        # The last level needs no samples: it holds gain·H⁻¹b, within the design's error.
        least = self.gain * max(1 - self.error, 0) * low
        most = np.minimum(self.gain * (1 + self.error) * high, 1)
        return NormBounds(
            np.vstack([np.maximum(envelope.least(low), least), least / system.error_growth]),
            np.vstack([envelope.most(high), most]),
        )

    @cached_property
    def _envelope(self) -> Envelope:
        sizes = dense_sizes(self.oracle.gap, self._highest)
        # A shifted walk holds less of the negative side than of the positive.
        is_held = -sizes >= self.oracle.span(self.step, 1).low
        sides = [sizes] if self.oracle.is_positive else [sizes, np.where(is_held, -sizes, sizes)]
        least = most = np.array([self.respond(side, drawn=True).live[:-1] for side in sides])
        if np.count_nonzero(self.erasure_weights) > 1:
            most = np.array([self._live_at_most(side) for side in sides])
        return Envelope(sizes**-2, least.min(axis=0), most.max(axis=0), self._live_in_kernel())

    def _rough_envelope(self, samples: int) -> Envelope:
        sizes = even_sizes(self.oracle.gap, self._highest, samples)
        live = self.respond(sizes, drawn=True).live[:-1]
        return Envelope(sizes**-2, live, live, self._live_in_kernel())

    @property
    def _highest(self) -> float:
        oracle = self.oracle
        return min(1.0, oracle.system.norm_bound / abs(oracle.scale) + oracle.error * oracle.gap)

    def _live_in_kernel(self) -> np.ndarray | None:
        return self.respond(np.zeros(1)).live[:-1, 0] if self.oracle.system.may_be_singular else None

    def _live_at_most(self, values: np.ndarray) -> np.ndarray:
        """Each stage's live probability if every stage were at the crest of its ripples at once.

        Stages that each stop some branches ripple independently, and samples would miss where their crests
        meet. The stages of a cascade cancel each other's ripples, and leave those of the latest alone.
        """
        modes = self.oracle.modes(values, self.step)
        reaching, good, live = np.ones(modes.phases.shape), np.zeros(modes.phases.shape), []
        for index in range(self.num_stages):
            passing, stopping = self.drawn_stage_functions(index, modes.phases)
            good = good + reaching * crests(np.abs(stopping * values) ** 2) / values**2
            reaching = reaching * crests(np.abs(passing) ** 2)
            live.append(np.minimum(good + reaching, 1))
        return modes.average(np.array(live))

    def act(self, weights: Weights, from_gates: bool) -> tuple[list[float], np.ndarray]:
        response = self.respond(weights.values, from_gates=from_gates)
        return response.norms(weights.shares), response.transfer

    def branches(
        self, modes: Modes, *, from_gates: bool = False, drawn: bool = False
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """For each stage, the amplitude that is still running after it, and the one that it stopped as good."""
        reaching = np.ones(modes.phases.shape, dtype=complex)
        for index in range(self.num_stages):
            if drawn:
                passing, stopping = self.drawn_stage_functions(index, modes.phases)
            else:
                passing, stopping = self.stage_functions(index, modes.phases, from_gates)
            stopped, reaching = reaching * stopping, reaching * passing
            yield reaching, stopped

    def respond(self, values: np.ndarray, *, from_gates: bool = False, drawn: bool = False) -> Response:
        """The response to these eigenvalues or singular values of H."""
        if len(values) > _VALUES_AT_ONCE:
            pieces = np.array_split(values, -(-len(values) // _VALUES_AT_ONCE))
            parts = [
                vars(self.respond(piece, from_gates=from_gates, drawn=drawn)).values() for piece in pieces
            ]
            return Response(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))
        modes = self.oracle.modes(np.where(values == 0, _NEAR_KERNEL * self.oracle.gap, values), self.step)
        total, good = np.zeros(modes.phases.shape, dtype=complex), np.zeros(modes.phases.shape)
        running, live = [], []
        stages = self.branches(modes, from_gates=from_gates, drawn=drawn)
        for weight, (reaching, stopped) in zip(self.erasure_weights, stages, strict=True):
            total += weight * stopped
            good = good + np.abs(stopped) ** 2
            running.append(np.abs(reaching) ** 2)
            live.append(good + running[-1])
        transfer = np.where(values == 0, 0, modes.transfer(self.finish(total, modes.phases)))
        levels = np.vstack([modes.average(np.array(live)), np.abs(transfer) ** 2])
        return Response(modes.average(np.array(running)), levels, transfer)
