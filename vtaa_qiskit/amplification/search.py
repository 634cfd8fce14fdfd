"""The worked example: search among items that take different times to check."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister

from .. import limits
from ..errors import InputError, TooLargeError
from ..gates.block import Composite, Step, whole, write
from ..gates.logic import Pattern, Spare, flip_if, increment_if
from ..gates.preparation import prepare_state
from ..gates.repeats import repeat
from ..gates.wires import index_qubits
from ..problem.arrays import finite_array, whole_number
from .variable_time import VariableTimeAlgorithm


def variable_time_search(times: Sequence[int], marked: int | Sequence[int]) -> VariableTimeAlgorithm:
    """Check all items in superposition, where item i takes `times[i]` ticks and is good if it is `marked`.

    The work of one tick is to advance a clock on the branches that are still running. There is a stage
    for each distinct time. The registers are `item`, `stopped`, `found` and `clock`, from qubit 0 up.
    """
    ticks, wanted = _read_items(times, marked)
    item = range(index_qubits(len(ticks)))
    stopped, found = item.stop, item.stop + 1
    clock = range(found + 1, found + 1 + max(ticks).bit_length())
    sizes = {"item": len(item), "stopped": 1, "found": 1, "clock": len(clock)}
    empty = QuantumCircuit(*(QuantumRegister(size, name) for name, size in sizes.items()))
    spare = Spare(dirty=(item, clock))

    tick = Composite("tick", empty.num_qubits, increment_if(Pattern(zeros=(stopped,)), clock, spare))
    if tick.tally.gates * max(ticks) + 400 * len(item) * len(ticks) > limits.MAX_FLAT_GATES:
        raise TooLargeError("This search has too many gates to write out. Use fewer items or shorter times.")

    def finish(index: int) -> list[Step]:
        is_item = Pattern(*(tuple(qubit for qubit in item if index >> qubit & 1 == bit) for bit in (0, 1)))
        targets = (stopped, found) if index in wanted else (stopped,)
        return [step for target in targets for step in flip_if(is_item, target, spare)]

    ends = sorted(set(ticks))
    durations = np.diff([0, *ends]).tolist()
    stages: list[QuantumCircuit] = []
    for end, duration in zip(ends, durations, strict=True):
        start = [] if stages else [whole(prepare_state(np.arange(2 ** len(item)) < len(ticks)))]
        finishing = [step for index, time in enumerate(ticks) if time == end for step in finish(index)]
        stages.append(write(empty.copy(), [*start, whole(repeat(tick, duration)), *finishing]))
    return VariableTimeAlgorithm(stages, good={found: 1}, bad={stopped: 1, found: 0}, durations=durations)


def _read_items(times: Any, marked: Any) -> tuple[list[int], set[int]]:
    if finite_array("times", times).ndim != 1 or not len(times):
        raise InputError("times must be a list with one number of ticks for each item.")
    ticks = [whole_number("Each of times", time, 1) for time in times]
    wanted = {whole_number("marked", index, 0) for index in np.ravel(marked).tolist()}
    if not wanted or max(wanted) >= len(ticks):
        raise InputError(f"marked must name one or more of the items 0 to {len(ticks) - 1}.")
    return ticks, wanted
