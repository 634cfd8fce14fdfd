import math

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from tests.polynomials.bands import bands, promised_phases, tolerances
from vtaa_qiskit.methods.qsp.cascade import Cascade, design_chebyshev_stage
from vtaa_qiskit.methods.qsp.minimax import fit_directly, lowest_degree
from vtaa_qiskit.methods.qsp.refined import refine
from vtaa_qiskit.polynomials.band import Band
from vtaa_qiskit.polynomials.laurent import evaluate, sample_phases


def assert_bounded_polynomials_whose_product_inverts(cascade, band):
    phases, product = promised_phases(band), 1
    for index, (stride, degree) in enumerate(zip(cascade.strides, cascade.degrees, strict=True)):
        series = cascade.series(index)
        assert np.abs(np.fft.fft(series, 64 * degree + 64)).max() < 0.9996
        if cascade.has_real_series(index):
            assert np.abs((series / series[np.abs(series).argmax()]).imag).max() < 1e-9
        product = product * evaluate(series, stride * phases)
    assert np.abs(product.real * band.eigenvalues(phases) / cascade.gain - 1).max() <= cascade.error + 1e-10


@settings(max_examples=60)
@given(bands, tolerances, st.lists(st.integers(2, 4), max_size=3), st.sampled_from([0, 0.7]))
@example(Band(1.0, 1.0, True, False), 0.3, [], 0)
def test_a_cascade_in_closed_form(band, tolerance, radices, shift):
    last = design_chebyshev_stage(
        band, tolerance, math.prod(radices), damping=1.6, shift=shift * band.is_positive
    )
    assume(last)
    assert_bounded_polynomials_whose_product_inverts(Cascade(tuple(radices), last), band)
    assert last.error <= tolerance


@settings(max_examples=40)
@given(bands, st.sampled_from([0.3, 0.01, 1e-4]), st.floats(0.1, 2), st.floats(0.8, 3), st.floats(0.6, 1.2))
def test_a_cascade_with_a_refined_filter(band, tolerance, reach, damping, shrink):
    band = Band(band.gap / 8, band.step, band.is_walk, band.is_positive)
    span = max(2, round(reach / band.lowest_phase))
    plain = design_chebyshev_stage(band, tolerance, span, damping=damping, shift=0)
    assume(plain and (last := refine(plain, tolerance, shrink)))
    assert_bounded_polynomials_whose_product_inverts(Cascade((span,), last), band)
    assert last.error <= tolerance


@pytest.mark.parametrize("is_refined", [False, True])
def test_a_cascade_holds_at_a_condition_number_of_a_billion(is_refined):
    band = Band(1e-9, 1.35, False, False)
    last = design_chebyshev_stage(band, 0.01, 3**18, damping=1.6, shift=0)
    cascade, phases = (
        Cascade((3,) * 18, refine(last, 0.01, 1.07) if is_refined else last),
        promised_phases(band),
    )
    product = np.prod([cascade.stage_function(index, phases) for index in range(19)], axis=0)
    assert 0.008 < np.abs(product.real * band.eigenvalues(phases) / cascade.gain - 1).max() <= 0.01


@settings(max_examples=30)
@given(bands, st.floats(-5, -0.1).map(lambda power: 10**power), st.sampled_from([2, 4]))
def test_a_short_fit_holds_on_the_whole_band(band, tolerance, extra):
    band = Band(band.gap**0.3, band.step, band.is_walk, band.is_positive)
    degree = lowest_degree(band, tolerance)
    assume(degree is not None and (fit := fit_directly(band, tolerance, degree + extra)))
    phases = promised_phases(band)
    errors = evaluate(fit.series(0), phases) * band.eigenvalues(phases) / fit.gain - 1
    assert np.abs(errors).max() <= fit.error + 1e-12 <= tolerance + 1e-12
    assert np.abs(fit.stage_function(0, sample_phases(4000))).max() < 1
