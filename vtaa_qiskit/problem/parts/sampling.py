"""A lower bound on the norm of a part of any size, by the power method on a vector with few nonzeros."""

import math
import random

import numpy as np

from .base import Part
from .composites import Kronecker

_STARTS = 8  # Random basis states in the first vector, beside the two ends.
_PRODUCTS = 80  # The most steps of the power method.
_NONZEROS_A_PRODUCT = 2**14  # Only the largest entries are kept, so that a step makes about this many.
_MOST_NONZEROS = 2**22  # Bounds the work of all steps together.
_LARGEST_INDEX = 2**62  # Beyond it, indices are Python's integers.


def least_norm(part: Part) -> float:
    outline = part.outline
    if outline.lower >= outline.upper or not math.isfinite(outline.upper):
        return outline.lower
    if isinstance(part, Kronecker):
        return math.prod(map(least_norm, part.children))
    sides = part, part.adjoint()
    if not part.is_known or (fan_out := max(side.fan_out for side in sides)) > _MOST_NONZEROS:
        return outline.lower
    draw, size = random.Random(0), part.shape[1]
    is_long = any(max(each.shape) > _LARGEST_INDEX for each in part.walk())
    starts = sorted({0, size - 1, *(draw.randrange(size) for _ in range(_STARTS))})
    indices = np.array(starts, dtype=object if is_long else np.int64)
    values, found = np.array([draw.gauss() for _ in starts]), 0.0
    kept = max(_STARTS, _NONZEROS_A_PRODUCT // max(fan_out, 1)) if fan_out * _STARTS < _MOST_NONZEROS else 1
    for turn in range(min(_PRODUCTS, 2 * _MOST_NONZEROS // max(fan_out * kept, 1))):
        largest = np.argsort(-np.abs(values), kind="stable")[:kept]
        rows, places, entries = sides[turn % 2].columns(indices[largest])
        products = entries / outline.upper * (values[largest] / np.linalg.norm(values[largest]))[places]
        indices, homes = np.unique(rows, return_inverse=True)
        values = np.zeros(len(indices), dtype=products.dtype)
        np.add.at(values, homes, products)
        if not (length := float(np.linalg.norm(values))):
            break
        found = max(found, length * outline.upper)
    return min(max(found, outline.lower), outline.upper)
