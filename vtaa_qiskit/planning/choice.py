"""A design with its rounds: everything that the planner decided, and on what basis."""

from dataclasses import dataclass

from .. import limits
from ..amplification.schedule import Trace, trace
from ..errors import TooLargeError
from ..methods.base import Design
from ..methods.model import Model
from ..methods.solver import SolverCircuit, StagedCircuit
from .judging import Judge
from .knowledge import Draft, Rounds
from .options import Options
from .outlook import Outlook, Tuning


@dataclass(frozen=True)
class Choice:
    solver: SolverCircuit
    rounds: Rounds
    outlook: Outlook
    is_modelled: bool
    """Whether the circuit's exact model was run on b."""

    @property
    def planned(self) -> Trace:
        return self.rounds.planned


def choose(design: Design, options: Options, tuning: Tuning | None = None) -> Choice:
    """The design's gates, with the rounds that suit what is known of b."""
    judge, knowledge, staged = Judge(design.oracle, options), options.knowledge, StagedCircuit(design)
    check_width(staged.layout.num_qubits, options)
    tuning = tuning or judge.tuning(design)
    exact = exact_norms(design, knowledge.model_seconds(design))
    rounds = knowledge.rounds(Draft(staged, judge.outlook, tuning, options.epsilon, exact))
    # Rounds that were chosen without the spectrum may flip x's sign. Where it is known, it shows that.
    factor = (trace(exact, rounds.counts) if exact else rounds.planned).factor
    solver = SolverCircuit(staged, rounds.counts, factor, _gauge(design, judge.outlook, tuning))
    return Choice(solver, rounds, judge.outlook, exact is not None)


def check_width(qubits: int, options: Options) -> None:
    if options.max_qubits is not None and qubits > options.max_qubits:
        raise TooLargeError(
            f"No circuit was found within max_qubits={options.max_qubits}. The narrowest has {qubits:,} qubits."
        )


def exact_norms(design: Design, most_seconds: float) -> list[float] | None:
    """The live amplitudes from the circuit's exact model, if the plan may look and that is quick."""
    system = design.system
    # The model's seconds leave out simulating b's circuit. They do cover a b that is too long to form.
    is_slow = not system.rhs.is_at_hand and system.rhs.size <= limits.MAX_SPARSE_ROWS
    if not system.is_examined or is_slow:
        return None
    model = Model(design)
    return model.run(read_gates=False).norms if model.seconds <= most_seconds else None


def _gauge(design: Design, outlook: Outlook, tuning: Tuning) -> tuple[SolverCircuit, Trace] | None:
    if design.linear is design:
        return None
    norms = outlook.norms(design.linear)
    rounds = Tuning("tuned", tuning.prices).rounds(norms)
    planned = trace(norms, rounds)
    return SolverCircuit(StagedCircuit(design.linear), rounds, planned.factor), planned
