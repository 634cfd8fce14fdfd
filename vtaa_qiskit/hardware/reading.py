"""All that it takes to read what a job says of x, as plain data: no plan, no A and no gate."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, ClassVar, Self

from qiskit.primitives import BitArray

from .. import limits
from ..backends.batch import warn
from ..errors import InputError
from ..gates.wires import index_qubits
from .measurement import Measurement
from .norm import NormReading
from .observables import basis_name
from .schema import NotNegative, Probability, Within, require
from .shots import Shots
from .statistics import Confidence
from .tomography import Tomography

_MOST_PATTERNS = 1024  # Each takes a pass over a circuit's shots. No method has more than a few to a stage.


@dataclass(frozen=True)
class PlanSummary:
    """What a `Plan` says of itself under the same names."""

    method: str
    oracle: str
    size: int
    kappa: NotNegative
    epsilon: Probability
    error_bound: NotNegative
    stages: int
    schedule: list[int]
    success_probability: Probability
    probability_basis: str
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class SolutionReading:
    """The `Reading` of `Plan.run`. Circuits go by the names of their settings."""

    KIND: ClassVar[str] = "solution"

    plan: PlanSummary
    confidence: Confidence
    num_qubits: Annotated[int, Within(1, limits.MAX_CIRCUIT_QUBITS)]
    register_qubits: int
    """Those of the register I. In least squares x may need fewer."""
    bases: list[str]
    observables: list[dict[str, float]]
    overlap: str | None
    norm: NormReading | None
    tomography: Tomography | None

    @property
    def solution_qubits(self) -> int:
        return index_qubits(self.plan.size)

    @property
    def main(self) -> str:
        """The plan's own circuit, which every job has."""
        return basis_name("Z" * self.solution_qubits)

    def read(self, taken: Mapping[str, BitArray], job_id: str | None) -> Measurement:
        if any(bits.num_bits != self.num_qubits for bits in taken.values()):
            raise InputError(f"The results must hold {self.num_qubits} classified bits for each shot.")
        shots = {setting: Shots(bits, self.solution_qubits) for setting, bits in taken.items()}
        if len(set(map(len, shots.values()))) > 1:
            raise InputError("The circuits were run with different numbers of shots. Give them all the same.")
        measurement = Measurement(self, shots, job_id)
        warn(measurement.warnings)
        return measurement

    def answering(self, asked: Self) -> Self | None:
        has_all = (
            self.plan.epsilon == asked.plan.epsilon
            and set(asked.bases) <= set(self.bases)
            and asked.overlap in (None, self.overlap)
            and (self.norm or not asked.norm)
            and (self.tomography or not asked.tomography)
        )
        if not has_all:
            return None
        return replace(
            self,
            confidence=asked.confidence,
            bases=asked.bases,
            observables=asked.observables,
            overlap=asked.overlap,
            norm=asked.norm and self.norm,
            tomography=asked.tomography and self.tomography,
        )

    def check(self, settings: Collection[str]) -> None:
        qubits = self.solution_qubits
        require(self.plan.size > 0, "x has no entries")
        require(qubits <= self.register_qubits <= self.num_qubits, "x does not fit on its qubits")
        labels = [*self.bases, *(label for terms in self.observables for label in terms)]
        is_pauli = re.compile(f"[IXYZ]{{{qubits}}}").fullmatch
        require(not any("I" in basis for basis in self.bases), "a basis leaves a qubit unmeasured")
        require(all(map(is_pauli, labels)), f"a basis or an observable is no Pauli string on {qubits} qubits")
        weights = sum(abs(weight) for terms in self.observables for weight in terms.values())
        require(math.isfinite(4 * weights), "the weights of its observables overflow")
        # No list names a circuit twice, so reading takes no longer than the results are large.
        lists = [
            [self.main],
            list(map(basis_name, self.bases)),
            [] if self.overlap is None else [self.overlap],
        ]
        if self.norm is not None:
            _check_norm(self.norm, self.num_qubits)
            lists += [self.norm.rungs, [stage.setting for stage in self.norm.stages]]
        if self.tomography is not None:
            require(self.norm, "it reads x without its norm")
            self.tomography.check(self.plan.size)
            lists.append([setting for setting, _, _ in self.tomography.pairings])
        for named in lists:
            require(len(set(named)) == len(named), "it names a circuit twice")
            require(all(name in settings for name in named), "it names a circuit that has no register")


def _check_norm(norm: NormReading, num_qubits: int) -> None:
    require(norm.rungs and norm.scale > 0, "the norm has no circuit or no positive scale")
    if norm.flattening:
        zeros = norm.flattening.zeros
        require(
            len(set(zeros)) == len(zeros) and max(zeros, default=0) < num_qubits, "a qubit is not measured"
        )
    for stage in norm.stages:
        are_pairs = len(stage.patterns) <= _MOST_PATTERNS and all(len(each) == 2 for each in stage.patterns)
        require(are_pairs, f"a stage's patterns are not at most {_MOST_PATTERNS:,} pairs")
        for zeros, ones in stage.patterns:
            qubits = [*zeros, *ones]
            are_real = len(set(qubits)) == len(qubits) and max(qubits, default=0) < num_qubits
            require(are_real, "a stage's pattern names a qubit twice, or one that is not measured")
