"""Amplitude estimation by one long circuit, with no control on the algorithm itself.

A round of amplification turns by 2θ, where sin θ is the amplitude of the marked states. Between two
reflections about those states it turns the other way. So a qubit that controls only those reflections sets
the direction of many rounds, which tells angles apart twice as fast as switching the rounds on and off.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np
from qiskit.circuit.library import CPhaseGate, HGate, ZGate

from ..gates.block import Composite, Step, conjugate, group, undo
from ..gates.logic import Pattern, Spare, increment_if, negate_if
from ..gates.multiplexer import lookup_ry
from ..gates.repeats import repeat
from ..gates.wires import Wires
from .window import Window


def estimate_angle(
    algorithm: Sequence[Step],
    marked: Pattern,
    used: Wires,
    window: Window,
    answer: Sequence[int],
    spare: Spare,
) -> tuple[list[Step], Wires]:
    """Steps after which the returned qubits hold ±2θ as a share of a full turn, by the law of `window`.

    `algorithm` starts from |0⟩ on the qubits `used`. `answer` has `window.bits` qubits. Those beyond the
    window's own are idle until the end, so `spare` may hold them.
    """
    size = (window.length - 1).bit_length()
    (switch, *directions), half = answer[:size], 2 ** (size - 1)
    forward = group("algorithm", algorithm, label="B")

    def reflection(pattern: Pattern, zeros: Wires = (), ones: Wires = ()) -> Step:
        joined = Pattern((*pattern.zeros, *zeros), (*pattern.ones, *ones))
        return group("reflect", negate_if(joined, spare), label="−1")

    def one_round(*control: int) -> list[Step]:
        about_start = reflection(Pattern(used), ones=control)
        return [reflection(marked, ones=control), *conjugate(undo([forward]), [about_start])]

    body, wires = group("round", one_round(), label="round", phase=math.pi)
    assert isinstance(body, Composite)
    # The lowest qubit only switches one round on. That tells θ from π/2 − θ, which directions cannot.
    steps = [_prepare(window, answer[:size]), forward, *one_round(switch), (ZGate(), (switch,))]
    last = window.length - half
    for place, qubit in enumerate(directions):
        rounds = repeat(body, min(2**place, last // 2) if qubit == directions[-1] else 2**place)
        steps += conjugate([reflection(marked, zeros=(qubit,))], [(rounds, wires)])
    # The top qubit stands for `last` and not for `half`, so this makes the register a binary number.
    for place in (place for place in range(size - 1) if last >> place & 1):
        steps += increment_if(Pattern(ones=(directions[-1],)), answer[place : size - 1], spare)
    return [*steps, _read_phase(answer)], tuple(reversed(answer))


def _prepare(window: Window, register: Sequence[int]) -> Step:
    """Its tables are made only for a circuit that is written out."""
    steps = [
        step
        for place in reversed(range(len(register)))
        for step in lookup_ry(register[place], tuple(register[place + 1 :]), partial(_angles, window, place))
    ]
    return group("window", steps)


def _angles(window: Window, place: int) -> np.ndarray:
    pairs = _on_register(window).reshape(-1, 2, 2**place)
    low, high = (np.linalg.norm(pairs, axis=2) if place else pairs[..., 0]).T
    return 2 * np.arctan2(high, low)


@lru_cache(maxsize=1)
def _on_register(window: Window) -> np.ndarray:
    values, half = window.amplitudes(), 2 ** ((window.length - 1).bit_length() - 1)
    return np.concatenate([values[:half], np.zeros(2 * half - len(values)), values[half:]])


def _read_phase(register: Sequence[int]) -> Step:
    """The inverse Fourier transform, which leaves its bits in reverse order."""
    steps: list[Step] = []
    for place in reversed(range(len(register))):
        for higher in range(place + 1, len(register)):
            steps.append((CPhaseGate(-math.pi / 2 ** (higher - place)), (register[higher], register[place])))
        steps.append((HGate(), (register[place],)))
    return group("fourier", steps, label="QFT†")
