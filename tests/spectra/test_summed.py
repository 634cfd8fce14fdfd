"""Spectra from the axes or the factors alone, against diagonalising the whole."""

import numpy as np
import pytest
import scipy.sparse

import vtaa_qiskit as vq
from tests.expressions import varying_line
from vtaa_qiskit import limits
from vtaa_qiskit.problem.vector import as_vector
from vtaa_qiskit.spectra import summed
from vtaa_qiskit.spectra.base import Span
from vtaa_qiskit.spectra.factored import FactoredSpectrum, MultipliedByParts
from vtaa_qiskit.spectra.summed import SummedSpectrum
from vtaa_qiskit.spectra.system import spectrum_of

HERMITIAN = np.array([[1, 1j, 0], [-1j, 2, 0.5], [0, 0.5, 3]])
GRID = vq.kronsum(varying_line(7), vq.Poisson(3, boundary="periodic"), HERMITIAN)
SUMS = {
    "definite": GRID,
    "negative": -GRID - vq.identity(168),
    "indefinite": GRID - 3.3 * vq.identity(168),
    "resolvent": (3 + 0.2j) * vq.identity(168) - GRID,
    "singular": vq.kronsum(np.diag(np.arange(7)), vq.Poisson(3, boundary="neumann"), np.zeros((3, 3))),
}


def product_vector(seed):
    rng = np.random.default_rng(seed)
    return vq.kron(rng.normal(size=3) + 1j, rng.normal(size=8), rng.normal(size=7))


@pytest.mark.parametrize("name", SUMS)
def test_the_axes_give_what_the_whole_does(name, monkeypatch):
    monkeypatch.setattr(summed, "_MOST_VALUES_LISTED", 0)
    array, b, c = SUMS[name].to_matrix(), product_vector(0), product_vector(1)
    spectrum = SummedSpectrum.of(SUMS[name], least_squares=True)
    left, sizes, right = np.linalg.svd(array)
    bounds, floor = spectrum.bounds(1), sizes[sizes > 1e-12].min()
    assert (bounds.norm, bounds.kappa) == pytest.approx((sizes[0], sizes[0] / floor))
    assert bounds.is_singular == (name == "singular")
    assert bounds.sign == {"definite": 1, "singular": 1, "negative": -1}.get(name, 0)

    x = np.linalg.pinv(array, 1e-12) @ b.amplitudes
    for form in (b, as_vector(np.asarray(b) + 1e-9)):
        assert spectrum.weights(form, 1, floor, 1).solution_norm == pytest.approx(np.linalg.norm(x), rel=3e-4)

    def wave(values):
        return np.sin(41 * np.arcsin(values))

    span = Span(sizes[0] * 1.01, -1, 1, 41, is_odd=True, seconds_per_value=1.0)
    wanted = right.conj().T @ (wave(sizes / span.scale) * (left.conj().T @ b.amplitudes))
    expansion = spectrum.expand(b, span)
    assert len(expansion.values) < 168
    assert expansion.shares @ wave(expansion.values) ** 2 == pytest.approx(np.vdot(wanted, wanted), abs=1e-13)
    assert np.abs(expansion.combine(wave(expansion.values)) - wanted).max() < 1e-13

    unit_c = c.amplitudes
    monkeypatch.setattr(limits, "MAX_SPARSE_ROWS", 100)
    towards = spectrum.expand_towards(b, c, span)
    assert towards.combine(wave(towards.values))[0] == pytest.approx(np.vdot(unit_c, wanted), abs=1e-13)
    assert spectrum.rough_overlap(b, c, 1, floor, 1) == pytest.approx(np.vdot(unit_c, x), rel=3e-3)


def test_the_success_probability_from_the_axes_is_that_of_every_eigenvalue(monkeypatch):
    monkeypatch.setattr(summed, "_MOST_VALUES_LISTED", 0)
    point = np.eye(16)[5]
    plan = vq.plan(vq.Poisson(4, 3), vq.kron(point, point, point), method="qsp", stages=2)
    monkeypatch.undo()
    assert plan.success_probability == pytest.approx(plan.simulate("spectral").success_probability, abs=1e-11)


def test_a_grid_too_large_to_form_has_an_exact_success_probability():
    source = np.exp(-(np.linspace(-3, 3, 256) ** 2))
    plan = vq.plan(vq.Poisson(8, 3), vq.kron(source, source, source), 0.1, "qsp", stages=1)
    assert plan.probability_basis == "exact"
    with pytest.raises(vq.TooLargeError):
        plan.simulate()


@pytest.mark.parametrize("kind", [FactoredSpectrum, MultipliedByParts])
def test_bounds_from_the_parts_hold(kind):
    upwind = varying_line(6) + scipy.sparse.eye_array(6) - scipy.sparse.eye_array(6, k=-1)
    for operator, slack in (
        (-2 * vq.kron(HERMITIAN, varying_line(5), vq.identity(2)), 1.001),
        (vq.kronsum(upwind, varying_line(5)), 2),
        (vq.kron(HERMITIAN, np.eye(2, k=1) + np.eye(2)) @ upwind, 6),
    ):
        sizes, bounds = np.linalg.svd(operator.to_matrix(), compute_uv=False), kind(operator).bounds(1)
        assert sizes[-1] / slack <= bounds.norm / bounds.kappa <= sizes[-1] * (1 + 1e-12)
        assert bounds.norm * (1 - 1e-12) <= sizes[0] <= bounds.norm_bound * (1 + 1e-12)


def test_dense_factors_are_multiplied_and_never_listed():
    rng = np.random.default_rng(0)
    first, second = 40 * np.eye(48) + rng.normal(size=(2, 48, 48))
    b, operator = rng.normal(size=(48, 48)), vq.kron(first, second)
    assert isinstance(spectrum_of(operator), MultipliedByParts)
    x = np.linalg.solve(second, np.linalg.solve(first, b).T).T.ravel()
    found = vq.solve(operator, b.ravel(), method="qsp", stages=1, engine="spectral")
    assert np.linalg.norm(found.x - x) <= 0.01 * np.linalg.norm(x)
