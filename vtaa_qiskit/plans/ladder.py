"""`ladder`: plans for every size of x, drawn at random, for when nothing is known of b."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from qiskit.primitives import BitArray
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from ..backends.batch import OnSubmit, warn
from ..backends.device import BackendLike
from ..backends.jobs import results_of
from ..errors import InputError, VtaaError, VtaaWarning
from ..gates.currency import T
from ..methods.envelope import RIPPLE_MARGIN
from ..planning.choice import choose
from ..planning.known_norm import AnyB, Promised
from ..planning.mixture import choose_rungs, least_successes, norm_ranges, on_the_best_system
from ..planning.offers import offer_oracles
from ..planning.options import Call, read_options
from ..planning.systems import systems_for
from ..problem.alignment import labels_of, read_b
from ..problem.arrays import whole_number
from ..problem.entries import EntryMatrix
from ..problem.forms import MatrixLike, as_matrix
from ..problem.vector import VectorLike
from ..progress import working
from ..tables import Detail, Displayed, Report, entry_labels, figure, rounded
from .keywords import checked_keywords
from .notes import circuit_notes
from .plan import Plan

_MOST_RUNS_AT_ONCE = 100_000
# Twice the expected runs and this many successes' worth leave a noiseless backend a risk below 10⁻⁹.
_SPARE_SUCCESSES = 45


@dataclass(frozen=True)
class LadderRun(Displayed):
    """Made by `Ladder.run`. Every success left x within ε, whichever rung it came from."""

    counts: dict[int, int]
    """How many successes gave each entry i of x. Their shares estimate |xᵢ|²/‖x‖²."""
    runs_by_rung: tuple[int, ...]
    successes_by_rung: tuple[int, ...]
    queries: float
    """Over all runs, as `cx` is."""
    cx: int
    best: Plan
    """The rung that surely did best. Run it to measure observables, overlaps or ‖x‖."""

    @property
    def runs(self) -> int:
        """On all rungs together."""
        return sum(self.runs_by_rung)

    @property
    def successes(self) -> int:
        """On all rungs together."""
        return sum(self.successes_by_rung)

    def _report(self) -> Report:
        facts = [("successes", f"{self.successes:,} in {self.runs:,} runs")]
        for name, total in (("queries", self.queries), ("CX", self.cx)):
            facts.append((name, f"{figure(total)} ({rounded(total / self.successes)} per success)"))
        commonest = dict(Counter(self.counts).most_common())
        rows = [
            (label, figure(count), figure(count / self.successes, 2))
            for label, count in zip(entry_labels(commonest), commonest.values(), strict=False)
        ]
        header = ("i", "successes", "|x[i]|²/‖x‖²")
        notes = circuit_notes(self.best._choice, self.best._options)
        title = "Runs of a ladder, with the commonest entries of x first"
        return Report(title, facts, header, rows, notes, len(commonest), leads_with_rows=True)


class Ladder(Displayed):
    """Made by `ladder`. Each run draws one of `plans`, its rungs, with the probabilities `shares`.

    Attributes:
        plans: A `Plan` for each of several guesses at ‖x‖. A wrong guess costs success, never accuracy.
        shares: The share of the runs that each gets. They add up to 1.
        success_floor: The least chance that a run succeeds, over every b.
        queries_per_success, cx_per_success: The most that a success costs on average, over every b.
        t_per_success: The same in T gates with `dynamic=True`, at 4 for a Toffoli and 32 for a rotation.
        kappa, epsilon: What was given or found.
        notes: Sentences on what was assumed, changed or found classically.
    """

    def __init__(self, plans: Sequence[Plan], shares: np.ndarray, edges: np.ndarray) -> None:
        self.plans, self.shares = tuple(plans), tuple(map(float, shares))
        self.kappa, self.epsilon = plans[0].kappa, plans[0].epsilon
        self._tallies = [plan._solver.tally for plan in plans]
        successes = [least_successes(plan._solver.design, plan.schedule, edges) for plan in plans]
        self.success_floor = float((shares @ successes).min())
        spent = shares @ np.array(
            [(tally.queries, tally.cx, T.price(tally)) for tally in self._tallies], dtype=float
        )
        self.queries_per_success, self.cx_per_success, self.t_per_success = map(
            float, spent / self.success_floor
        )
        how = Detail(
            f"The costs hold for every b. ‖x‖ can lie from {edges[0]:.3g} to {edges[-1]:.3g}. In each of "
            f"{len(edges) - 1:,} parts of that range, each plan's chance of success was bounded from below, and the "
            f"worst part sets the cost. Where the bound rests on samples, it has a margin of {RIPPLE_MARGIN:.0%}."
        )
        shared = (note for plan in plans for note in circuit_notes(plan._choice, plan._options))
        self.notes = (how, *dict.fromkeys(shared))

    def run(
        self,
        backend: BackendLike = "aer",
        successes: int = 1,
        *,
        max_runs: int | None = None,
        seed: int | None = None,
        on_submit: OnSubmit | None = None,
    ) -> LadderRun:
        """Draw rungs and run them, one shot to a run, until enough have succeeded.

        Runs go in batches, with a job for each rung that was drawn, so there may be more successes.

        Args:
            backend: A `BackendV2`, a V2 sampler, or a name such as "aer" or "fake_fez".
            successes: How many are wanted.
            max_runs: Where to give up: with a warning, or an error if nothing succeeded. By default, so
                many that a noiseless backend gets there once in 10⁹ tries.
            seed: For the draws, and the shots of a simulated backend.
            on_submit: Gets each job before any waiting. By default a device's job ids are printed.
        """
        wanted = whole_number("successes", successes, 1)
        ample = math.ceil((2 * wanted + _SPARE_SUCCESSES) / self.success_floor)
        most = ample if max_runs is None else whole_number("max_runs", max_runs, 1)
        rng = np.random.default_rng(None if seed is None else whole_number("seed", seed, 0))
        takes_seed = seed is not None and isinstance(backend, str | BackendV2)
        runs, hits = np.zeros((2, len(self.plans)), dtype=np.int64)
        counts: Counter[int] = Counter()
        while hits.sum() < wanted and runs.sum() < most:
            expected = math.ceil((wanted - hits.sum()) / self.success_floor)
            drawn = rng.multinomial(min(expected, most - int(runs.sum()), _MOST_RUNS_AT_ONCE), self.shares)
            for index in np.flatnonzero(drawn):
                shots_seed = int(rng.integers(2**31)) if takes_seed else None
                taken, seen = _successes(self.plans[index], backend, int(drawn[index]), shots_seed, on_submit)
                counts.update(seen)
                runs[index] += taken
                hits[index] += sum(seen.values())
        if hits.sum() < wanted:
            shortfall = (
                f"{hits.sum():,} of {runs.sum():,} runs succeeded, and a noiseless backend gives at least "
                f"{self.success_floor:.0%} on average. Raise max_runs, or use a backend with less noise."
            )
            if not hits.any():
                raise VtaaError(shortfall)
            warn([shortfall])
        spent = list(zip(runs.tolist(), self._tallies, strict=True))
        return LadderRun(
            dict(sorted(counts.items())),
            tuple(runs.tolist()),
            tuple(hits.tolist()),
            sum(count * tally.queries for count, tally in spent),
            sum(count * tally.cx for count, tally in spent),
            self.plans[np.argmax(hits / (runs + 2))],
        )

    def __repr__(self) -> str:
        return f"<Ladder of {len(self.plans)} plans, N={self.plans[0].size}, kappa={self.kappa:.4g}>"

    def _report(self) -> Report:
        queries, cx = (rounded(cost, 3, up=True) for cost in (self.queries_per_success, self.cx_per_success))
        facts = [
            ("queries per success", f"at most {queries} ({self.queries_per_success / self.kappa:.3g}κ)"),
            ("CX per success", f"at most {cx}"),
            ("T gates per success", f"at most {rounded(self.t_per_success, up=True)}, with dynamic=True"),
            ("qubits", f"at most {max(plan._solver.layout.num_qubits for plan in self.plans):,}"),
            ("success probability", f"at least {figure(self.success_floor)}, for any b"),
            *max(self.plans, key=lambda plan: plan.error_bound)._promises(),
        ]
        header = ("guess at ‖x‖", "share of runs", "method", "oracle", "stages", "queries a run", "CX a run")
        rows = [
            (
                Detail(figure(cast(Promised, plan._options.knowledge).norm, 3)),
                f"{100 * share:.3g}%",
                plan.method,
                plan.oracle,
                *map(figure, (plan.stages, tally.queries, tally.cx)),
            )
            for plan, share, tally in zip(self.plans, self.shares, self._tallies, strict=True)
        ]
        count = "1 plan" if len(rows) == 1 else f"{len(rows)} plans"
        return Report(f"Ladder: {count}, for N = {self.plans[0].size:,}", facts, header, rows, self.notes)


def _successes(
    plan: Plan,
    backend: BackendLike,
    shots: int,
    seed: int | None,
    on_submit: OnSubmit | None,
) -> tuple[int, dict[int, int]]:
    """The shots that one job took, and how many left each entry of x. Few or none is nothing to warn of here."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Only about .* shots will succeed", VtaaWarning)
        job = plan.experiment(backend, shots, seed=seed).submit(on_submit)
    (bits,) = results_of(job, "Run the ladder again.").registers.values()
    assert isinstance(bits, BitArray)
    return bits.num_shots, {
        state: count for state, count in bits.get_int_counts().items() if state < plan.size
    }


