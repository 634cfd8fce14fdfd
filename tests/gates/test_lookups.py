"""Lookups, the phase gradient and clearing by measurement, gate by gate."""

import math

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import XGate
from qiskit_aer import AerSimulator

from tests.sparse_state import SparseState, assert_tally
from vtaa_qiskit.gates.block import conjugate, count_steps, undo, write
from vtaa_qiskit.gates.currency import T
from vtaa_qiskit.gates.dynamic import unmeasured, write_dynamic
from vtaa_qiskit.gates.gradient import laid_out, with_gradient
from vtaa_qiskit.gates.logic import Pattern, Spare, flip_if
from vtaa_qiskit.gates.lookups import Lookups
from vtaa_qiskit.gates.partial_table import PartialTable
from vtaa_qiskit.gates.tables import Turn
from vtaa_qiskit.gates.turns import SignedTurn


def assert_acts(steps, width, before, after):
    """With and without measurement, the steps take one state of the lowest qubits to the other, as counted."""
    steps, layout = laid_out(steps, [("I", width)])
    steps = with_gradient(steps, layout["G"])
    tally = count_steps(steps, layout.num_qubits)
    for writer, counted in ((write, tally), (write_dynamic, tally.dynamic)):
        circuit = writer(layout.circuit(), steps)
        state = SparseState(layout.num_qubits, before).run(circuit)
        assert np.abs(state.first(len(after)) - after).max() < 1e-11
        assert_tally(circuit, counted)
    return tally, layout


def some_keys(rng, num_bits, share):
    return np.flatnonzero(rng.random(2**num_bits) < share)


@pytest.mark.parametrize(
    ("share", "distinct", "most_qubits"),
    [(1, 0, math.inf), (0.4, 0, math.inf), (0.8, 0, 50), (1, 5, math.inf), (1, 4, 36)],
)
def test_a_lookup_turns_by_the_rounded_angles(share, distinct, most_qubits):
    rng, tables = np.random.default_rng(distinct), Lookups(7, T, most_qubits)
    keys = some_keys(rng, 8, share)
    angles = rng.uniform(-7, 7, len(keys))
    angles = rng.choice(angles[:distinct], len(keys)) if distinct else angles
    before = np.zeros((256, 2), dtype=complex)
    before[keys] = rng.normal(size=(len(keys), 2))
    after = before.copy()
    after[keys] *= np.exp(0.5j * np.outer(tables.rounded(angles), [-1, 1]))
    steps = tables.turns([Turn("z", PartialTable(8, keys, angles), 0, range(1, 9))], 9)
    if share < 1:
        steps, before, after = undo(steps), after, before
    tally, layout = assert_acts(steps, 9, before.ravel(), after.ravel())
    assert np.abs(tables.rounded(angles) - angles).max() <= 2 * tables.error
    assert layout.num_qubits <= most_qubits and T.price(tally) < 12 * len(keys)


@pytest.mark.parametrize("most_qubits", [math.inf, 27])
def test_a_lookup_xors_its_words_onto_any_targets(most_qubits):
    rng = np.random.default_rng(1)
    keys = some_keys(rng, 7, 0.7)
    words = rng.integers(8, size=len(keys))
    before, after = np.zeros((2, 128, 8))
    before[keys] = rng.normal(size=(len(keys), 8))
    after[keys[:, None], np.arange(8) ^ words[:, None]] = before[keys]
    steps = Lookups(4, T, most_qubits).xor(PartialTable(7, keys, words), range(3), range(3, 10), 10)
    assert_acts(conjugate([(XGate(), (10,))], steps), 10, before.ravel(), after.ravel())


def test_a_large_table_takes_about_the_root_of_twice_its_bits():
    angles = np.random.default_rng(0).uniform(0, 12, 2**14)
    ((block, _),) = Lookups(16, T).turns(
        [Turn("z", PartialTable(14, np.arange(2**14), angles), 0, range(1, 15))], 15
    )
    assert block.tally.dynamic.toffoli < 1.2 * math.sqrt(2 * 2**14 * 16) and not block.tally.rotations


@pytest.mark.parametrize("num_work", [0, 1, 3, 5])
def test_reflections_measure_what_work_qubits_they_have(num_work):
    work, pattern = (range(7, 7 + num_work),), Pattern((range(1, 4),), (range(4, 7),))
    spare, before = Spare(work, (), work, T), np.random.default_rng(0).normal(size=(64, 2))
    flipped, signs = before.copy(), np.ones(64)
    flipped[56], signs[56] = before[56, ::-1], -1
    turned = before * np.exp(0.5j * np.outer(signs, [-1, 1]))
    tallies = [
        assert_acts(steps, 7, before.ravel(), after.ravel())[0].dynamic
        for steps, after in (
            (flip_if(pattern, 0, spare), flipped),
            (SignedTurn(pattern, 0, spare, 0).steps(1.0), turned),
        )
    ]
    if num_work == 5:
        assert [T.price(tally) for tally in tallies] == [20, 52]


def test_borrowed_work_qubits_are_not_measured():
    (step,) = Lookups(4, T).xor(
        PartialTable(3, np.arange(8), np.arange(8) ** 2 % 3), range(2), range(2, 5), 5
    )
    assert step[0].tally.dynamic.measurements
    assert not write_dynamic(QuantumCircuit(30), [unmeasured(step)]).num_clbits


def test_aer_runs_the_transpiled_measurements():
    tables, table = Lookups(4, T), PartialTable(3, np.arange(8), np.random.default_rng(0).uniform(0, 12, 8))
    steps, layout = laid_out(tables.turns([Turn("z", table, 0, range(1, 4))], 4), [("I", 4)])
    circuit, steps = layout.circuit(), with_gradient(steps, layout["G"])
    circuit.h(range(4))
    simulator = AerSimulator(method="matrix_product_state")
    flat = transpile(write_dynamic(circuit, steps), simulator, optimization_level=0)
    flat.save_amplitudes(list(range(16)))
    found = simulator.run(flat, shots=1, seed_simulator=1).result().data()["amplitudes"]
    expected = np.exp(0.5j * np.outer(tables.rounded(table.values), [-1, 1])).ravel() / 4
    assert flat.count_ops()["if_else"] and abs(np.vdot(expected, np.ravel(found))) > 1 - 1e-9
