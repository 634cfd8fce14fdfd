"""The oracles that run the user's own circuits.

They read underscored members of `BlockEncoding` and `Evolution`, which are hidden only from users.
"""

import math
from functools import cached_property

import numpy as np
from qiskit.circuit.library import XGate

from ..encodings.base import Encoding
from ..errors import InputError
from ..gates.block import Block, Step, conjugate, whole
from ..gates.budget import Budget
from ..gates.repeats import repeat
from ..problem.block_encoding import BlockEncoding
from ..problem.entries import DenseMatrix
from ..problem.evolution import Evolution, generator
from ..problem.matrix import Matrix
from ..problem.supplied import SIMULATION_ROUNDING, SuppliedMatrix, apply_block, can_simulate, spectral_norm
from ..spectra.base import Spectrum
from ..spectra.diagonalised import DiagonalisedSpectrum
from ..spectra.system import System
from .base import Oracle
from .controlled import controlled
from .evolution import EvolutionOracle
from .perturbation import allowed_distance, error_from
from .walk import WalkOracle

_LONGEST_STEP = 3.0
_LONG_TIME = 16.0
_MOST_CX_AT_ONCE = 100_000  # Up to here a long call is one circuit, if that equals the repeated short one.


class SuppliedEncoding(WalkOracle):
    name = "encoding"

    @classmethod
    def check_form(cls, matrix: Matrix) -> None:
        _require_form(cls.name, BlockEncoding, matrix)

    @classmethod
    def walks(cls, system: System, budget: Budget) -> list[WalkOracle]:
        matrix = system.matrix
        assert isinstance(matrix, BlockEncoding)
        error = checked_error(system, matrix._distance_by_probes(matrix.scale), budget.tolerance)
        if matrix._held is not None:
            error = checked_error(system, _distance(system, matrix._held), budget.tolerance)
        encoding = Encoding(matrix._block, matrix._layout, matrix.scale).with_work_qubit()
        return [cls(system, budget, encoding, error)]

    @cached_property
    def _held_spectrum(self) -> Spectrum:
        assert isinstance(self.system.matrix, BlockEncoding)
        return _spectrum_of(self.system, self.system.matrix._held)

    def held_spectrum(self, step: float) -> Spectrum:
        return self._held_spectrum

    def caveats(self) -> list[str]:
        assert isinstance(self.system.matrix, BlockEncoding)
        return self.system.matrix._caveats()


