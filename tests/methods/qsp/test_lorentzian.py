"""The cascade of a shifted walk, against its definition on grids far finer than its own."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vtaa_qiskit.methods.qsp.cascade import even_radices
from vtaa_qiskit.methods.qsp.edge.lorentzian import LorentzianCascade
from vtaa_qiskit.methods.qsp.edge.pole_stage import Ripple, design_pole_stage
from vtaa_qiskit.polynomials.laurent import evaluate
from vtaa_qiskit.polynomials.poles import PoleBand


def cascade_for(band, tolerance, length, early_stages, reach=0.5, damping=0.8):
    radices = even_radices(reach / band.width, early_stages)
    ripple = Ripple.suiting(band, math.prod(radices), damping)
    return LorentzianCascade(radices, design_pole_stage(band, tolerance, ripple, length))


def telling_phases(band):
    """Dense near the pole, and spread over every scale of distance from it."""
    distances = np.append(np.linspace(1e-3, 30, 6000) * band.rate, np.geomspace(band.rate, 2, 6000))
    phases = band.centre + np.concatenate([distances, -distances])
    edges = [band.outer_edge, band.inner_edge or band.outer_edge, math.pi / 2]
    return np.append(phases[(phases > 0) & (phases < math.pi / 2)], edges)


@st.composite
def bands(draw, least_clearance):
    clearance = 10 ** draw(st.floats(math.log10(least_clearance), -0.05))
    ratio = draw(st.sampled_from([0, 0, -1, -0.5, 1e-9, -1e-9, 0.3, 1.5, 20, 1e4]))
    return PoleBand(min(ratio * clearance, 0.69, 1 - clearance), clearance, draw(st.booleans()))


@settings(max_examples=40)
@given(
    band=bands(1e-12),
    digits=st.floats(0.3, 9),
    length=st.sampled_from([0.4, 0.85, 1.2, 1.65, 3]),
    early_stages=st.integers(0, 4),
    damping=st.sampled_from([0.3, 0.8, 1.7]),
)
def test_stages_stay_below_one_and_multiply_to_the_kernel(band, digits, length, early_stages, damping):
    tolerance, phases = 10**-digits, telling_phases(band)
    cascade = cascade_for(band, tolerance, length, early_stages, damping=damping)
    stages = np.array([cascade.stage_function(index, phases) for index in range(early_stages + 1)])
    assert np.abs(stages).max() < 1
    promised = (phases >= band.outer_edge) | (phases <= (band.inner_edge or 0))
    errors = stages.prod(axis=0) * band.distance(phases) / cascade.gain - 1
    assert np.abs(errors[promised]).max() <= cascade.last.error + 1e-15 * (100 + 1 / band.rate)
    assert cascade.last.error <= tolerance


@settings(max_examples=25)
@given(band=bands(1e-3), length=st.sampled_from([0.85, 1.65]), early_stages=st.integers(0, 2))
def test_each_stage_is_a_polynomial_of_its_stated_degree(band, length, early_stages):
    cascade, phases = cascade_for(band, 0.01, length, early_stages), np.linspace(0.013, 3.1, 97)
    for index, stride in enumerate(cascade.strides):
        series = cascade.series(index)
        assert len(series) == cascade.degrees[index] + 1
        assert np.abs(evaluate(series, stride * phases) - cascade.stage_function(index, phases)).max() < 1e-9


def test_the_last_stage_is_smooth_through_a_real_pole():
    band = PoleBand(0.5, 0.01, is_positive=False)
    before, at, after = cascade_for(band, 0.01, 1.2, 0).last(band.centre + np.array([-1e-6, 0, 1e-6]))
    assert at == pytest.approx((before + after) / 2, abs=1e-4)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-5, 1e-9])
@pytest.mark.parametrize("clearance", [1e-3, 1e-12])
def test_a_longer_filter_more_than_repays_its_calls_in_gain(tolerance, clearance):
    band = PoleBand(0.0, clearance, is_positive=True)
    short, long = (cascade_for(band, tolerance, length, 0) for length in (1.0, 1.65))
    assert long.gain / short.gain > 1.1 * long.last.degree / short.last.degree
