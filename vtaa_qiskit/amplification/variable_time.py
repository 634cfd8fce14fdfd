"""A user's own variable-time algorithm: its stages, how outcomes are marked, and when branches stop."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Qubit
from qiskit_aer import AerSimulator

from .. import limits
from ..errors import InputError, TooLargeError
from ..gates.block import Composite, Step, group
from ..gates.flatten import flatten
from ..gates.foreign import adopt
from ..gates.logic import Pattern
from ..problem.arrays import finite_array, whole_number
from .nesting import Level, Marker
from .statevectors import final_state

Marking = Mapping[int | Qubit, int]
"""The value, 0 or 1, that each of some qubits has."""

_MOST_SIMULATED_QUBITS = 22
_DISTURBANCE = 1e-7


@dataclass(frozen=True)
class Profile:
    """The probability of being live and of still running after each stage, and of success at the end."""

    live: Sequence[float]
    running: Sequence[float]
    success: float


class VariableTimeAlgorithm:
    """Circuits that run one after another from |0⟩, each leaving alone the branches that have stopped.

    Args:
        stages: Circuits on the same qubits. The first also prepares the input.
        good: The qubit values that mark success, such as `{0: 1, 1: 1}`.
        running: The values that mark a branch that has not stopped. All others are bad.
        bad: Instead of `running`: the values that mark failure. All others are running.
        durations: The time that each stage takes. By default, its number of basic gates.
    """

    def __init__(
        self,
        stages: Sequence[QuantumCircuit],
        *,
        good: Marking,
        running: Marking | None = None,
        bad: Marking | None = None,
        durations: Sequence[float] | None = None,
    ) -> None:
        if isinstance(stages, QuantumCircuit) or not isinstance(stages, Sequence) or not stages:
            raise InputError("stages must be a list of one or more QuantumCircuits.")
        # A later stage must be adopted as a unitary: only the first one starts from |0⟩.
        blocks = [adopt(stage, f"Stage {j + 1}", starts_at_zero=j == 0) for j, stage in enumerate(stages)]
        self.num_qubits = blocks[0].num_qubits
        for index, block in enumerate(blocks):
            if block.num_qubits != self.num_qubits:
                raise InputError(
                    f"Stage {index + 1} has {block.num_qubits} qubits and stage 1 has {self.num_qubits}. All "
                    "stages must be on the same qubits."
                )
        template = stages[0] if isinstance(stages[0], QuantumCircuit) else QuantumCircuit(self.num_qubits)
        self._template = QuantumCircuit(template.qubits, *template.qregs)
        self._steps = [_as_step(block, f"stage {index + 1}") for index, block in enumerate(blocks)]
        self._good, self._running, self._live = self._markers(good, running, bad)
        self.durations = _read_durations(durations, blocks)

    def _markers(self, good: Any, running: Any, bad: Any) -> tuple[Marker, Marker, Marker]:
        if (running is None) == (bad is None):
            raise InputError(
                "Give good and exactly one of running and bad. The third outcome is all the rest."
            )
        name = "running" if bad is None else "bad"
        first = read_marking("good", good, self._template)
        second = read_marking(name, running or bad, self._template)
        if not (set(first.ones) & set(second.zeros) or set(first.zeros) & set(second.ones)):
            raise InputError(f"good and {name} overlap: they must give some qubit different values.")
        if bad is None:
            return Marker((first,)), Marker((second,)), Marker((first, second))
        return Marker((first,)), Marker((first, second), complement=True), Marker((second,), complement=True)

    @property
    def stopping_times(self) -> tuple[float, ...]:
        """The time at the end of each stage."""
        return tuple(accumulate(self.durations))

    def _levels(self) -> list[Level]:
        return [*(Level((step,), self._live) for step in self._steps), Level((), self._good)]

    def check(self) -> None:
        """Simulate the stages, and raise an `InputError` that names the first to disturb a stopped branch."""
        self._profile(check=True)

    def _profile(self, *, check: bool) -> Profile:
        if self.num_qubits > _MOST_SIMULATED_QUBITS:
            raise TooLargeError(
                f"The algorithm has {self.num_qubits} qubits, and at most {_MOST_SIMULATED_QUBITS} are simulated. "
                "Give amplify a sampler, so that Estimate finds its probabilities."
            )
        states = np.arange(2**self.num_qubits)
        is_good, is_running = self._good.holds(states), self._running.holds(states)
        state = (states == 0).astype(complex)
        live, running = [], []
        for index, step in enumerate(self._steps):
            if check and index:
                for outcome, stopped in (("good", is_good), ("bad", ~is_good & ~is_running)):
                    self._check_unchanged(index, state * stopped, outcome)
            state = self._evolve(state, step)
            running.append(float(np.sum(np.abs(state[is_running]) ** 2)))
            live.append(running[-1] + float(np.sum(np.abs(state[is_good]) ** 2)))
        return Profile(live, running, float(np.sum(np.abs(state[is_good]) ** 2)))

    def _check_unchanged(self, index: int, branch: np.ndarray, outcome: str) -> None:
        size = float(np.linalg.norm(branch))
        if size > _DISTURBANCE:
            change = float(np.linalg.norm(self._evolve(branch / size, self._steps[index]) - branch / size))
            if change * size > _DISTURBANCE * max(size, 1e-3):
                raise InputError(
                    f"Stage {index + 1} disturbs branches that had stopped as {outcome}: it changes them by "
                    f"{change:.2g} of their norm. Control all of its gates on the branch still running."
                )

    def _evolve(self, state: np.ndarray, step: Step) -> np.ndarray:
        if step[0].tally.gates > limits.MAX_FLAT_GATES:
            raise TooLargeError(f"{step[0].label} has more than {limits.MAX_FLAT_GATES:,} gates.")
        circuit = flatten(QuantumCircuit(self.num_qubits), [step], for_aer=True)
        return final_state(circuit, AerSimulator(method="statevector"), state)


def read_marking(name: str, marking: Any, circuit: QuantumCircuit) -> Pattern:
    if not isinstance(marking, Mapping) or not marking:
        raise InputError(f"{name} must give the values of one or more qubits, such as {{0: 1}}.")
    values: dict[int, int] = {}
    for qubit, value in marking.items():
        is_known = isinstance(qubit, Qubit) and qubit in circuit.qubits
        index = circuit.find_bit(qubit).index if is_known else whole_number(f"A qubit of {name}", qubit, 0)
        if index >= circuit.num_qubits or value not in (0, 1) or values.setdefault(index, value) != value:
            raise InputError(
                f"{name} must give each qubit, from 0 to {circuit.num_qubits - 1}, one value of 0 or 1, not "
                f"{index}: {value!r}."
            )
    zeros, ones = (tuple(index for index in values if values[index] == bit) for bit in (0, 1))
    return Pattern(zeros, ones)


def _as_step(block: Composite, label: str) -> Step:
    """The stage on just the qubits that it touches, so that early reflections can leave the others out."""
    return group("stage", block.steps(), label=label, phase=block.phase)


def _read_durations(durations: Any, blocks: Sequence[Composite]) -> tuple[float, ...]:
    if durations is None:
        return tuple(float(block.tally.gates) for block in blocks)
    values = finite_array("durations", durations)
    if values.shape != (len(blocks),) or np.iscomplexobj(values) or values.min() < 0 or not math.fsum(values):
        raise InputError(
            f"durations must be {len(blocks)} times, one for each stage, not negative or all zero."
        )
    return tuple(map(float, values))
