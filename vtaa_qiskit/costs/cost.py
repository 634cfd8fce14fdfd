"""What a plan's circuit costs, in total and stage by stage, found without flattening it."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..amplification.estimate import Estimate
from ..amplification.schedule import Trace, runs
from ..gates.block import count_steps
from ..gates.logical import LogicalCounts, count_logical
from ..gates.tally import BASIS, Tally
from ..gates.wires import width
from ..methods.solver import SolverCircuit
from ..tables import Detail, Displayed, Report, figure, rounded
from .physical import ERROR_RATE, PhysicalCost, Run, estimate_physical
from .synthesis import choose_synthesis_error, t_gates_per_rotation

_COLUMNS = ("stage", "precision", "qubits", "rounds", "runs", "live probability", "share of queries", "of CX")
_LEGEND = Detail(
    "A query is one use of A. A stage's precision is the smallest eigenvalue, over ‖A‖, that it tells from 0. Its "
    "rounds of amplification raise the live probability, the chance of not having failed yet. Runs say how often "
    "it occurs in the circuit, and its shares count them all. Its qubits leave out work qubits."
)
_ASSUMED = "This rests on assumed weights of b. Do not divide the time by the assumed success probability."
_MEASURED = Detail(
    "Work qubits are cleared by measurement. A gate that depends on an outcome counts as if it ran."
)
UNMEASURED = (
    "These are the counts of the unitary circuit. With dynamic=True (--dynamic) it takes fewer T gates."
)


@dataclass(frozen=True)
class Counts:
    """Resources for one run of the circuit, or for one stage's share of it."""

    qubits: int
    queries: float
    """Total evolution time Σ|t|·‖A‖, or calls of the block encoding."""
    preparations: int
    """Uses of b's circuit or its inverse."""
    cx: int
    gates: dict[str, int]
    """Counts of cx, rz, sx and x."""
    depth: int
    """An upper bound."""
    t_gates: int
    """An estimate for Clifford+T, with every Toffoli and rotation written out."""


@dataclass(frozen=True)
class StageCost(Counts):
    """All runs of one stage, with the reflections of its own rounds. The last row is the final amplification."""

    name: str
    precision: float | None
    """The smallest λ/‖A‖ that is told from 0 once the stage has run."""
    rounds: int
    """Of amplitude amplification, after the stage."""
    runs: int
    """How often the stage occurs in the circuit, forwards or backwards."""
    live_before: float
    """The probability of being good or running, before this stage's rounds."""
    live_after: float
    """The same, after them."""


@dataclass(frozen=True)
class Cost(Counts, Displayed):
    """What one run of a plan's circuit takes. Made by `Plan.cost`. `details()` shows each stage's share.

    Attributes:
        qubits, cx, gates, depth: Of the circuit written out in cx, rz, sx and x. The depth is an upper bound.
        queries, preparations: Uses of A, and of b's circuit.
        t_gates: An estimate for Clifford+T, at the total error `synthesis_error`.
        logical: Toffolis, T gates and rotations, kept apart.
        stages: The same counts for each stage, and for the final amplification.
        success_probability, probability_basis, success_floor: As on the plan.
        estimation: What a sampler spent to find the schedule, or None.
        from_design: Whether the angles are too many to make, so that no circuit can be built.
    """

    success_probability: float
    synthesis_error: float
    """The total error that `t_gates` and `physical` allow, shared equally by the rotations."""
    stages: tuple[StageCost, ...]
    estimation: Estimate | None
    """What Estimate spent, once, to find the schedule."""
    from_design: bool
    """True if the tables or angles are too large to make, so that no circuit can be built."""
    notes: tuple[str, ...]
    probability_basis: str
    """Where `success_probability` comes from. If it is "assumed", the figures per success are guesses."""
    success_floor: float
    """The least success probability over every b that fits what the plan was told."""
    logical: LogicalCounts
    """Toffolis, T gates and rotations: what an error-corrected machine pays for."""

    @property
    def queries_per_success(self) -> float:
        """The mean queries of running the circuit until it succeeds."""
        return per_success(self.queries, self.success_probability)

    @property
    def cx_per_success(self) -> float:
        """The mean CX of running the circuit until it succeeds."""
        return per_success(self.cx, self.success_probability)

    def physical(self, error_rate: float = ERROR_RATE) -> PhysicalCost:
        """Physical qubits and time for one run under a surface code. It needs the extra `estimate`.

        `error_rate` is that of each physical gate and measurement, and at most 0.002.
        """
        notes = [_ASSUMED] * (self.probability_basis == "assumed") + [*self.notes]
        one_run = estimate_physical([Run(self.logical, self.synthesis_error)], error_rate, notes)
        seconds, is_bound = self._known_per_success(one_run.seconds)
        return replace(one_run, seconds_per_success=seconds, upper_bounds=("seconds_per_success",) * is_bound)

    def to_dict(self, *, error_rate: float | None = None) -> dict[str, object]:
        """Every figure, ready for JSON. With `error_rate`, those of `physical` too."""
        ratios = {"queries_per_success": self.queries_per_success, "cx_per_success": self.cx_per_success}
        physical = {} if error_rate is None else {"physical": asdict(self.physical(error_rate))}
        return asdict(self) | ratios | physical

    def _known_per_success(self, total: float) -> tuple[float, bool]:
        """What is known of `total` per success, and whether that is only an upper bound."""
        if self.probability_basis == "assumed":
            return per_success(total, self.success_floor), True
        return per_success(total, self.success_probability), self.probability_basis == "bounded"

    def _say_per_success(self, total: float, digits: int = 3) -> str:
        value, is_bound = self._known_per_success(total)
        if not is_bound:
            return rounded(value, digits)
        return f"at most {rounded(value, digits, up=True)}" if math.isfinite(value) else "not known"

    def _report(self) -> Report:
        t_per_success = self._say_per_success(self.t_gates, 2)
        facts = [
            ("qubits", figure(self.qubits)),
            ("queries", f"{figure(self.queries)} ({self._say_per_success(self.queries)} per success)"),
            ("CX", f"{figure(self.cx)} ({self._say_per_success(self.cx)} per success)"),
            ("T gates", f"about {rounded(self.t_gates)} ({t_per_success} per success)"),
            (Detail("before synthesis"), self.logical._summary()),
            (Detail("synthesis error"), rounded(self.synthesis_error)),
            (Detail("other gates"), ", ".join(f"{figure(self.gates[name])} {name}" for name in BASIS[1:])),
            (Detail("preparations of b"), figure(self.preparations)),
            ("depth", f"at most {figure(self.depth)}"),
        ]
        if spent := self.estimation:
            bill = (
                f"{figure(spent.queries)} queries and {figure(spent.cx)} CX, in {figure(spent.shots)} shots"
            )
            facts.append(("Estimate spent", bill))
        rows = [
            (
                Detail(stage.name),
                *map(figure, (stage.precision, stage.qubits, stage.rounds, stage.runs)),
                f"{stage.live_before:.3g} → {stage.live_after:.3g}",
                f"{stage.queries / (self.queries or 1):.0%}",
                f"{stage.cx / (self.cx or 1):.0%}",
            )
            for stage in self.stages
        ]
        return Report("Cost of one run", facts, _COLUMNS, rows, (_LEGEND, *self.notes))


