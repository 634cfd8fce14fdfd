"""Numbers for some values of a register. At the other values any number will do."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

SAME = 2e-15
"""Angles that differ by no more than this differ by rounding."""

_SAMPLES = 64
_GOLDEN_STEPS = np.arange(_SAMPLES) * (5**0.5 - 1) / 2 % 1


@dataclass(frozen=True, eq=False)
class PartialTable:
    """values[k] belongs to keys[k]. The keys rise, and are below 2^num_bits."""

    num_bits: int
    keys: np.ndarray
    values: np.ndarray

    @classmethod
    def sorting(cls, num_bits: int, keys: np.ndarray, values: np.ndarray) -> PartialTable:
        order = np.argsort(keys, kind="stable")
        return cls(num_bits, keys[order], values[order])

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def is_full(self) -> bool:
        return len(self) == 1 << self.num_bits

    @property
    def is_zero(self) -> bool:
        return not np.any(np.abs(self.values) > SAME)

    def holding(self, values: np.ndarray) -> PartialTable:
        return PartialTable(self.num_bits, self.keys, values)

    def filled(self) -> np.ndarray:
        """A value for every key, with 0 where any will do."""
        values = np.zeros(1 << self.num_bits, dtype=self.values.dtype)
        values[self.keys] = self.values
        return values

    def at(self, keys: np.ndarray) -> np.ndarray:
        """The values for the low bits of these keys. Where that is no key, any value."""
        if not len(self):
            return np.zeros(len(keys))
        return self.values.take(np.searchsorted(self.keys, keys & (1 << self.num_bits) - 1), mode="clip")

    def halves(self, bit: int | None = None) -> tuple[PartialTable, PartialTable]:
        """Where the bit, by default the top one, is 0 and where it is 1, as tables of the other bits."""
        rest = self.num_bits - 1
        if bit is None or bit == rest:
            cut = int(np.searchsorted(self.keys, 1 << rest))
            low = PartialTable(rest, self.keys[:cut], self.values[:cut])
            return low, PartialTable(rest, self.keys[cut:] - (1 << rest), self.values[cut:])
        is_set = self.keys & (1 << bit) != 0
        keys = (self.keys >> (bit + 1) << bit) | (self.keys & ((1 << bit) - 1))
        low = PartialTable(rest, keys[~is_set], self.values[~is_set])
        return low, PartialTable(rest, keys[is_set], self.values[is_set])

    @cached_property
    def common_value(self) -> float:
        """The value of most keys, if there is one."""
        return float(np.sort(self.values[_sample(len(self))])[min(len(self), _SAMPLES) // 2])

    @cached_property
    def is_exception(self) -> np.ndarray:
        return np.abs(self.values - self.common_value) > SAME

    def agreement(self) -> np.ndarray:
        """For each bit, the share of sampled pairs of keys, differing in it alone, that hold the same."""
        exists, _, differs = self._neighbours(_sample(len(self)))
        return 1 - differs.sum(axis=1) / np.maximum(exists.sum(axis=1), 1)

    def are_exceptions_isolated(self) -> bool:
        """Whether, along every bit, the neighbour of an exception is mostly none."""
        exists, places, _ = self._neighbours(self._some_exceptions)
        return bool((exists & self.is_exception[places]).mean(axis=1).max() < 0.5)

    @cached_property
    def _some_exceptions(self) -> np.ndarray:
        places = np.flatnonzero(self.is_exception)
        return places[_sample(len(places))]

    def _neighbours(self, sample: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each bit and sampled key: whether flipping it gives a key, its place, and whether it differs."""
        partners = self.keys[sample] ^ (1 << np.arange(self.num_bits))[:, None]
        places = np.minimum(np.searchsorted(self.keys, partners), len(self) - 1)
        exists = self.keys[places] == partners
        return exists, places, exists & (np.abs(self.values[places] - self.values[sample]) > SAME)

    def without_idle_bits(self) -> tuple[PartialTable, list[int]]:
        """The table of just the bits on which it depends, and those bits."""
        if not len(self) or np.ptp(self.values) <= SAME:
            return PartialTable(0, np.zeros(len(self.keys[:1]), np.int64), self.values[:1]), []
        table, kept = self, list(range(self.num_bits))
        differs = self._neighbours(np.concatenate([_sample(len(self)), self._some_exceptions]))[2]
        for bit in np.flatnonzero(~differs.any(axis=1))[::-1].tolist():
            keys, low, high = align(*table.halves(bit))
            if not np.any(np.abs(low - high) > SAME):
                table = PartialTable(table.num_bits - 1, keys, np.where(np.isnan(low), high, low))
                del kept[bit]
        return table, kept


def align(
    first: PartialTable, second: PartialTable, missing: float = np.nan
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The keys of either table, and the values of each there."""
    if np.array_equal(first.keys, second.keys):
        return first.keys, first.values, second.values
    keys = np.concatenate([first.keys, second.keys])
    keys.sort(kind="stable")  # It merges the two sorted runs in one pass.
    keys = keys[np.append(True, keys[1:] != keys[:-1])]

    def at_keys(table: PartialTable) -> np.ndarray:
        if len(table) == len(keys):
            return table.values
        values = np.full(len(keys), missing)
        values[np.searchsorted(keys, table.keys)] = table.values
        return values

    return keys, at_keys(first), at_keys(second)


def _sample(count: int) -> np.ndarray:
    """Steps of the golden ratio keep the places from lining up with a grid."""
    return np.arange(count) if count <= _SAMPLES else (_GOLDEN_STEPS * count).astype(np.int64)


def bit_lengths(numbers: np.ndarray) -> np.ndarray:
    return np.frexp(numbers)[1]
