import math

import numpy as np
import pytest

from tests.encodings.simulation import evolve
from vtaa_qiskit.encodings.gaps import close_gaps
from vtaa_qiskit.problem.grids import grid_bits, padded_places


@pytest.mark.parametrize("grid", [(2, 3), (5, 5, 5), (4, 12), (3, 7, 6), (3, 4, 9), (3, 1000)])
def test_each_point_goes_to_its_place_and_the_padding_stays_beyond_them(grid):
    width, places = grid_bits(grid), padded_places(grid)
    ((block, _),) = close_gaps(grid, width)
    starts, ends, amplitudes = evolve(block, np.arange(2**width))
    assert np.array_equal(np.sort(ends), np.arange(2**width)) and np.allclose(amplitudes, 1)
    assert np.array_equal(ends[np.argsort(starts)][places], np.arange(math.prod(grid)))
