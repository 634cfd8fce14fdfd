"""The parts of a phase-estimation stage, on the paper's registers.

O holds the outcome: its first qubit is 1 for good, and its second for bad. S counts in unary the
stages that a branch has passed still running. E holds the estimate.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from qiskit.circuit.library import CPhaseGate, HGate, PhaseGate

from ...gates.block import Step, group, undo
from ...gates.logic import Pattern, Spare, flip_if
from ...gates.multiplexer import lookup_ry, lookup_rz
from ...oracles.base import Oracle

Tables = Callable[[], tuple[np.ndarray, np.ndarray]]
"""Makes the running and the good amplitude for each answer."""


def estimate_phase(
    oracle: Oracle, step: float, register: range, *, shift: float = 0, padded: bool = False
) -> Step:
    """Writes y ≈ (φ/π)·2^bits + shift, modulo 2^bits, to the register.

    With `padded`, the longest call is left out, so that the answers lie twice as densely as the
    calls resolve. The lowest qubit takes the longest call, which spares the Fourier transform its swaps.
    """
    steps: list[Step] = []
    for place, qubit in enumerate(register):
        if place or not padded:
            count = 2 ** (len(register) - 1 - place)
            steps += [
                (HGate(), (qubit,)),
                (oracle.call(step, count), (range(oracle.layout.num_qubits), qubit)),
            ]
            if shift:
                steps.append((PhaseGate(-math.pi * shift / 2**place), (qubit,)))
    fourier: list[Step] = []
    for place, qubit in enumerate(register):
        fourier += [
            (CPhaseGate(math.pi / 2 ** (place - lower)), (register[lower], qubit)) for lower in range(place)
        ]
        fourier.append((HGate(), (qubit,)))
    return group("estimate", [*steps, group("fourier", fourier, label="QFT")], label="estimate")


@dataclass(frozen=True)
class Outcome:
    """The qubits with which one stage records what became of a branch."""

    good: int
    bad: int | None
    """None in the last stage, where whatever is not good has failed."""
    entered: int | None
    """The qubit of S that is 1 on the branches that this stage acts on; None in the first stage."""
    passed: int | None
    """The qubit of S that this stage sets on branches that go on; None in the last stage."""


def rotate(tables: Tables, answer: range, outcome: Outcome, *, is_complex: bool = False) -> Step:
    """|running⟩|y⟩ → running[y]·|running⟩ + good[y]·|good⟩ + the rest as |bad⟩."""
    controls = (answer,) if outcome.entered is None else (answer, outcome.entered)
    angles = partial(_rotation_angles, tables, outcome)
    steps = lookup_ry(outcome.good, controls, partial(angles, "good"))
    if is_complex:
        phase = lookup_rz(outcome.good, controls, partial(angles, "phase"))
        steps = [*undo(phase), *steps, *phase]
    if outcome.bad is not None:
        steps += lookup_ry(outcome.bad, controls, partial(angles, "bad"))
    return group("rotate", steps, label="rotate 1/(κλ)")


def _rotation_angles(tables: Tables, outcome: Outcome, which: str) -> np.ndarray:
    running, good = tables()
    size = np.abs(good) if np.iscomplexobj(good) else good
    if which == "phase":
        angles = np.angle(good)
    elif which == "bad":
        angles = 2 * np.arccos(np.minimum(np.hypot(running, size), 1))
    elif outcome.bad is None:
        angles = 2 * np.arcsin(np.clip(size, -1, 1))
    else:
        angles = 2 * np.arctan2(size, running)
    return angles if outcome.entered is None else np.append(np.zeros(len(angles)), angles)


def check_register(estimates: range, outcome: Outcome, spare: Spare) -> Step:
    """Lets a branch go on only if it is still running and E has returned to 0."""
    assert outcome.bad is not None and outcome.passed is not None
    running = Pattern((outcome.good, outcome.bad, estimates))
    return group("check", flip_if(running, outcome.passed, spare), label="check E = 0")


def run_stage(estimation: Step, rotation: Step, check: Step | None, label: str) -> Step:
    """Estimate, rotate, uncompute, check. On stopped branches the rotation is off and the rest cancels."""
    return group(
        "stage", [estimation, rotation, *undo([estimation]), *([check] if check else [])], label=label
    )


def erase_steps(register: range, weights: np.ndarray) -> list[Step]:
    """Takes Σ_j weights[j]·|stopped at j⟩ to |0⟩. With equal weights it is the paper's Fourier erasure."""
    steps: list[Step] = []
    for index, qubit in enumerate(register):
        angle = 2 * math.atan2(float(np.linalg.norm(weights[index + 1 :])), weights[index])
        controls = (register[index - 1],) if index else ()
        steps += lookup_ry(qubit, controls, np.array([0.0] * len(controls) + [angle]))
    return [group("erase", undo(steps), label="erase S")] if steps else []