class SuppliedEvolution(EvolutionOracle):
    """A call is U where the signal is 0 and U† where it is 1: two controlled uses, and both count."""

    name = "evolution"

    def __init__(self, system: System, budget: Budget) -> None:
        super().__init__(system, budget, is_dilated=False)
        tolerance = budget.tolerance
        assert isinstance(system.matrix, Evolution)
        self._evolution = system.matrix
        self._is_checked = self._evolution._held is not None
        if self._evolution._held is not None:
            checked_error(system, _distance(system, self._evolution._held), tolerance)
            # Each step is checked when it is first used, so the whole tolerance is set aside for it.
            self.error = tolerance
            self.scale += math.copysign(allowed_distance(system, tolerance), self.scale)
        else:
            distance = self._evolution._distance_by_probes(self._evolution._norm)
            self.error = checked_error(system, distance, tolerance)
        self._bases: dict[float, tuple[Block, np.ndarray | None]] = {}
        self._short_cx, long_cx = (controlled(self._evolve(time)).tally.cx for time in (1.0, _LONG_TIME))
        self._cx_per_time = max(0, long_cx - self._short_cx) / (_LONG_TIME - 1)

    @classmethod
    def check_form(cls, matrix: Matrix) -> None:
        _require_form(cls.name, Evolution, matrix)

    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        return [cls(system, budget)]

    def _evolve(self, time: float) -> Block:
        """e^{i·time·H}. The user's function sees only positive times."""
        return self._evolution._block(time / abs(self.scale))

    def _base(self, step: float) -> tuple[Block, np.ndarray | None]:
        """The gates of one step, and the X with e^{iX} equal to them if they can be simulated."""
        if step not in self._bases:
            block, exponent = self._evolve(step), None
            if self._is_checked:
                exponent = generator(apply_block(block, np.eye(self._evolution.size)))
                distance = _distance(self.system, exponent * (abs(self.scale) / step))
                checked_error(self.system, distance, self.error)
            self._bases[step] = block, exponent
        return self._bases[step]

    def _build_call(self, step: float, count: int, parity: int) -> Block:
        parts = math.ceil(step / _LONGEST_STEP)
        if_one = self._controlled_power(step / parts, count * parts)
        forward, backward = (if_one, if_one.inverse()) if self.scale > 0 else (if_one.inverse(), if_one)
        to_one: list[Step] = [(XGate(), (self.layout.num_qubits,))]
        return self._as_call(step, count, [*conjugate(to_one, [whole(forward)]), whole(backward)])

    def _controlled_power(self, step: float, count: int) -> Block:
        base, exponent = self._base(step)
        if count > 1 and self._cx_per_time * step * count <= _MOST_CX_AT_ONCE:
            at_once = self._evolve(step * count)
            if exponent is None or not can_simulate(at_once, 1) or _is_power(at_once, exponent, count):
                return controlled(at_once)
        return repeat(controlled(base), count)

    def queries(self, step: float, count: int) -> float:
        return 2 * super().queries(step, count)

    def cx_estimate(self, step: float, count: int) -> float:
        return 2 * (self._short_cx + self._cx_per_time * max(0.0, step * count - 1))

    def held_spectrum(self, step: float) -> Spectrum:
        step /= math.ceil(step / _LONGEST_STEP)
        exponent = self._base(step)[1]
        return _spectrum_of(self.system, None if exponent is None else exponent * (abs(self.scale) / step))

    def notes(self) -> list[str]:
        counted = (
            "Each call runs your evolution and its inverse, each under a control. Both count as queries."
        )
        return [counted]

    def caveats(self) -> list[str]:
        return self._evolution._caveats()


def _is_power(block: Block, exponent: np.ndarray, count: int) -> bool:
    """Whether the block is e^{i·count·X}, judged on one random vector."""
    phases, vectors = np.linalg.eigh(exponent)
    probe = np.random.default_rng(0).normal(size=(len(phases), 1))
    wanted = vectors @ (np.exp(1j * count * phases)[:, None] * (vectors.conj().T @ probe))
    distance = np.linalg.norm(apply_block(block, probe) - wanted) / np.linalg.norm(probe)
    return bool(distance <= count * SIMULATION_ROUNDING)


def _distance(system: System, held: np.ndarray) -> float:
    return spectral_norm(held - system.matrix.dense())


def checked_error(system: System, distance: float, tolerance: float) -> float:
    error = error_from(system, distance)
    if error > tolerance:
        raise InputError(
            f"Once synthesised, your circuit holds a matrix {distance / system.norm:.2g}·‖A‖ away from A. "
            f"That may change x by {error:.2g}, and epsilon leaves {tolerance:.2g} for it. Raise epsilon, "
            "or make the circuit more exact."
        )
    return error


def _spectrum_of(system: System, held: np.ndarray | None) -> Spectrum:
    if held is None or np.abs(held - system.matrix.dense()).max() <= SIMULATION_ROUNDING * system.norm:
        return system.spectrum
    return DiagonalisedSpectrum(DenseMatrix(held), least_squares=system.spectrum.least_squares)


def _require_form(name: str, form: type[SuppliedMatrix], matrix: Matrix) -> None:
    if not isinstance(matrix, form):
        article = "an" if form is Evolution else "a"
        raise InputError(
            f"oracle={name!r} runs a circuit of your own, so A must be {article} {form.__name__}. Give one, or use "
            f"oracle={matrix.oracles[0]!r}."
        )
