"""The exact model of a design's unamplified circuit, on its own A and b."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..problem.vector import Vector
from ..spectra.base import Expansion
from ..spectra.weights import Weights
from .base import Design


class Model:
    """The unamplified circuit on its own b, for the matrix that its gates hold."""

    def __init__(self, design: Design) -> None:
        self._design, oracle = design, design.oracle
        self._system, self._spectrum = oracle.system, oracle.held_spectrum(design.step)
        span = oracle.span(design.step, 1 + sum(sketch.calls for sketch in design.sketches))
        self._span = replace(span, seconds_per_value=design.seconds_per_value)

    @cached_property
    def seconds(self) -> float:
        """About how long `run` takes. Infinite if the matrix cannot multiply a vector."""
        return self._spectrum.expansion_seconds(self._system.rhs, self._span)

    @property
    def gives_x(self) -> bool:
        """Otherwise x is too large to form, and `run` gives only the norms."""
        return self._spectrum.can_combine

    def run(self, *, read_gates: bool) -> "Run":
        """With `read_gates`, from the very tables and angles that the gates hold, if they can be made."""
        expansion = self._spectrum.expand(self._system.rhs, self._span)
        found, transfer = self._act(expansion, read_gates)
        norms, scales = found.norms, self._system.column_scales
        if not read_gates and scales is None and (norms[-1] > 1e-4 or not self.gives_x):
            return found
        amplitudes = expansion.combine(transfer)[: self._system.size]
        amplitudes = amplitudes if scales is None else amplitudes * scales
        if scales is not None or expansion.shares.min() < 0:
            # A sum with signs loses the digits of a small probability.
            norms[-1] = float(np.linalg.norm(amplitudes))
        return replace(found, amplitudes=amplitudes)

    def run_towards(self, c: Vector) -> tuple["Run", complex]:
        """A run from the gates' own numbers, and its amplitude on the unit c."""
        if self._system.matrix.can_multiply and c.is_at_hand:
            found = self.run(read_gates=True)
            assert found.amplitudes is not None
            return found, complex(np.vdot(c.amplitudes[: self._system.size], found.amplitudes))
        expansion = self._spectrum.expand_towards(self._system.rhs, c, self._span)
        found, transfer = self._act(expansion, True)
        return found, complex(expansion.combine(transfer)[0])

    def _act(self, expansion: Expansion, read_gates: bool) -> tuple["Run", np.ndarray]:
        weights = Weights(expansion.values, expansion.shares)
        from_gates = read_gates and self._design.can_read_gates(weights.values.size)
        norms, transfer = self._design.act(weights, from_gates)
        return Run(norms, None, from_gates, weights), transfer


@dataclass(frozen=True)
class Run:
    norms: list[float]
    """The live amplitude of each level."""
    amplitudes: np.ndarray | None
    """The first N, unless the run was for the norms alone and could do without them."""
    from_gates: bool
    weights: Weights
    """Of b, on the values that stood for H."""