@checked_keywords
def ladder(
    A: MatrixLike,
    b: VectorLike,
    epsilon: float = 0.01,
    method: str = "auto",
    kappa: float | None = None,
    stages: int | None = None,
    schedule: str | Sequence[int] = "tuned",
    oracle: str = "auto",
    seed: int | None = 0,
    *,
    minimise: str | None = None,
    max_qubits: int | None = None,
    backend: BackendLike | Target | None = None,
    precondition: str = "auto",
    least_squares: bool = False,
) -> Ladder:
    """Plans for an unknown ‖x‖, with a cost per success that holds for every b.

    No one circuit suits every b, since rounds that lift a small amplitude overshoot a large one. A ladder has
    a plan for each size of x, and each run draws one of them. Every success leaves x within `epsilon`.

    The arguments are those of `plan`. With method="auto", "dalzell" competes unless `stages` or `schedule`
    is given. For an array or a sparse matrix, oracle="auto" means "scalable": the dense oracle needs A's
    eigenvectors, and whoever has those knows ‖x‖. `least_squares` is refused unless every b is in A's range.
    """
    options = read_options(
        epsilon=epsilon,
        method=method,
        kappa=kappa,
        stages=stages,
        schedule=schedule,
        oracle=oracle,
        seed=seed,
        minimise=minimise,
        backend=backend,
        precondition=precondition,
        least_squares=least_squares,
        max_qubits=max_qubits,
        knowledge=AnyB(),
    )
    with working("Planning a ladder"):
        matrix, labels = as_matrix(A, may_be_rectangular=options.least_squares), labels_of(A)
        if options.oracle == "auto" and isinstance(matrix, EntryMatrix):
            options = replace(options, oracle="scalable")
        call = Call(matrix, read_b(b, matrix, labels), options)
        oracles = offer_oracles(systems_for(call), options)
        if any(each.system.may_be_singular for each in oracles):
            raise InputError(
                "In least squares nearly all of b may lie outside A's range, so no cost holds for every b. Call "
                "plan with solution_norm."
            )
        oracles = on_the_best_system(oracles, options)
        edges = norm_ranges(oracles)
        rungs, shares = choose_rungs(oracles, options, edges)
        plans = [Plan(choose(design, its), [design], its, (call,), labels) for design, its in rungs]
        return Ladder(plans, shares, edges)
