"""method="hhl": the textbook algorithm. One plain estimate, one rotation, ordinary amplification."""

import math

from ..base import Design, Family, OneStageMethod
from .design import PlainDesign
from .printed import PrintedStage


class Hhl(OneStageMethod):
    name = "hhl"
    takes_walks = False
    ignores_kernel = False
    competes = False

    def families(self, num_stages: int) -> list[Family]:
        return [Family(self._design, {})]

    def _design(self) -> Design:
        """The smallest estimation register that meets the tolerance on the whole promised spectrum."""
        kappa = 1 / self.band().gap
        bits = max(2, math.floor(math.log2(kappa / self.tolerance)) - 2)
        while True:
            design = PlainDesign(self.name, self.oracle, [PrintedStage(bits, 0.0, 0.0, kappa)])
            if design.error <= self.tolerance:
                return design
            bits += 1