def per_success(total: float, probability: float) -> float:
    return total / probability if probability else math.inf


def count(
    solver: SolverCircuit,
    planned: Trace,
    estimation: Estimate | None,
    notes: tuple[str, ...],
    synthesis_error: float | None,
    basis: str,
    success_floor: float,
    *,
    epsilon: float,
    dynamic: bool = False,
) -> Cost:
    """`basis` says where the success probability comes from, and `success_floor` is its least value."""
    probability = planned.after[-1] ** 2
    least = success_floor if basis == "assumed" else probability
    if not least and basis == "assumed" and synthesis_error is None:
        notes += ("The success floor is 0, so the T gates are counted for the assumed probability.",)
    synthesis_error, doubts = choose_synthesis_error(
        synthesis_error, epsilon, solver.design.error_bound, least or probability
    )
    notes += doubts
    total, design, num_qubits = solver.tally, solver.design, solver.layout.num_qubits
    per_rotation = t_gates_per_rotation(total.rotations, synthesis_error)

    def counts(tally: Tally, qubits: int) -> dict[str, Any]:
        tally = tally.dynamic if dynamic else tally
        gates = {name: getattr(tally, name) for name in BASIS}
        t_gates = tally.t + round(tally.rotations * per_rotation)
        return vars(Counts(qubits, tally.queries, tally.preparations, tally.cx, gates, tally.depth, t_gates))

    repeats = [*runs(solver.rounds), 1]
    to_norm = abs(solver.oracle.scale) / solver.system.norm
    # An early stage may resolve more than the last needs to, but no eigenvalue lies down there.
    resolutions = [sketch.resolution * to_norm for sketch in design.sketches]
    stages = []
    for index, (level, nested) in enumerate(zip(solver.staged.levels, solver.nested, strict=True)):
        rounds, is_final = solver.rounds[index], index == design.num_stages
        tally = count_steps(level.steps, num_qubits) * repeats[index]
        tally += nested.reflections * (rounds * repeats[index + 1])
        if is_final:
            tally += count_steps(solver.staged.space.around(solver.staged.readout), num_qubits)
        stages.append(
            StageCost(
                **counts(tally, num_qubits if is_final else width(nested.in_use)),
                name="final" if is_final else str(index + 1),
                precision=None if is_final else max(min(resolutions[: index + 1]), resolutions[-1]),
                rounds=rounds,
                runs=repeats[index],
                live_before=planned.before[index] ** 2,
                live_after=planned.after[index] ** 2,
            )
        )
    if dynamic and total.dynamic.measurements:
        notes += (_MEASURED,)
    elif total.dynamic.measurements and solver.oracle.currency.is_dynamic:
        notes += (UNMEASURED,)
    if total.bounded:
        notes += ("The dense change of basis was not synthesised: its gates are counted by an upper bound.",)
    return Cost(
        **counts(total, num_qubits),
        success_probability=probability,
        synthesis_error=synthesis_error,
        stages=tuple(stages),
        estimation=estimation,
        from_design=not design.has_tables,
        notes=notes,
        probability_basis=basis,
        success_floor=success_floor,
        logical=count_logical(solver.steps, num_qubits, make_angles=design.has_tables, dynamic=dynamic),
    )
