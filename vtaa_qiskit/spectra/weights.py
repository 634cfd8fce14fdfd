"""How b is spread over the spectrum. It chooses among designs and sets the schedule, and never changes x."""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Weights:
    """b has the probability `shares[k]` on the eigenvalue or singular value `values[k]` of H.

    The value 0 holds the part of b that lies outside A's range.
    """

    values: np.ndarray
    shares: np.ndarray
    source: str = ""
    """The means by which they were found, in a few words."""

    @property
    def solution_norm(self) -> float:
        """‖H⁺b‖, for a unit b."""
        inside = self.values != 0
        return float(np.linalg.norm(np.sqrt(self.shares[inside]) / self.values[inside]))

    @property
    def share_in_range(self) -> float:
        return float(self.shares[self.values != 0].sum())

    @property
    def share_outside(self) -> float:
        return float(self.shares[self.values == 0].sum())

    def coarse(self, most: int) -> "Weights":
        """About `most` values or fewer, with b's and x's weight in each narrow bin kept."""
        if len(self.values) <= most:
            return self
        inside = self.values != 0
        sizes, given = np.abs(self.values[inside]), self.shares[inside]
        edges = np.geomspace(sizes.min(), sizes.max(), most // 2)
        bins = 2 * np.searchsorted(edges, sizes) + (self.values[inside] < 0)
        shares, in_x = np.bincount(bins, given), np.bincount(bins, given / sizes**2)
        used = np.flatnonzero(shares > 1e-200)
        values, shares = np.sqrt(shares[used] / in_x[used]) * (-1.0) ** used, shares[used]
        if not inside.all():
            values, shares = np.append(values, 0), np.append(shares, self.shares[~inside].sum())
        return replace(self, values=values, shares=shares)
