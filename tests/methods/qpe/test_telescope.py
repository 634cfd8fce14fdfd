import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.polynomials.bands import bands, promised_phases, tolerances
from vtaa_qiskit.methods.qpe.telescope import Telescope, design_early_stage, design_last_stage, table_response
from vtaa_qiskit.polynomials.band import Band


@settings(max_examples=30)
@given(bands, tolerances, st.integers(0, 3), st.sampled_from([0.8, 0.98]))
@example(Band(2e-4, 1.0, False, False), 0.01, 2, 0.96)
def test_corrected_tables_telescope(band, tolerance, drop, fill):
    band = Band(band.gap, 1.0, band.is_walk, False)
    last = design_last_stage(band, tolerance, fill=fill, extra_bits=0)
    early = design_early_stage(max(1, last.bits - drop), last.kernel, fill=0.6, leakage=0.12)
    telescope, band = Telescope((early, last), evenness=0.3), last.kernel.band
    phases = promised_phases(band)
    (passing, first), (_, second) = (
        [table_response(table, phases) for table in telescope.tables(index)] for index in (0, 1)
    )
    assert np.allclose([passing, first], telescope.stage_functions(0, phases), atol=1e-10)
    total = telescope.erasure_weights @ [first, passing * second] * np.exp(-1j * phases * band.is_walk)
    assert np.abs(total * band.eigenvalues(phases) / telescope.gain - 1).max() <= telescope.error + 1e-10
    assert telescope.error <= tolerance
