import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.circuit.library import CXGate, PhaseGate, RYGate
from qiskit.quantum_info import Statevector

from tests.support import as_circuit, in_basis
from vtaa_qiskit.amplification.phase_estimate import estimate_angle
from vtaa_qiskit.amplification.window import Window
from vtaa_qiskit.gates.block import count_steps
from vtaa_qiskit.gates.logic import Pattern, Spare


def slow_law(window, phase):
    return (
        np.abs(
            np.fft.fft(window.amplitudes() * np.exp(1j * phase * np.arange(window.length)), 2**window.bits)
        )
        ** 2
        / 2**window.bits
    )


@settings(max_examples=25)
@given(st.floats(0.004, 2), st.sampled_from([0.4, 0.05, 1e-3, 1e-7]), st.floats(-math.pi, math.pi))
def test_the_error_is_passed_with_at_most_the_risk(error, risk, phase):
    window = Window.within(error, risk)
    size, law = 2**window.bits, slow_law(window, phase)
    distances = (np.arange(size) - phase * size / math.tau + size / 2) % size - size / 2
    assert np.allclose(window.law(distances), law, atol=1e-12) and law.sum() == pytest.approx(1)
    assert window.error(risk) <= error
    assert law[np.abs(distances) * math.tau / size > window.error(risk)].sum() <= risk * (1 + 1e-6)


def test_a_long_window_is_as_short_as_the_prolate_one():
    assert 5.1 <= Window.within(1e-9, 0.05).length * 1e-9 <= 5.4


def test_draws_follow_the_law_into_its_tails():
    window, rng = Window.within(0.05, 0.4), np.random.default_rng(0)
    counts = np.bincount([window.draw(0.3, rng) for _ in range(4000)], minlength=2**window.bits)
    assert np.abs(np.cumsum(counts) / 4000 - np.cumsum(slow_law(window, 0.3))).max() < 0.025
    assert counts[64:].any()


@pytest.mark.parametrize(
    ("error", "angle"), [(2, 0.3), (0.9, 1.5), (0.4, 0.0), (0.25, math.pi / 4), (0.17, 0.9)]
)
def test_the_gates_give_that_law(error, angle):
    window = Window.within(error, 0.05)
    algorithm = [(RYGate(2 * angle), (0,)), (PhaseGate(0.7), (0,)), (CXGate(), (0, 1))]
    answer = range(2, 2 + window.bits)
    spare = Spare(clean=(answer[(window.length - 1).bit_length() :],))
    steps, measured = estimate_angle(algorithm, Pattern(ones=(0, 1)), (0, 1), window, answer, spare)
    circuit = in_basis(as_circuit(steps, answer.stop))
    law = (slow_law(window, 2 * angle) + slow_law(window, -2 * angle)) / 2
    assert np.allclose(Statevector(circuit).probabilities(list(measured)), law, atol=1e-10)
    assert circuit.count_ops()["cx"] == count_steps(steps, answer.stop).cx
