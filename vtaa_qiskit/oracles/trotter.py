"""The evolution of a Pauli sum by a product formula.

Every call repeats the same symmetric step, so the whole circuit is the exact evolution of one
matrix close to A. The error does not grow with the time, and an inverse undoes a call exactly.
"""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from qiskit.circuit.library import CXGate, RZGate, XGate
from qiskit.quantum_info import PauliList

from .. import limits
from ..errors import InputError
from ..gates.block import Block, Composite, Step, conjugate, whole
from ..gates.budget import Budget
from ..gates.pauli_basis import to_z_basis
from ..gates.repeats import on_each, repeat
from ..problem.dominance import one_norm
from ..problem.matrix import Matrix
from ..problem.pauli_sum import PauliSum
from ..spectra.base import Spectrum
from ..spectra.system import System
from ..tables import Detail
from .base import Oracle
from .evolution import EvolutionOracle
from .pauli_terms import check_decomposable, check_terms, has_few_strings, pauli_terms
from .perturbation import allowed_distance, error_from
from .product_formula import ProductFormula, Sweep, split
from .stepped import SteppedSpectrum

_TYPICAL_STEP = 1.5
_MOST_STRINGS_TRIED = 512


class TrotterOracle(EvolutionOracle):
    name = "trotter"

    def __init__(self, system: System, budget: Budget) -> None:
        tolerance = budget.tolerance
        terms, distance = pauli_terms(system, self.name, limits.MAX_TROTTER_TERMS, tolerance)
        super().__init__(system, budget, is_dilated=not terms.is_hermitian)
        paulis, coefficients = _dilated(terms) if self.is_dilated else (terms.paulis, terms.coefficients.real)
        check_terms(self.name, len(coefficients), limits.MAX_TROTTER_TERMS)

        # The matrix that the steps hold may be a little larger than A.
        allowed = allowed_distance(system, tolerance)
        norm_bound = min(system.norm_bound, one_norm(terms.coefficients))
        self.scale = math.copysign(norm_bound + allowed, self.scale)
        splitting = split(paulis, coefficients / self.scale)
        self.error = tolerance if splitting.layers else error_from(system, distance)

        def priced(order: int) -> tuple[int, float, ProductFormula]:
            formula = ProductFormula(splitting, order)
            longest = formula.longest_step((allowed - distance) / abs(self.scale))
            return formula.cx_per_step() * math.ceil(_TYPICAL_STEP / longest), longest, formula

        _, self._longest_step, self._formula = min(map(priced, (2, 4)), key=lambda option: option[0])
        self._cx_per_step = self._formula.cx_per_step()
        self._cx_per_call = sum(map(splitting.cx, [splitting.central, *splitting.layers[:1]]))
        self._parts: dict[float, tuple[Block, Block, Block]] = {}
        self._held: dict[float, Spectrum] = {}

    @classmethod
    def may_suit(cls, matrix: Matrix) -> bool:
        return has_few_strings(matrix, _MOST_STRINGS_TRIED)

    @classmethod
    def check_form(cls, matrix: Matrix) -> None:
        check_decomposable(matrix, cls.name)

    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        oracle = cls(system, budget)
        if system.may_be_singular and oracle._formula.splitting.layers:
            raise InputError(
                "oracle='trotter' holds a matrix slightly different from A, which would not be singular. For "
                "least squares, use oracle='pauli'."
            )
        return [oracle]

    def _num_steps(self, step: float) -> int:
        return max(1, math.ceil(step / self._longest_step))

    def _build_call(self, step: float, count: int, parity: int) -> Block:
        steps = self._rotations(self._formula.splitting.central, step * count)
        if self._formula.splitting.layers:
            opening, body, closing = self._parts_of(step)
            repeats = count * self._num_steps(step) - 1
            steps += [whole(opening), *([whole(repeat(body, repeats))] if repeats else []), whole(closing)]
        return self._as_call(step, count, steps)

    def _parts_of(self, step: float) -> tuple[Block, Block, Block]:
        """Sʳ = opening · bodyʳ⁻¹ · closing, where the body merges the layer in which two steps meet."""
        if step not in self._parts:
            duration, layers = step / self._num_steps(step), self._formula.splitting.layers

            def block(sweep: Sweep) -> Block:
                steps = [
                    s for layer, share in sweep for s in self._rotations(layers[layer], share * duration)
                ]
                return Composite("layers", self.layout.num_qubits + 1, steps, label="exp(±i·dt·P)")

            (outer, share), *middle, _ = self._formula.sweep()
            edge, joint, inner = block([(outer, share)]), block([(outer, 2 * share)]), block(middle)
            body, closing = (
                Composite("trotter_step", inner.num_qubits, [whole(inner), whole(end)], label="S(dt)")
                for end in (joint, edge)
            )
            self._parts[step] = edge, body, closing
        return self._parts[step]

    def _rotations(self, terms: Iterable[int], time: float) -> list[Step]:
        """exp(i·time·c·Z⊗P) for each term: the signal qubit gathers the string's parity, and turns."""
        signal, coefficients = self.layout.num_qubits, self._formula.splitting.coefficients
        steps: list[Step] = []
        for term in terms:
            turn = RZGate(-2 * time * coefficients[term])
            steps += conjugate(self._gatherers[term], [(turn, (signal,))])
        return steps

    @cached_property
    def _gatherers(self) -> list[list[Step]]:
        """One shared block for each string, since a step of order 4 turns about it ten times."""
        paulis, signal = self._formula.splitting.paulis, self.layout.num_qubits
        return [_gather_parity(x, z, signal) for x, z in zip(paulis.x, paulis.z, strict=True)]

    def cx_estimate(self, step: float, count: int) -> float:
        return self._cx_per_call + self._cx_per_step * count * self._num_steps(step)

    def held_spectrum(self, step: float) -> Spectrum:
        """It covers any padding too, which the steps couple to A."""
        if not self._formula.splitting.layers:
            return self.system.spectrum
        if step not in self._held:
            duration = step / self._num_steps(step)
            self._held[step] = SteppedSpectrum(
                self.system, self._formula, duration, self.scale, self.is_dilated
            )
        return self._held[step]

    def _preparation_steps(self) -> list[Step]:
        to_b_side = on_each(XGate(), (self.layout["D"],))
        return [*super()._preparation_steps(), *to_b_side]

    def notes(self) -> list[str]:
        if not self._formula.splitting.layers:
            return [Detail("The Pauli strings commute, so one step of the product formula is exact.")]
        longest = self._longest_step * self.system.norm / abs(self.scale)
        bound = "commutator" if self._formula.order == 2 else "Taylor-remainder"
        formula = Detail(
            f"Product formula of order {self._formula.order}, with at least {1 / longest:.3g} steps for "
            f"each unit of t·‖A‖. By the {bound} bound, it changes x by at most {self.error:.2g}."
        )
        return [formula]


def _gather_parity(x: np.ndarray, z: np.ndarray, signal: int) -> list[Step]:
    support = np.flatnonzero(x | z).tolist()
    steps: list[Step] = []
    for wire, qubit in enumerate(support):
        axis = "Y" if x[qubit] and z[qubit] else "X" if x[qubit] else "Z"
        steps += [*to_z_basis(axis, wire), (CXGate(), (wire, len(support)))]
    return [(Composite("parity", len(support) + 1, steps), (*support, signal))] if support else []


def _dilated(terms: PauliSum) -> tuple[PauliList, np.ndarray]:
    """[[0, A†], [A, 0]] = Σ Re c·X⊗P + Im c·Y⊗P, with the new qubit on top."""
    count = len(terms.coefficients)
    x = np.column_stack([np.tile(terms.paulis.x, (2, 1)), np.ones(2 * count, dtype=bool)])
    z = np.column_stack([np.tile(terms.paulis.z, (2, 1)), np.repeat([False, True], count)])
    coefficients = np.concatenate([terms.coefficients.real, terms.coefficients.imag])
    kept = coefficients != 0
    return PauliList.from_symplectic(z[kept], x[kept]), coefficients[kept]
