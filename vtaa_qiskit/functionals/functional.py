"""`Functional`: circuits that measure c†x, which can be counted, simulated and run."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.transpiler import PassManager
from qiskit_aer import AerSimulator

from .. import limits
from ..backends.batch import Batch, OnSubmit, warn
from ..backends.check import Advice, DeviceCheck
from ..backends.device import BackendLike, Device, OptionsLike
from ..backends.setting import Setting
from ..costs.bill import Bill, bill_for
from ..costs.cost import UNMEASURED
from ..engines.checking import check_kappa
from ..engines.choosing import check_engine
from ..errors import InputError, TooLargeError
from ..gates.block import realise, write
from ..gates.dynamic import write_dynamic
from ..gates.wires import each
from ..hardware.experiment import Arrangement, Experiment
from ..hardware.functional import FunctionalReading, FunctionalResult
from ..hardware.record import Record
from ..methods.model import Model
from ..planning.objectives import OBJECTIVES, Goal
from ..planning.options import Call, read_flag
from ..plans.notes import MODELLED, design_notes, findings, kappa_text
from ..problem.arrays import whole_number
from ..progress import working
from ..tables import Displayed, Report, counted, without_details
from .choosing import choose_job
from .question import Question

_ADVICE = Advice(
    narrower="Raise rtol or atol, or give max_qubits.",
    shorter="Raise rtol or atol. For a small A on a noisy device, oracle='dense' has the fewest gates.",
)
_USUAL_HAZARD = 0.005  # For planning, on a noisy simulator that does not tell its error rates.
_UNKNOWN_NOISE = "The rates of this simulator's noise are not known, so the error covers shot noise alone."
_ONLY_SHOT_NOISE = (
    "The error covers shot noise alone. `run` and `experiment` also allow for the device's noise."
)
_HOPELESS = 1e-3  # Where fewer shots than this are expected to be free of error, none is relied on.


class Functional(Displayed):
    """Circuits that measure c†x, made by `functional`. Printing it shows their whole bill.

    Attributes:
        rtol, atol, confidence: With that chance, the value is within max(atol, rtol·|c†x|) of c†x.
        size, kappa, method, oracle, stages, schedule: As on a `Plan`, for the solver inside.
        epsilon: The relative error of x that the solver was allowed.
        shots: How many to take of each of `circuits`.
        notes: Sentences on what was assumed, changed or found classically.
    """

    def __init__(self, call: Call, question: Question) -> None:
        self._call, self._question = call, question
        self._job, is_modelled = choose_job(call, question)
        design, judge = self._job.design, self._job.judge
        self.rtol, self.atol, self.confidence = question.rtol, question.atol, question.confidence
        self.size, self.kappa = design.system.size, design.system.given.kappa
        self.epsilon = judge.options.epsilon
        self.method, self.oracle, self.stages = design.method, design.oracle.name, design.num_stages
        self.schedule = self._job.rounds
        self.shots = [circuit.shots for circuit in self._job.circuits]
        found = [*findings(design, judge.outlook), *judge.sizing.findings, *[MODELLED] * is_modelled]
        self.notes = tuple(design_notes(design, judge.options, found))
        self._for_noise: dict[Goal, Functional] = {}

    @cached_property
    def circuits(self) -> list[QuantumCircuit]:
        """The measured circuits, for plain `transpile` and any V2 sampler. `read_result` reads their results."""
        return [self.circuit(index) for index in range(len(self.shots))]

    def circuit(self, index: int, *, dynamic: bool = False) -> QuantumCircuit:
        """One of `circuits`. With `dynamic`, work qubits are cleared by measurement where that saves Toffolis."""
        if whole_number("index", index, 0) >= len(self.shots):
            raise InputError(f"index must be below {len(self.shots)}, the number of circuits, not {index}.")
        chosen, record = self._job.circuits[index], self._record
        setting = chosen.setting
        with working("Finding tables and angles"):
            self._check_buildable()
            realise(setting.steps)
            circuit = chosen.layout.circuit(f"vtaa_functional_{index}")
            (write_dynamic if read_flag("dynamic", dynamic) else write)(circuit, setting.steps)
        answer = ClassicalRegister(chosen.reading.bits, record.registers[setting.name])
        circuit.add_register(answer)
        circuit.measure(list(each(setting.measured or ())), answer)
        circuit.metadata = {} if index else record.metadata()
        return circuit

    def cost(self, *, dynamic: bool = False) -> Bill:
        """The whole bill. With `dynamic`, work qubits are cleared by measurement."""
        could_save = not read_flag("dynamic", dynamic) and self._job.design.oracle.currency.is_dynamic
        with working("Counting"):
            return bill_for(self._job.items(), self.notes + (UNMEASURED,) * could_save, dynamic=dynamic)

    def simulate(self, engine: str | AerSimulator = "auto", seed: int | None = None) -> FunctionalResult:
        """One draw from the true law of the circuits' outcomes.

        Args:
            engine: "aer" or your own `AerSimulator` runs the gates. "spectral" draws from their exact model, at
                any depth. "auto" takes the model where A can multiply a vector.
            seed: For the draw.
        """
        check_engine(engine)
        rng = np.random.default_rng(None if seed is None else whole_number("seed", seed, 0))
        seconds = Model(self._job.design).seconds
        if seconds > limits.MAX_ANALYSIS_SECONDS and engine in ("spectral", "auto"):
            if engine == "spectral" or self._job.num_qubits > limits.MAX_AER_QUBITS:
                raise TooLargeError(
                    "These circuits are too large for Aer, and for their exact model. cost() gives their bill."
                )
            engine = "aer"
        if engine not in ("spectral", "auto"):
            return replace(self.run(engine, seed), engine="aer")
        with working("Running the circuits' exact model"):
            angles = {
                each.probe.name: each.reading.interval(self._job.draw(each, rng), 1 - self.confidence)
                for each in self._job.circuits
            }
        result = replace(replace(self._reading, warnings=self._doubts).result_of(angles), engine="spectral")
        warn(result.warnings)
        return result

    def run(
        self,
        backend: BackendLike = "aer",
        seed: int | None = None,
        *,
        on_submit: OnSubmit | None = None,
        pass_manager: PassManager | None = None,
        options: OptionsLike | None = None,
    ) -> FunctionalResult:
        """Check the circuits, run them as one job, and read the value. The arguments are as for `Plan.run`.

        Long circuits would give only noise on a noisy backend, so there short ones are planned, with many shots.
        """
        experiment = self.experiment(backend, seed, pass_manager=pass_manager, options=options)
        return experiment.read(experiment.submit(on_submit))

    def check(
        self,
        backend: BackendLike,
        *,
        pass_manager: PassManager | None = None,
        options: OptionsLike | None = None,
    ) -> DeviceCheck:
        """Transpile what `run` would submit, and give its size and expected fidelity. Nothing is submitted."""
        return self.experiment(backend, pass_manager=pass_manager, options=options).check()

    def experiment(
        self,
        backend: BackendLike = "aer",
        seed: int | None = None,
        *,
        pass_manager: PassManager | None = None,
        options: OptionsLike | None = None,
    ) -> Experiment[FunctionalResult]:
        """What `run` does for the same arguments, in steps: check, submit, save a record, and read later."""
        device = Device(backend, pass_manager, options, seed)
        suited = self._suited_to(device)
        if sum(suited.shots) > limits.MAX_EXECUTIONS:
            raise TooLargeError(
                f"Circuits that are short enough for noise need {sum(suited.shots):,} shots for this tolerance, "
                f"and the limit for a job is {limits.MAX_EXECUTIONS:,}. Raise rtol or atol."
            )
        suited._check_buildable()
        is_unknown = device.is_noisy and (device.added_noise is not None or not device.hazard)
        reading = replace(suited._reading, warnings=suited._doubts + [_UNKNOWN_NOISE] * is_unknown)
        if device.hazard:
            reading = reading.surviving(
                {each.setting.name: _survival(each.setting, device) for each in suited._job.circuits}
            )
        return Experiment(suited._arrangement(reading), device, suited.shots)

    def _suited_to(self, device: Device) -> Functional:
        options = self._call.options
        if not device.is_noisy or options.goal.hazard:
            return self
        widest = min(options.goal.most_qubits, getattr(device.target, "num_qubits", None) or math.inf)
        goal = Goal(OBJECTIVES["cx"], hazard=device.hazard or _USUAL_HAZARD, most_qubits=widest)
        if goal not in self._for_noise:
            with working("Planning for the device"):
                call = replace(self._call, options=replace(options, goal=goal))
                self._for_noise[goal] = Functional(call, self._question)
        return self._for_noise[goal]

    def _check_buildable(self) -> None:
        longest = max(
            (each.reading.window.length for each in self._job.circuits if each.reading.window), default=0
        )
        if longest > limits.MAX_TABLE_ENTRIES:
            raise TooLargeError(
                f"An estimate of {longest:,} runs needs as many angles, and the limit is "
                f"{limits.MAX_TABLE_ENTRIES:,}. cost() and engine='spectral' work without them."
            )
        self._job.staged.check_buildable()

    def _arrangement(self, reading: FunctionalReading) -> Arrangement[FunctionalResult]:
        settings = [circuit.setting for circuit in self._job.circuits]
        return Arrangement(settings, reading, (self._call.matrix, self._call.rhs, self._question.c), _ADVICE)

    @cached_property
    def _reading(self) -> FunctionalReading:
        is_for_noise = bool(self._call.options.goal.hazard)
        return self._job.reading(without_details(self.notes), [_ONLY_SHOT_NOISE] * is_for_noise)

    @cached_property
    def _record(self) -> Record:
        """For all of `circuits`. It takes a pass over A."""
        return self._arrangement(self._reading).record("any backend")

    @cached_property
    def _doubts(self) -> list[str]:
        return check_kappa(self._job.design.system)

    def __repr__(self) -> str:
        return (
            f"<Functional by {self.method}, {self.oracle} oracle, N={self.size}, {len(self.shots)} circuits>"
        )

    def _report(self, bill: Bill | None = None) -> Report:
        costs = (bill or self.cost())._report()
        wanted = " or ".join(
            [f"{100 * self.rtol:g}%"] * bool(self.rtol) + [f"±{self.atol:g}"] * bool(self.atol)
        )
        stages = counted(self.stages, "stage")
        kappa = kappa_text(self._job.design.system.given, self._call.options)
        system = f"N = {self.size:,} and κ {'= ' * kappa[0].isdigit()}{kappa}"
        solver = f"{self.method} with {stages} and the {self.oracle} oracle, for {system}"
        title = f"The bill for c†x to {wanted}, with {100 * self.confidence:g}% confidence"
        return replace(costs, title=title, facts=[*costs.facts, ("solver", solver)])


def _survival(setting: Setting, device: Device) -> float:
    """The chance of a shot without error. It takes the transpiled circuit, for its routing and its readout."""
    if math.exp(-device.hazard * setting.tally.cx) < _HOPELESS:
        return 0.0
    return Batch(device, [setting], lambda _: "answer", (1,), _ADVICE).surveys[0].fidelity
