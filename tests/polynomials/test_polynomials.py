import numpy as np
import pytest

from vtaa_qiskit.errors import NumericalError
from vtaa_qiskit.polynomials import angles
from vtaa_qiskit.polynomials.filters import LowPass
from vtaa_qiskit.polynomials.laurent import evaluate


def test_the_filter_is_a_chebyshev_polynomial():
    phases, chebyshev = np.linspace(-3, 3, 201), np.polynomial.Chebyshev.basis(7)
    expected = chebyshev(np.cos(phases + 0.1) / np.cos(0.5)) / chebyshev(np.cos(0.1) / np.cos(0.5))
    assert np.allclose(LowPass(7, 0.4, 0.1)(phases), expected)


def random_series(size):
    series = np.random.default_rng(size).normal(size=(size, 2)) @ [1, 1j]
    return 0.99 * series / np.abs(np.fft.fft(series, 64 * size)).max()


@pytest.mark.parametrize("size", [1, 2, 7, 49, 300])
def test_rotations_multiply_out_to_their_polynomial(size):
    series, phase = random_series(size), 0.37
    product = np.diag(np.exp([-1j * phase, 1j * phase]))
    for gamma in angles.find_rotations(series):
        rotation = np.array([[1, gamma], [-np.conj(gamma), 1]]) / np.hypot(1, abs(gamma))
        product = product @ np.diag(np.exp([1j * phase, -1j * phase])) @ rotation
    assert product[0, 1] == pytest.approx(evaluate(series, np.array([phase]))[0], abs=1e-12)


def test_a_polynomial_above_one_is_an_error():
    with pytest.raises(NumericalError, match="reaches 1"):
        angles.find_rotations(1.1 * random_series(9))


def test_wrong_angles_are_caught(monkeypatch):
    monkeypatch.setattr(angles, "_complement", lambda series: np.eye(len(series), dtype=complex)[0])
    with pytest.raises(NumericalError, match="miss their polynomial"):
        angles.find_rotations(random_series(9))
