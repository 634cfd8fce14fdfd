"""A plan: a chosen circuit for one system, which can be built, counted, simulated and run."""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import numpy as np
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from ..backends.batch import warn
from ..costs.cost import Cost, count
from ..engines.checking import NormError, residual_notes
from ..engines.choosing import choose_engine
from ..engines.solving import find_x
from ..errors import InputError
from ..methods.base import Design
from ..planning.another_b import designs_for_another_b
from ..planning.choice import Choice, choose
from ..planning.options import Call, Options, read_flag, read_solution_norm
from ..problem.alignment import read_b
from ..problem.vector import VectorLike
from ..progress import working
from ..spectra.residual import relative_residual
from ..tables import FIRST_ENTRIES, Displayed, Report, counted, entry_labels, figure, rounded
from .notes import circuit_notes, kappa_text
from .running import Runnable

_MOST_ENTRIES_REMEMBERED = 2**20  # Of the b that led to a plan by `with_b`. No job ran on more.
_EXACT_MODEL = "computed from the circuit's exact model; no gates were run"


class Plan(Runnable, Displayed):
    """A chosen circuit for one system, made by `plan`. Printing it shows its cost, and `details()` its stages.

    `circuit()` builds it, `cost()` counts it, `simulate()` finds x, and `run()` takes shots on a backend.

    Attributes:
        size, kappa, epsilon, method, oracle, stages: What was given or chosen.
        effective_kappa: The condition number of what the circuit inverts, after any preconditioning.
        error_bound: The relative error of x at worst, over the whole promised spectrum.
        oracle_scale: The oracle holds A divided by this many times ‖A‖. It multiplies the queries.
        schedule: The rounds of each stage, and then of the final amplification.
        success_probability: The chance that one run leaves x.
        probability_basis: Where that comes from: "exact", "given", "bounded", "estimated" or "assumed".
        success_floor: The least such chance, over every b that fits what the plan was told.
        parameters: The method's inner parameters, for reading. Their names depend on the method.
        notes: Sentences on what was assumed, changed or found classically.
    """

    def __init__(
        self,
        choice: Choice,
        designs: list[Design],
        options: Options,
        calls: tuple[Call, ...],
        labels: list[Hashable] | None,
    ) -> None:
        """`designs` are those that the search left, and `calls` those that led here, the first one first."""
        self._choice, self._designs, self._options = choice, designs, options
        self._calls, self._labels = calls, labels
        self._solver, self._planned = solver, planned = choice.solver, choice.planned
        design, oracle, system = solver.design, solver.oracle, solver.system
        self.epsilon = options.epsilon
        self.error_bound = design.error_bound
        self.kappa = system.given.kappa
        self.effective_kappa = system.kappa
        self.size = system.size
        self.method = design.method
        self.oracle = oracle.name
        self.oracle_scale = abs(oracle.scale) / oracle.system.norm
        self.stages = design.num_stages
        self.schedule = solver.rounds
        self.parameters: dict[str, object] = copy.deepcopy(design.parameters)
        self.success_probability = planned.after[-1] ** 2
        self.probability_basis: str = choice.rounds.basis
        self.success_floor = choice.rounds.floor
        self.notes = (*circuit_notes(choice, options), *choice.rounds.notes)
        if self.error_bound > self.epsilon:
            excess = f"{self.error_bound:.3g}, above epsilon = {self.epsilon:g}"
            warn([f"With these hand-set parameters x may be off by {excess}."])
        if choice.rounds.warning:
            warn([choice.rounds.warning])

    def with_b(self, b: VectorLike, *, solution_norm: float | None = None) -> Plan:
        """A plan for another right-hand side, which reuses the analysis of A and the oracle.

        It takes the best of the designs that this plan's search left, searches a little more if the new
        x is far larger or smaller, and tunes the rounds anew. `plan` may still find a cheaper circuit. A plan
        that was made with `solution_norm` needs that of the new b.
        """
        knowledge = self._options.knowledge.of_another_b(read_solution_norm(solution_norm))
        options, matrix = replace(self._options, knowledge=knowledge), self._calls[0].matrix
        with working("Planning"):
            call = Call(matrix, read_b(b, matrix, self._labels), options)
            designs = designs_for_another_b(self._designs, call)
            earlier = self._calls if len(self._calls) * matrix.size < _MOST_ENTRIES_REMEMBERED else ()
            return Plan(choose(designs[0], options), designs, options, (*earlier, call), self._labels)

    def circuit(self, *, controlled: bool = False, dynamic: bool = False) -> QuantumCircuit:
        """The nested circuit, with no final measurement. Its first N amplitudes are √p·x/‖x‖.

        Args:
            controlled: Whether a further qubit, the highest, is its control. From |0…0⟩ it then gives that state
                where the control is 1, and |0…0⟩ where it is 0, with no phase between them.
            dynamic: Whether work qubits are cleared by measurement where that saves Toffolis. The state is the same.
        """
        solver = self._solver
        write = solver.controlled_circuit if read_flag("controlled", controlled) else solver.circuit
        with working("Finding tables and angles"):
            return write(dynamic=read_flag("dynamic", dynamic))

    def cost(self, *, synthesis_error: float | None = None, dynamic: bool = False) -> Cost:
        """Resources for one run. `synthesis_error` is the total of all rotations; by default it follows ε.

        With `dynamic`, they are those of `circuit(dynamic=True)`.
        """
        choice = self._choice
        with working("Counting"):
            return count(
                choice.solver,
                choice.planned,
                choice.rounds.estimation,
                self.notes,
                synthesis_error,
                choice.rounds.basis,
                choice.rounds.floor,
                epsilon=self.epsilon,
                dynamic=read_flag("dynamic", dynamic),
            )

    def simulate(self, engine: str | AerSimulator = "auto") -> Solution:
        """Find x by running the gates, or from their exact model.

        Args:
            engine: "aer" or your own `AerSimulator` runs the gates. "spectral" computes what they would
                give, at any depth. "auto" takes Aer if that is quick.
        """
        name, run = choose_engine(self._solver, engine)
        blame = self._options.knowledge.blame(self._solver.design)
        try:
            x, simulation = find_x(
                self._solver,
                run,
                is_factor_exact=self.probability_basis == "exact",
                error_bound=max(self.error_bound, self.epsilon),
            )
        except NormError as error:
            if blame:
                raise InputError(blame) from error
            raise
        probability = float(np.vdot(simulation.amplitudes, simulation.amplitudes).real)
        if blame and probability < 0.999 * self.success_floor and not self._choice.rounds.warning:
            warn([blame])
        residual = relative_residual(given := self._solver.system.given, x)
        notes = (*simulation.notes, *residual_notes(given, residual, self.epsilon))
        return Solution(x, min(probability, 1.0), name, self, simulation.amplitudes, notes, residual)

    def __repr__(self) -> str:
        sizes = f"N={self.size}, kappa={self.kappa:.3g}, stages={self.stages}"
        return f"<Plan {self.method}, {self.oracle} oracle, {sizes}>"

    def _title(self) -> str:
        stages = counted(self.stages, "stage")
        return f"{self.method} with {stages} and the {self.oracle} oracle, for N = {self.size:,}"

    def _promises(self) -> list[tuple[str, str]]:
        system = self._solver.system
        kappa, effective = (kappa_text(each, self._options) for each in (system.given, system))
        return [
            ("error bound", f"{rounded(self.error_bound, 3, up=True)} (ε = {self.epsilon:g})"),
            ("κ", kappa if effective == kappa else f"{kappa} ({effective} after preconditioning)"),
        ]

    def _chance(self) -> str:
        """The success probability, with what it is worth."""
        chance, floor = figure(self.success_probability), figure(self.success_floor)
        forms = {
            "exact": chance,
            "bounded": f"at least {floor}",
            "assumed": f"not known: the floor is {floor}, and the schedule expects {chance} (assumed)",
        }
        return forms.get(self.probability_basis, f"{chance} ({self.probability_basis})")

    def _report(self, cost: Cost | None = None) -> Report:
        costs = (cost or self.cost())._report()
        facts = [("success probability", self._chance()), *self._promises()]
        return replace(costs, title=f"Plan: {self._title()}", facts=[*costs.facts, *facts])


