"""A chosen design as a job: the circuits that measure c†x with it, and how to read them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..amplification.schedule import trace
from ..amplification.window import Window
from ..backends.setting import Setting
from ..costs.bill import Item
from ..errors import TooLargeError
from ..gates.wires import Layout, width
from ..hardware.angles import MOST_WINDOW_BITS, AngleReading
from ..hardware.functional import AmplitudeReading, FunctionalReading, KernelReading, StagesReading
from ..methods.base import Design
from ..methods.dalzell.method import DalzellDesign
from ..methods.model import Model
from ..methods.solver import StagedCircuit
from .circuits import setting_of
from .judging import BillJudge, Rounds
from .probes import Probe, Subject, relative_error
from .sharing import WINDOWED, Task

_LONGEST_COUNTED = 2**13  # A longer window has more angles than a count of logical gates looks at.


@dataclass(frozen=True)
class ProbeCircuit:
    probe: Probe
    setting: Setting
    layout: Layout
    shots: int
    reading: AngleReading


class Measuring:
    def __init__(self, judge: BillJudge, design: Design, rounds: Rounds, tasks: list[Task]) -> None:
        self.judge, self.design, self.rounds, self.staged = judge, design, rounds, StagedCircuit(design)
        # IBM's sampler gives every circuit of a job the same number of shots.
        shots = 1 if judge.estimator is WINDOWED else math.ceil(max(task.runs for task in tasks))
        self.circuits = [self._circuit(task, shots) for task in tasks]

    @property
    def num_qubits(self) -> int:
        return max(circuit.layout.num_qubits for circuit in self.circuits)

    def items(self) -> list[Item]:
        """A fault in an estimate's one shot is a miss. Among many shots, faults only shift a rate."""
        risk, items = 1 - self.judge.question.confidence, []
        for each in self.circuits:
            window = each.reading.window
            bearable = risk * each.reading.share if window else 0.1 / math.sqrt(each.shots)
            make_angles = self.design.has_tables and not (window and window.length > _LONGEST_COUNTED)
            items.append(Item(each.setting, each.shots, bearable, make_angles))
        return items

    def reading(self, notes: list[str], warnings: list[str]) -> FunctionalReading:
        judge, design, question, system = self.judge, self.design, self.judge.question, self.design.system
        kernel = self._kernel(design) if isinstance(design, DalzellDesign) else None
        return FunctionalReading(
            confidence=question.confidence,
            rtol=question.rtol,
            atol=question.atol,
            angles={each.probe.name: each.reading for each in self.circuits},
            amplitude=self._amplitude("value"),
            stages=None if kernel else self._stages(),
            kernel=kernel,
            error_bound=float(relative_error(design, judge.c.distance)),
            unit=float(judge.unit),
            largest=float(question.c.norm * (system.rhs.norm / system.smallest)),
            warnings=warnings,
            notes=notes,
        )

    @cached_property
    def true_angles(self) -> dict[str, float]:
        """The θ of each circuit, from the solver's exact model."""
        run, overlap = Model(self.design).run_towards(self.judge.c)
        traced = trace(run.norms, self.rounds)
        amplitudes = {"value": overlap * traced.factor}
        if isinstance(self.design, DalzellDesign):
            amplitudes["entry"] = self.design.entry_amplitude(run.weights, run.from_gates)

        def sine(probe: Probe) -> float:
            if probe.subject == "live":
                return abs(traced.before[probe.level])
            amplitude = amplitudes[probe.subject]
            part = amplitude.real if probe.part == "real" else amplitude.imag
            return abs(amplitude) if probe.part == "size" else math.sqrt(max(1 + part, 0) / 2)

        return {each.probe.name: math.asin(min(sine(each.probe), 1.0)) for each in self.circuits}

    def draw(self, circuit: ProbeCircuit, rng: np.random.Generator) -> dict[int, int]:
        """Counts, by the law that its gates give. Any outcome but all zeros stands for a miss."""
        angle, window = self.true_angles[circuit.probe.name], circuit.reading.window
        if window is not None:
            return {window.draw(2 * angle * rng.choice((1, -1)), rng): 1}
        hits = int(rng.binomial(circuit.shots, math.sin(angle) ** 2))
        return {0: hits, 1: circuit.shots - hits}

    def _circuit(self, task: Task, shots: int) -> ProbeCircuit:
        window = None
        if self.judge.estimator is WINDOWED:
            if task.runs > 2 ** (MOST_WINDOW_BITS - 6):
                raise TooLargeError(
                    f"This tolerance takes {task.runs:.1e} runs of the solver in one circuit, which is more than "
                    "double precision can plan. Raise rtol or atol."
                )
            window = Window.within(2 * task.radius, task.share * (1 - self.judge.question.confidence))
        setting, layout = setting_of(task.probe, self.staged, self.rounds, self.judge.c, window)
        assert setting.measured is not None
        reading = AngleReading(width(setting.measured), task.share, window)
        # The slope has done its work, and could not be pickled.
        return ProbeCircuit(task.probe._replace(slope=None), setting, layout, shots, reading)

    def _amplitude(self, subject: Subject) -> AmplitudeReading:
        names = {each.probe.part: each.probe.name for each in self.circuits if each.probe.subject == subject}
        size = names.pop("size", None)
        return AmplitudeReading(list(names.values()), size)

    def _stages(self) -> StagesReading:
        names = {each.probe.level: each.probe.name for each in self.circuits if each.probe.subject == "live"}
        success = names.pop(len(self.rounds) - 1, None)
        rounds = {name: int(self.rounds[level]) for level, name in names.items()}
        return StagesReading(float(self.design.gain), rounds, success)

    def _kernel(self, design: DalzellDesign) -> KernelReading:
        reflection = design.reflection
        constants = (design.extension, reflection.height, reflection.offset, reflection.low_pass.leakage)
        return KernelReading(self._amplitude("entry"), *map(float, constants))
