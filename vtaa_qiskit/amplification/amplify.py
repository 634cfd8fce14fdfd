"""`amplify` and `estimate`: Theorems 1 and 2 for the user's own circuits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from qiskit import QuantumCircuit
from qiskit.primitives import BaseSamplerV2
from qiskit.transpiler import PassManager

from ..errors import InputError
from ..gates.block import count_steps, whole, write
from ..gates.foreign import adopt
from ..problem.arrays import real_number
from ..progress import working
from ..tables import Detail, Displayed, Report, figure
from .choices import Schedule, choose_rounds, read_schedule
from .estimate import SCHEDULE_ERROR, Estimate, Estimator
from .nesting import Level, Marker, nest
from .sampling import Sampling
from .schedule import Prices, trace, tuned_schedule
from .variable_time import Marking, Profile, VariableTimeAlgorithm, read_marking

_LEAST_SIMULATED_PROBABILITY = 1e-24
_LEGEND = Detail(
    "Rounds are listed for each stage and then for the end. Time adds up the durations of all runs of the stages."
)
_LEAST_ERROR = 0.005


@dataclass(frozen=True)
class AmplifiedRun:
    """One run of an amplified circuit."""

    schedule: tuple[int, ...]
    """The rounds of each stage, and then of the final amplification."""
    time: float
    """The stages' durations, added over all their runs. Reflections take no time, and are in `cx`."""
    cx: int
    success_probability: float

    @property
    def time_per_success(self) -> float:
        return self.time / self.success_probability if self.success_probability else math.inf


class Amplification(Displayed):
    """Made by `amplify`. `nested` is the variable-time circuit, and `ordinary` the best single amplification."""

    def __init__(
        self,
        algorithm: VariableTimeAlgorithm,
        profile: Profile,
        schedule: Schedule,
        estimation: Estimate | None,
    ) -> None:
        self._algorithm = algorithm
        self._norms = [math.sqrt(probability) for probability in (*profile.live, profile.success)]
        # Free reflections would allow endless rounds in a stage that takes no time.
        self._prices = Prices([*algorithm.durations, 0], [1e-9 * sum(algorithm.durations)] * len(self._norms))
        times = algorithm.stopping_times
        reaching = [1.0, *profile.running[:-1]]
        squares = (
            share * (end**2 - start**2)
            for share, start, end in zip(reaching, (0, *times), times, strict=False)
        )
        self.t_av = math.sqrt(sum(squares))
        """The root mean square of the stopping time."""
        self.t_max = times[-1]
        self.p_succ = profile.success
        """The probability of the good outcome without amplification."""
        self.estimation = estimation
        """What Estimate spent, if the probabilities came from it."""
        self.nested = self._run(choose_rounds(schedule, self._norms, self._prices))
        (rounds,) = tuned_schedule(self._norms[-1:], Prices([self.t_max], [0]))
        self.ordinary = self._run((0,) * len(times) + (rounds,))

    def _run(self, rounds: tuple[int, ...]) -> AmplifiedRun:
        num_qubits = self._algorithm.num_qubits
        cx = count_steps(nest(self._algorithm._levels(), rounds, num_qubits)[-1].after, num_qubits).cx
        time = Prices(self._prices.stages, [0] * len(rounds)).total(rounds)
        return AmplifiedRun(rounds, time, cx, trace(self._norms, rounds).after[-1] ** 2)

    def circuit(self) -> QuantumCircuit:
        """The nested circuit, on the first stage's registers. Its good part is the algorithm's, rescaled."""
        algorithm, rounds = self._algorithm, self.nested.schedule
        circuit = algorithm._template.copy("amplified")
        circuit.global_phase = math.pi * (trace(self._norms, rounds).factor < 0)
        return write(circuit, nest(algorithm._levels(), rounds, algorithm.num_qubits)[-1].after)

    def _report(self) -> Report:
        facts = [
            ("T_av", f"{figure(self.t_av)}, the root mean square running time without amplification"),
            ("T_max", f"{figure(self.t_max)}, the longest such time"),
            ("p_succ", f"{figure(self.p_succ)}, the success probability without amplification"),
        ]
        if self.estimation:
            spent = f"{figure(self.estimation.cx)} CX in {figure(self.estimation.shots)} shots"
            facts.append(("Estimate spent", spent))
        header = ("amplification", "rounds", "time", "CX", "success probability", "time per success")
        rows = [
            (
                name,
                " ".join(map(str, run.schedule)),
                *map(figure, (run.time, run.cx, run.success_probability, run.time_per_success)),
            )
            for name, run in (("variable-time", self.nested), ("ordinary", self.ordinary))
        ]
        return Report(
            "Variable-time amplitude amplification", facts, header, rows, [_LEGEND], leads_with_rows=True
        )


