"""Whether what Lanczos's recurrence left out of a singular A is really its kernel.

The recurrence starts from a product with A, which has next to no weight on a tiny singular value. So here
conjugate gradients fit random vectors, at a rate that κ guarantees. What is then left must be zero to A† by
NumPy's rule, and no direction on the way may show a smaller singular value.
"""

import math
from dataclasses import replace

import numpy as np

from ..problem.arrays import ROUNDING
from .base import Bounds
from .products import Products

_PROBES = 3  # One misses a value of 100 times NumPy's threshold with a chance of 1%, and three with 3e-7.


def with_kernel_checked(found: Bounds, products: Products, random: np.random.Generator) -> Bounds:
    """`found` if the rank is shown. Otherwise it has no κ, and the least κ that came to light."""
    if found.kappa is None:
        return found
    size, power, norm = products.entries.shape[0], products.power, found.norm / products.unit
    zero = ROUNDING * max(size, 30 * math.sqrt(size)) * norm
    left = products.typed(random.normal(size=(size, _PROBES)))
    direction = gradient = products.adjoint(left)
    slope, seen = np.linalg.norm(gradient), 1.0
    for _ in range(10 + math.ceil(found.kappa ** (power / 2) * math.log(found.kappa / ROUNDING))):
        if slope <= zero:
            break
        image = products.forward(direction)
        curvature = np.vdot(direction if products.sign else image, image).real
        seen = max(seen, float(norm * abs(np.linalg.norm(direction) ** 2 / curvature) ** (1 / power)))
        image *= slope**2 / curvature
        if products.sign:
            gradient = gradient - image
        else:  # A†·A would round a singular value of 1e-8 to zero.
            left -= image
            gradient = products.adjoint(left)
        slope, before = np.linalg.norm(gradient), slope
        direction = gradient + (slope / before) ** 2 * direction
    if slope <= zero and seen <= 1.01 * found.kappa:
        return found
    return replace(found, kappa=None, least_kappa=max(seen, found.least_kappa))
