"""How version 0.2 analysed a large matrix, where that has changed."""

from ..spectra.base import Bounds
from ..spectra.multiplied import MultipliedSpectrum
from ..spectra.products import Products


class EliminatingSpectrum(MultipliedSpectrum):
    """It knew nothing of triangles, and diagonalised a singular semidefinite A wherever it could."""

    _products_kind = Products
    _fewest_steps_beside_inverse = 1500

    def will_do(self, bounds: Bounds) -> bool:
        return super().will_do(bounds) and not (self.least_squares and bounds.is_singular and bounds.sign)
