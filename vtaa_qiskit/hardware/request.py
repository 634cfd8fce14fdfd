"""What the user wants measured, and the circuits that it takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Number

from .. import limits
from ..amplification.schedule import Trace
from ..backends.check import Advice
from ..errors import InputError
from ..gates.wires import index_qubits
from ..methods.solver import SolverCircuit
from ..problem.vector import VectorLike
from .experiment import Arrangement
from .measurement import Measurement
from .norm import plan_norm
from .observables import (
    ObservableLike,
    basis_setting,
    choose_bases,
    overlap_setting,
    read_observable,
)
from .reading import PlanSummary, SolutionReading
from .statistics import check_confidence
from .tomography import plan_tomography

_ADVICE = Advice(
    narrower="method='qsp' with stages=1 is the narrowest.",
    shorter="Raise epsilon, lower kappa by preconditioning A, or take fewer rounds and stages: "
    "plan(..., backend=...) chooses them for the device. For a small A, oracle='dense' has the fewest gates.",
)


@dataclass(frozen=True)
class Request:
    observables: ObservableLike | Sequence[ObservableLike] | None
    overlap: VectorLike | None
    norm: bool
    x: bool
    confidence: float

    def __post_init__(self) -> None:
        check_confidence(self.confidence)
        for name, flag in (("norm", self.norm), ("x", self.x)):
            if not isinstance(flag, bool):
                raise InputError(f"{name} must be True or False, not {type(flag).__name__}.")

    def arrange(
        self, solver: SolverCircuit, planned: Trace, summary: PlanSummary
    ) -> Arrangement[Measurement]:
        if solver.layout.num_qubits > limits.MAX_CIRCUIT_QUBITS:
            solver.staged.check_buildable()
        qubits, register_qubits = index_qubits(summary.size), len(solver.layout["I"])
        observables = [read_observable(each, summary.size, register_qubits) for each in self._listed()]
        bases = choose_bases({label for terms in observables for label in terms}, qubits)
        settings = [basis_setting(solver, basis) for basis in bases]
        main, overlap, tomography, norm = settings[0], None, None, None
        if self.overlap is not None:
            settings.append(overlap_setting(solver, self.overlap))
            overlap = settings[-1].name
        if self.x:
            tomography, more = plan_tomography(solver, main)
            settings += more
        if self.norm or self.x:
            norm, more = plan_norm(solver, planned, main)
            settings += more
        reading = SolutionReading(
            summary,
            float(self.confidence),
            solver.layout.num_qubits,
            register_qubits,
            bases,
            observables,
            overlap,
            norm,
            tomography,
        )
        given = solver.system.given
        return Arrangement(
            list(dict.fromkeys(settings)),
            reading,
            (given.matrix, given.rhs),
            _ADVICE,
            summary.success_probability,
            solver.empty_circuit,
        )

    def _listed(self) -> list[ObservableLike]:
        if not isinstance(given := self.observables, list | tuple):
            return [] if given is None else [given]
        rows = [row for row in given if isinstance(row, list | tuple) and row] + [given] * bool(given)
        is_one_array = any(isinstance(row[0], Number) for row in rows)
        return [given] if is_one_array else list(given)
