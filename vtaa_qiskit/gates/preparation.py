"""Exact state preparation by a tree of multiplexed rotations.

Qiskit's `StatePreparation` is silently wrong when amplitudes span many orders of magnitude. Here
every angle is an arctangent of two norms, which keeps the relative precision of each amplitude.
"""

from itertools import pairwise

import numpy as np
from qiskit.circuit.library import HGate

from .block import Composite, Step
from .multiplexer import drop_idle_controls, lookup_ry, lookup_rz
from .wires import index_qubits


def prepare_state(amplitudes: np.ndarray, name: str = "prepare") -> Composite:
    """A block that takes |0⟩ to the normalised `amplitudes`, whose number is a power of two."""
    num_qubits = len(amplitudes).bit_length() - 1
    if np.any(np.imag(amplitudes)):
        sizes, phases = np.abs(amplitudes), np.angle(amplitudes)
    else:
        # RY alone makes signs, which halves the gates for a real vector.
        sizes, phases = np.real(amplitudes).astype(float), np.zeros(len(amplitudes))

    steps: list[Step] = []
    for target in range(num_qubits):
        controls = (range(target + 1, num_qubits),)
        low, high = sizes[0::2], sizes[1::2]
        low_phase = np.where(low != 0, phases[0::2], phases[1::2])
        high_phase = np.where(high != 0, phases[1::2], low_phase)
        sizes, phases = np.hypot(low, high), (low_phase + high_phase) / 2
        level: list[Step] = []
        for lookup, angles in ((lookup_ry, 2 * np.arctan2(high, low)), (lookup_rz, high_phase - low_phase)):
            if np.any(angles[sizes != 0]):
                level += lookup(target, *drop_idle_controls(controls, angles, sizes != 0))
        steps = level + steps
    return Composite(name, num_qubits, steps, phase=float(phases[0]))


def prepare_uniform(size: int) -> Composite:
    """A block that takes |0⟩ to equal amplitudes on the first `size` states, in gates linear in the qubits.

    Those states are one run of 2ᵏ for each bit k of `size` that is 1. The qubits of these bits first choose a
    run, by the highest of them that reads 0. Then every qubit below that one is spread evenly.
    """
    ones = [bit for bit in range(size.bit_length()) if size >> bit & 1]
    steps: list[Step] = []
    for place in reversed(range(1, len(ones))):
        bit, higher = ones[place], ones[place + 1 :]
        turn = 2 * np.arctan(np.sqrt(size % 2**bit / 2**bit))
        steps += _turn_if(bit, higher[0], 1, turn) if higher else lookup_ry(bit, (), np.array([turn]))
    steps += [(HGate(), (qubit,)) for qubit in range(ones[0])]
    for bit, above in pairwise(ones):
        for qubit in range(bit, above):
            steps += _turn_if(qubit, above, 0, np.pi / 2)
    return Composite("prepare", index_qubits(size), steps)


def _turn_if(target: int, control: int, value: int, angle: float) -> list[Step]:
    return lookup_ry(target, (control,), angle * (np.arange(2) == value))
