"""Matching the entries of b to the rows of A, where both carry labels as pandas objects do."""

import warnings
from collections.abc import Hashable

import numpy as np

from ..errors import VtaaWarning
from .matrix import Matrix
from .vector import Vector, VectorLike, as_vector


def labels_of(value: object) -> list[Hashable] | None:
    """The row labels of a DataFrame or a Series. pandas itself is never imported."""
    return list(value.index) if hasattr(value, "iloc") and hasattr(value, "index") else None


def read_b(b: VectorLike, matrix: Matrix, rows: list[Hashable] | None) -> Vector:
    """b in the order of A's rows."""
    return as_vector(in_order(b, rows, "b"), matrix.size, length=matrix.shape[0])


def in_order(vector: VectorLike, labels: list[Hashable] | None, name: str) -> VectorLike:
    """b goes by the labels of A's rows, and c by those of its columns."""
    order = _row_order(labels, vector, name)
    return vector if order is None else np.ravel(vector)[order]


def _row_order(rows: list[Hashable] | None, b: object, name: str) -> list[int] | None:
    """Where each row's entry stands in b, or None if b is to be taken as it stands."""
    is_one_row = hasattr(b, "columns") and len(labels_of(b) or ()) == 1
    given = list(getattr(b, "columns", ())) if is_one_row else labels_of(b)
    if rows is None or given is None or given == rows or len(given) != len(rows):
        return None
    places = {label: place for place, label in enumerate(given)}
    if len(places) == len(given) and places.keys() == set(rows):
        return [places[label] for label in rows]
    if list(range(len(rows))) not in (rows, given):  # Those are pandas's own, where the user gave none.
        warnings.warn(
            f"The labels of {name} are not those of A's {'rows' if name == 'b' else 'columns'}, each once, so it is "
            f"taken by position. Reindex {name}, or pass {name}.to_numpy() if that is what you mean.",
            VtaaWarning,
            stacklevel=5,
        )
    return None
