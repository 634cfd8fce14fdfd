"""Seeded bands of eigenphases, for the tests of each method's polynomials."""

import numpy as np
from hypothesis import strategies as st

from vtaa_qiskit.polynomials.band import Band

gaps = st.floats(0, 4).map(lambda log_kappa: float(np.exp(-log_kappa)))
tolerances = st.floats(-7, -0.1).map(lambda power: 10**power)
bands = (
    st.builds(Band, gaps, st.just(1.0), st.just(True), st.just(False))
    | st.builds(Band, gaps, st.sampled_from([0.5, 1.35]), st.just(False), st.booleans())
    | st.builds(Band, gaps, st.just(2.2), st.just(False), st.just(True))
)


def promised_phases(band):
    phases = np.geomspace(band.lowest_phase, band.highest_phase, 3001)
    return phases if band.is_positive else np.append(phases, -phases)