def amplify(
    algorithm: VariableTimeAlgorithm,
    *,
    schedule: str | Sequence[int] = "tuned",
    sampler: BaseSamplerV2 | None = None,
    min_probability: float | None = None,
    check: bool = True,
) -> Amplification:
    """Amplify the good outcome of a variable-time algorithm.

    Args:
        algorithm: The stages and their markings.
        schedule: "tuned", "paper", "none", or the rounds of each stage and then the final ones.
        sampler: A V2 sampler for Estimate. Without one the stages are simulated.
        min_probability: With a sampler, the promise that p_succ is at least this.
        check: Whether a simulation refuses a stage that disturbs stopped branches.
    """
    if not isinstance(algorithm, VariableTimeAlgorithm):
        raise InputError(f"amplify takes a VariableTimeAlgorithm, not {type(algorithm).__name__}.")
    chosen, estimation = read_schedule(schedule), None
    with working("Finding the probabilities"):
        if sampler is None:
            profile = algorithm._profile(check=check)
        else:
            promise = _probability("min_probability, which a sampler needs,", min_probability)
            profile, estimation = _estimated_profile(algorithm, Sampling(sampler), promise)
    if profile.success < _LEAST_SIMULATED_PROBABILITY:
        raise InputError(
            "The algorithm never ends in the good outcome, so there is nothing to amplify. Check good."
        )
    return Amplification(algorithm, profile, chosen, estimation)


def _estimated_profile(
    algorithm: VariableTimeAlgorithm, sampling: Sampling, promise: float
) -> tuple[Profile, Estimate]:
    estimator, levels = Estimator(sampling, algorithm.num_qubits), algorithm._levels()
    *live, success = (norm**2 for norm in estimator.norms(levels, math.sqrt(promise)))
    running = []
    for count in range(1, len(live) + 1):
        unamplified = Level(tuple(algorithm._steps[:count]), algorithm._running)
        running.append(estimator.live_probability([unamplified], [], SCHEDULE_ERROR, promise, 7))
    return Profile(live, running, success), estimator.bill(success)


def estimate(
    circuit: QuantumCircuit,
    c: float,
    p: float,
    k: float,
    *,
    sampler: BaseSamplerV2,
    good: Marking,
    pass_manager: PassManager | None = None,
) -> Estimate:
    """Estimate(A, c, p, k) of Theorem 2: the probability ε that `circuit` ends with the qubit values `good`.

    Given the promise that ε is 0 or at least `p`, the estimate ε̃ has |ε − ε̃| < c·ε̃, except with
    chance 2^−k. If ε is 0, so is ε̃. It takes about k·log log(1/p) / √max(ε, p) runs of the circuit, and
    more for a small c.

    Args:
        circuit: A circuit with no measurement, which starts from |0⟩.
        c: The relative error allowed, from 0.005 to 1.
        p: The promise on the probability.
        k: The confidence, in bits.
        sampler: The V2 sampler that runs the circuits.
        good: The values of qubits that mark the good outcome, such as {0: 1}.
        pass_manager: Used instead of the preset one for the sampler's backend.
    """
    error, promise, bits = _probability("c", c), _probability("p", p), real_number("k", k)
    if error < _LEAST_ERROR:
        raise InputError(f"c must be at least {_LEAST_ERROR}, since the shots grow as 1/c², not {c!r}.")
    if not 0 < bits <= 500:
        raise InputError(f"k must be above 0 and at most 500, not {k!r}.")
    sampling, block = Sampling(sampler, pass_manager), adopt(circuit, "The circuit", starts_at_zero=True)
    pattern = read_marking("good", good, circuit if isinstance(circuit, QuantumCircuit) else block.definition)
    estimator = Estimator(sampling, block.num_qubits)
    with working("Estimating"):
        levels = [Level((whole(block),), Marker((pattern,)))]
        return estimator.bill(estimator.live_probability(levels, [], error, promise, bits))


def _probability(name: str, value: object) -> float:
    if not 0 < (number := real_number(name, value)) <= 1:
        raise InputError(f"{name} must be above 0 and at most 1, not {value!r}.")
    return number
