"""What oracles that evolve under A have in common."""

import math
from abc import abstractmethod
from collections.abc import Iterable

import numpy as np

from ..gates.block import Block, Composite, Step
from ..gates.budget import Budget
from ..gates.wires import Layout
from ..spectra.base import Span
from ..spectra.system import System
from .base import Modes, Oracle


class EvolutionOracle(Oracle):
    """Calls are exp(i·count·step·Z⊗H).

    A non-Hermitian A is dilated to [[0, A†], [A, 0]] by the qubit D: b enters where D is 1, and x
    leaves where D is 0.
    """

    is_walk = False

    def __init__(self, system: System, budget: Budget, *, is_dilated: bool) -> None:
        super().__init__(system, budget)
        self.is_dilated = is_dilated
        self.is_positive = system.sign != 0 and not is_dilated
        self.scale = system.norm_bound * (system.sign if self.is_positive else 1)
        self.layout = Layout([("I", system.matrix.num_qubits), ("D", int(is_dilated))])

    def modes(self, values: np.ndarray, step: float) -> Modes:
        signs = np.array([1.0, -1.0] if self.is_dilated else [1.0])
        return Modes.even(np.outer(signs, step * values), signs)

    def span(self, step: float, calls: int) -> Span:
        # The Chebyshev series of e^{itλ} has Bessel coefficients, which die out just past the degree t.
        time = step * calls
        degree = math.ceil(time + 12 * time ** (1 / 3) + 12)
        return Span(self.scale, 0.0 if self.is_positive else -1.0, 1.0, degree, is_odd=self.is_dilated)

    def queries(self, step: float, count: int) -> float:
        return step * count * (self.system.norm / abs(self.scale))

    @abstractmethod
    def cx_estimate(self, step: float, count: int) -> float: ...

    def price(self, step: float, count: int) -> float:
        return self.currency.of_table(self.cx_estimate(step, count))

    def _as_call(self, step: float, count: int, steps: Iterable[Step]) -> Block:
        label, queries = f"exp(±{step * count:.3g}iH)", self.queries(step, count)
        return Composite("evolve", self.layout.num_qubits + 1, steps, label=label, queries=queries)
