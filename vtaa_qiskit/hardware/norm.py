"""‖x‖ from shots alone. It is a known multiple of the success amplitude without amplification.

Where that amplitude is large, the circuit without rounds measures it. Otherwise the rounds of each
stage multiply it by sin((2k + 1)θ)/sin θ, where sin²θ is the live probability before them, and every
such θ is measured. The last θ can be tiny, so it is measured after 0, 1, 4, 13, ... final rounds. The
plan only chooses these circuits: none of its probabilities enters the result.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ..amplification.estimate import clopper_pearson
from ..amplification.nesting import Marker
from ..amplification.schedule import Trace
from ..backends.setting import Setting
from ..errors import InputError
from ..gates.logic import Pattern
from ..gates.wires import each
from ..methods.base import shortfall
from ..methods.solver import SolverCircuit
from .schema import Within
from .shots import Shots
from .statistics import Noisy, combine, mean, require_success

_AMPLE_RATE = 0.1
_BRANCH_RISK = 1e-6
_FLATTEST = 0.99  # At the peak itself the error bar would be infinite.


@dataclass(frozen=True)
class AmplifiedStage:
    setting: str
    """The circuit that stops before this stage's rounds."""
    level: int
    rounds: int
    patterns: list[list[list[int]]]
    """The live states: in each pattern, the qubits that read 0 and those that read 1."""
    complement: bool

    @property
    def live(self) -> Marker:
        return Marker(
            tuple(Pattern(tuple(zeros), tuple(ones)) for zeros, ones in self.patterns), self.complement
        )


@dataclass(frozen=True)
class Flattening:
    """Dalzell's amplitude falls short of a multiple of ‖x‖, by a factor that the amplitude itself tells."""

    zeros: list[int]
    """The qubits that read 0 where the stage succeeded, before any scaling of the columns."""
    peak: Annotated[float, Within(0.1, 1)]

    def factor(self, shots: Shots) -> tuple[float, Noisy]:
        """The factor, and its logarithm's error."""
        live = mean(shots.within(Marker((Pattern(tuple(self.zeros)),))))
        factor = shortfall(min(live.value / self.peak**2, _FLATTEST))
        return factor, combine(0.0, [(-1 / (4 * self.peak**2 * factor * (2 * factor - 1)), live)])


@dataclass(frozen=True)
class NormReading:
    stages: list[AmplifiedStage]
    rungs: list[str]
    """The circuits whose final rounds make 1, 3, 9, ... sweeps."""
    scale: float
    """‖x‖ divided by the success amplitude without amplification."""
    flattening: Flattening | None = None

    def decisive(self, taken: Mapping[str, Shots]) -> tuple[int, Shots]:
        """The most sweeps for which the rungs below show that the outcome still determines θ."""
        most_angle, best = math.pi / 2, (1, taken[self.rungs[0]])
        for power, setting in enumerate(self.rungs):
            sweeps, shots = 3**power, taken[setting]
            if sweeps * most_angle > math.pi / 2:
                break
            most_rate = clopper_pearson(int(shots.succeeded.sum()), len(shots), _BRANCH_RISK)[1]
            most_angle, best = math.asin(math.sqrt(most_rate)) / sweeps, (sweeps, shots)
        return best

    def read(self, taken: Mapping[str, Shots]) -> Noisy:
        sweeps, shots = self.decisive(taken)
        require_success(shots.succeeded, "‖x‖")
        rate = mean(shots.succeeded)
        angle = math.asin(math.sqrt(rate.value)) / sweeps
        amplitude = math.sin(angle)
        growth = 1 if sweeps == 1 else math.cos(angle) / (sweeps * math.cos(sweeps * angle))
        slopes = [(growth / (2 * amplitude * math.sqrt(rate.value)), rate)]  # Those of ln ‖x‖.
        for stage in self.stages:
            live = mean(taken[stage.setting].within(stage.live))
            # The factor is a polynomial in the live probability, so it is smooth at 0 and at 1.
            factor, slope = _amplification(live.value, stage.rounds)
            if abs(factor) < 1e-9:
                raise InputError(
                    f"The rounds of stage {stage.level + 1} cancel the solution, so ‖x‖ cannot be read. Use "
                    "schedule='tuned'."
                )
            amplitude /= abs(factor)
            slopes.append((-slope / factor, live))
        if self.flattening:
            factor, error = self.flattening.factor(taken[self.rungs[0]])
            amplitude /= factor
            slopes.append((-1.0, error))
        norm = amplitude * self.scale
        return combine(norm, [(norm, combine(0.0, slopes))])


def plan_norm(solver: SolverCircuit, planned: Trace, main: Setting) -> tuple[NormReading, list[Setting]]:
    """How to read ‖x‖, and the circuits that it takes. A plan with a gauge reads it from that twin."""
    runs_main = solver.gauge is None
    solver, planned = solver.gauge or (solver, planned)
    staged, num_qubits = solver.staged, solver.layout.num_qubits
    is_ample = planned.after[-1] ** 2 >= _AMPLE_RATE * planned.factor**2
    *earlier, final = (0,) * len(solver.rounds) if is_ample else solver.rounds
    stages, settings = [], []
    for level, rounds in enumerate(earlier):
        if rounds:
            settings.append(
                Setting(f"level {level}", staged.space.around(solver.nested[level].before), num_qubits)
            )
            live = staged.levels[level].live
            patterns = [[list(each(pattern.zeros)), list(each(pattern.ones))] for pattern in live.patterns]
            stages.append(
                AmplifiedStage(settings[-1].name, level, int(rounds), patterns, bool(live.complement))
            )

    def rung(sweeps: int) -> Setting:
        rounds = (*earlier, sweeps // 2)
        if rounds == solver.rounds and runs_main:
            return main
        # The basis of x does not matter here, but a success must lie on x's own qubits, with no gaps.
        steps = [*staged.nest(rounds)[-1].after, *(staged.readout if solver.oracle.x_grid else ())]
        return Setting(f"rounds {rounds}", staged.space.around(steps), num_qubits)

    rungs = [rung(1)]
    while 3 ** len(rungs) <= final:
        rungs.append(rung(3 ** len(rungs)))
    scale = float(solver.solution_from(np.ones(1))[0])
    flattening = None
    if math.isfinite(solver.design.peak):
        flattening = Flattening(list(each(staged.levels[0].live.wires)), float(solver.design.peak))
    return NormReading(stages, [setting.name for setting in rungs], scale, flattening), settings + rungs


def _amplification(probability: float, rounds: int) -> tuple[float, float]:
    """sin((2k + 1)θ)/sin θ at sin²θ = probability, and its slope along the probability."""
    sweeps, angle = 2 * rounds + 1, math.asin(math.sqrt(probability))
    angle = min(max(angle, 1e-4 / sweeps), math.pi / 2 - 1e-4 / sweeps)
    factor = math.sin(sweeps * angle) / math.sin(angle)
    along_angle = (sweeps * math.cos(sweeps * angle) - factor * math.cos(angle)) / math.sin(angle)
    return factor, along_angle / math.sin(2 * angle)
