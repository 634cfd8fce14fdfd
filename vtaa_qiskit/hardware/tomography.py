"""All of x from shots, with its signs and phases.

For each mask m, one circuit interferes every entry i with the entry i XOR m, which gives Re x̄ᵢxⱼ for
all those pairs. A second one gives the imaginary parts. Together they fill the density matrix, whose
leading eigenvector is the estimate. So zeros in x do no harm, and white noise drops out.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import CXGate

from .. import limits
from ..backends.check import shots_for
from ..backends.setting import Setting
from ..errors import InputError, TooLargeError
from ..gates.block import Step
from ..gates.pauli_basis import to_z_basis
from ..gates.wires import index_qubits
from ..methods.solver import SolverCircuit
from ..problem.entries import EntryMatrix
from ..spectra.system import System
from .observables import setting_after
from .schema import require
from .shots import Shots
from .statistics import Noisy, half_width, require_success


class Entries(NamedTuple):
    values: np.ndarray
    errors: np.ndarray
    doubt: str | None
    """Set when the shots do not settle the overall sign or phase."""


@dataclass(frozen=True)
class Tomography:
    pairings: list[tuple[str, int, bool]]
    """Each circuit, its mask, and whether it gives the imaginary parts."""
    reference: list[list[float]]
    """A unit vector whose product with x is positive: its real part, and for a complex x its imaginary part."""

    @property
    def _size(self) -> int:
        return len(self.reference[0])

    @property
    def _padded(self) -> int:
        return 1 << index_qubits(self._size)

    @property
    def _dtype(self) -> type:
        return complex if len(self.reference) == 2 else float

    def check(self, size: int) -> None:
        """What `read` relies on in a record."""
        lengths = [len(part) for part in self.reference]
        is_vector = size <= limits.MAX_TOMOGRAPHY_SIZE and lengths in ([size], [size, size])
        require(is_vector, f"the reference does not have x's size, of at most {limits.MAX_TOMOGRAPHY_SIZE}")
        length = math.hypot(*(entry for part in self.reference for entry in part))
        require(math.isclose(length, 1), "the reference is no unit vector")
        require(0 < len(self.pairings) < 2 * self._padded, "it has too few or too many pairings")
        for _, mask, is_imaginary in self.pairings:
            require(mask < self._padded and is_imaginary < len(lengths), "a pairing does not fit x")

    def _contributions(self, mask: int, unit: complex) -> np.ndarray:
        """For each outcome, its share of the density matrix. Their mean is the pairs' entries."""
        outcomes, pivot = np.arange(self._padded), mask & -mask
        rows = outcomes & ~pivot
        weights = np.where(outcomes & pivot, -0.5, 0.5) * unit
        shares: np.ndarray = np.zeros((self._padded,) * 3, dtype=self._dtype)
        shares[outcomes, rows ^ mask, rows] += weights
        shares[outcomes, rows, rows ^ mask] += weights.conj()
        return shares[:, : self._size, : self._size]

    def read(self, taken: Mapping[str, Shots], norm: Noisy, confidence: float) -> Entries:
        parts, reference = [], np.array([1, 1j] if self._dtype is complex else [1]) @ np.array(self.reference)
        for setting, mask, is_imaginary in self.pairings:
            shots = taken[setting]
            require_success(shots.succeeded, "the signs of x")
            outcomes = shots.states[shots.succeeded].astype(int)
            shares = self._contributions(mask, 1j if is_imaginary else 1)
            frequencies = np.bincount(outcomes, minlength=self._padded) / len(outcomes)
            parts.append((shots, outcomes, shares, np.tensordot(frequencies, shares, 1)))
        weights, vectors = np.linalg.eigh(sum(average for *_, average in parts))
        state, others = vectors[:, -1], vectors[:, :-1]
        alignment = np.vdot(reference, state)
        state, alignment = state * (np.conj(np.sign(alignment)) or 1), max(abs(alignment), 1e-12)

        # First-order perturbation theory gives each shot's pull on the eigenvector.
        resolvent = others / np.maximum(weights[-1] - weights[:-1], 1e-6) @ others.conj().T
        pulls: np.ndarray = np.zeros((len(norm.pulls), self._size), dtype=self._dtype)
        for shots, outcomes, shares, average in parts:
            pulls[shots.succeeded] += ((shares - average) @ state @ resolvent.T)[outcomes] / len(outcomes)
        grain = 1 / min(len(outcomes) for _, outcomes, _, _ in parts)
        along_reference = pulls @ reference.conj()
        if self._dtype is complex:
            pulls -= 1j * np.outer(along_reference.imag / alignment, state)
        pulls += np.outer(norm.pulls / norm.value, state)
        errors = half_width(pulls, math.hypot(grain, norm.grain / norm.value), confidence)

        doubt = None
        if (blur := float(half_width(along_reference, grain, confidence)) / alignment) > 1:
            errors = errors + 2 * np.abs(state)
            doubt = (
                "The shots do not settle the overall sign or phase of x, and its error bars say so. At least "
                f"{shots_for(1 / len(pulls), 4 * min(blur, 10) ** 2)} shots are needed."
            )
        return Entries(norm.value * state, norm.value * errors, doubt)


def plan_tomography(solver: SolverCircuit, main: Setting) -> tuple[Tomography, list[Setting]]:
    """How to read all of x, and the circuits that it takes besides the `main` one."""
    system = solver.system
    if system.size > limits.MAX_TOMOGRAPHY_SIZE:
        raise TooLargeError(
            f"x=True reads at most {limits.MAX_TOMOGRAPHY_SIZE} entries, and this x has {system.size:,}. "
            "Use the probabilities, observables= or overlap=."
        )
    reference, is_real = _reference(system), system.matrix.is_real and system.rhs.is_real
    pairings, settings = [(main.name, 0, False)], []
    for mask in range(1, 1 << index_qubits(system.size) if system.size > 1 else 0):
        for unit in (1,) if is_real else (1, 1j):
            settings.append(setting_after(solver, f"pairs {mask} {unit}", _interfere(mask, unit)))
            pairings.append((settings[-1].name, mask, unit == 1j))
    parts = [reference.real] if is_real else [reference.real, reference.imag]
    return Tomography(pairings, [part.tolist() for part in parts]), settings


def _reference(system: System) -> np.ndarray:
    """No measurement shows the state's overall phase, but ⟨A†b|x⟩ is positive, in least squares too.

    So is ⟨b|x⟩ for a positive A, which noise disturbs less. A preconditioned system's A and b serve
    better than the user's, since the product can be as small as 1/κ.
    """
    matrix, b = system.matrix, system.rhs.amplitudes
    if not system.sign and not matrix.can_be_formed and not isinstance(matrix, EntryMatrix):
        raise InputError("x=True fixes the overall sign by one product with A. Give your oracle its matrix=.")
    reference = (system.sign * b if system.sign else (matrix.sparse() / system.norm).conj().T @ b)[
        : system.size
    ]
    if system.column_scales is not None:
        reference = reference / system.column_scales
    return reference / np.linalg.norm(reference)


def _interfere(mask: int, unit: complex) -> list[Step]:
    """CX gates leave each pair differing only in the mask's lowest qubit, which is then read in X or Y."""
    pivot, *others = (qubit for qubit in range(mask.bit_length()) if mask >> qubit & 1)
    steps: list[Step] = [(CXGate(), (pivot, qubit)) for qubit in others]
    return steps + to_z_basis("X" if unit == 1 else "Y", pivot)
