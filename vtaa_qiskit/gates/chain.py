"""Preparing a tensor train by a chain of small isometries, in gates linear in its qubits.

The bond is held on the qubits just below those that are finished, so no other qubit is needed. A link of the
chain finishes one qubit, and moves the bond down. With a bond of m qubits it takes about 4ᵐ CX and as many
rotations, or twice that for a complex vector.
"""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

from .block import Composite, Step
from .multiplexer import lookup_ry, lookup_rz
from .preparation import prepare_state
from .tensor_train import contract


def prepare_train(cores: Sequence[np.ndarray]) -> Composite:
    """A block that takes |0⟩ to `contract(cores)`, phase included."""
    num_qubits, head = len(cores), _head_length(cores)
    steps: list[Step] = []
    # Each link is right up to a unitary on its bond in, which the link before it makes for free.
    owed = np.ones((1, 1))
    for qubit, core in enumerate(reversed(cores[head:])):
        link, owed = _link(core @ owed.T, qubit)
        steps = link + steps
    start = prepare_state(contract([*cores[: head - 1], cores[head - 1] @ owed.T]))
    return Composite("prepare", num_qubits, [(start, (range(num_qubits)[-start.num_qubits :],)), *steps])


def _qubits(rank: int) -> int:
    return (rank - 1).bit_length()


def _head_length(cores: Sequence[np.ndarray]) -> int:
    """How many of the first cores are cheaper to prepare together, as one table of amplitudes."""
    bonds = [_qubits(core.shape[2]) for core in cores]
    links = [sum(4**m for m in range(_qubits(len(core)), _qubits(core.shape[2]) + 1)) for core in cores]
    return min(range(1, len(cores) + 1), key=lambda head: 2 ** (head + bonds[head - 1]) + sum(links[head:]))


def _link(core: np.ndarray, qubit: int) -> tuple[list[Step], np.ndarray]:
    """The steps that finish `qubit`, and the states of the bond in that they must be given."""
    rank, _, size_out = core.shape
    size_in = 2 ** _qubits(rank)
    lowest, lowest_in = qubit - _qubits(size_out), qubit + 1 - _qubits(rank)
    # The qubits that are still |0⟩ become the highest of the matrix, so that only its first columns matter.
    wires = [*range(lowest_in, qubit + 1), *range(lowest, lowest_in)]
    columns = core.reshape(rank, size_in, -1).T.reshape(-1, rank)
    unitary = np.hstack([columns, np.linalg.qr(columns, mode="complete")[0][:, rank:]])
    steps: list[Step] = []
    while len(unitary) > size_in:
        last, halves = _split(unitary[None], wires[: _qubits(len(unitary))])
        steps, unitary = last + steps, halves[0]
    return steps, unitary[:, :rank]


def _split(unitaries: np.ndarray, wires: list[int]) -> tuple[list[Step], np.ndarray]:
    """The last steps of a table of unitaries, and the table of half their size that must come before.

    The unitaries act on the first of `wires`, and the others choose among them. This is the cosine-sine
    decomposition, which needs only RY for real ones.
    """
    half = unitaries.shape[1] // 2
    parts = [scipy.linalg.cossin(unitary, half, half, separate=True) for unitary in unitaries]
    after, angles, before = (np.array(part) for part in zip(*parts, strict=True))
    steps, phases = _up_to_phases(after.reshape(-1, half, half), wires)
    phases = phases.reshape(-1, 2, half)
    target = wires[_qubits(half)]
    controls = tuple(wire for wire in wires if wire != target)
    ratios = phases[:, 1] / phases[:, 0]
    if np.iscomplexobj(unitaries):
        turns = np.angle(ratios)
        steps = lookup_rz(target, controls, turns.ravel()) + steps
        phases = (phases[:, 0] * np.exp(0.5j * turns))[:, None]
    else:
        angles = angles * np.sign(ratios)  # A sign passes through RY by reversing it.
    steps = lookup_ry(target, controls, 2 * angles.ravel()) + steps
    return steps, (phases[..., None] * before).reshape(-1, half, half)


def _up_to_phases(unitaries: np.ndarray, wires: list[int]) -> tuple[list[Step], np.ndarray]:
    """The steps of a table of unitaries, and the diagonal that must come before them."""
    if unitaries.shape[1] == 1:
        return [], unitaries.ravel()
    last, halves = _split(unitaries, wires)
    first, phases = _up_to_phases(halves, wires)
    return first + last, phases