@dataclass(frozen=True, eq=False)
class Solution(Displayed):
    """Made by `solve` and `Plan.simulate`: x, and the chance that one run of the circuit leaves it.

    Attributes:
        x: A⁻¹b within the plan's error bound, with sign, phase and norm.
        residual: ‖Ax − b‖/‖b‖, if A can multiply a vector. In least squares it holds b's part outside the range.
        success_probability, amplitudes: Of the circuit's final state. The amplitudes are its first N.
        engine: "aer" if the gates were run, or "spectral" if x comes from their exact model.
        plan, notes: The `Plan`, and what was trusted or left unchecked.
    """

    x: np.ndarray
    success_probability: float
    engine: str
    plan: Plan
    amplitudes: np.ndarray = field(repr=False)
    notes: tuple[str, ...] = ()
    residual: float | None = None

    @property
    def _all_notes(self) -> list[str]:
        return list(dict.fromkeys([*self.notes, *self.plan.notes]))

    def _report(self, shown: int = FIRST_ENTRIES) -> Report:
        facts = [("x", _EXACT_MODEL if self.engine == "spectral" else "from running the gates on Aer")]
        if self.residual is not None:
            facts.append(("residual ‖Ax − b‖/‖b‖", rounded(self.residual)))
        facts += [*self.plan._promises(), ("success probability", figure(self.success_probability))]
        # Two digits more than ε calls for, so that printing costs no accuracy.
        digits = max(4, 2 + math.ceil(-math.log10(self.plan.epsilon)))
        labels = entry_labels(range(len(self.x)), shown)
        rows = [(label, figure(self.x[int(label)].item(), digits)) for label in labels]
        title = f"Solution by {self.plan._title()}"
        return Report(title, facts, ("i", "x[i]"), rows, self._all_notes, len(self.x), leads_with_rows=True)
