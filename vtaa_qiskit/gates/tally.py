"""What a gate costs once it is written out in the basis cx, rz, sx, x."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from qiskit.circuit import Gate

BASIS = ("cx", "rz", "sx", "x")

_ROUNDING = 1e-13


@dataclass(frozen=True)
class Tally:
    """Counts that add up when gates follow one another."""

    cx: int = 0
    rz: int = 0
    sx: int = 0
    x: int = 0
    depth: int = 0
    t: int = 0
    """Rotations by an odd multiple of π/4."""
    rotations: int = 0
    """Rotations by any other angle that is no multiple of π/2."""
    queries: float = 0.0
    preparations: int = 0
    simulated: int = 0
    """Operations that Aer applies, with a multiplexer or a multi-controlled gate as one."""
    entries: int = 0
    """The numbers in the matrices of those operations."""
    bounded: int = 0
    """Gates that were too large to synthesise, and are counted by an upper bound."""
    toffoli: int = 0
    toffoli_t: int = 0
    """Those of `t` that are inside the Toffolis."""
    measurements: int = 0
    saved: Tally | None = None
    """Twice what clearing by measurement saves. The gates that fill a work qubit and those that clear it each
    hold what the two save together, so that a block and its inverse have one tally."""

    def __add__(self, other: Tally) -> Tally:
        return add_up((self, other))

    def __mul__(self, times: int) -> Tally:
        *counts, saved = vars(self).values()
        return Tally(*(count * times for count in counts), saved and saved * times)  # type: ignore[call-arg]

    @property
    def dynamic(self) -> Tally:
        """With measurement, for steps that clear every work qubit which they fill. The depth stays a bound."""
        if self.saved is None:
            return self
        pairs = list(zip(vars(self).values(), vars(self.saved).values(), strict=True))[:-1]
        return Tally(*(count - saved // 2 for count, saved in pairs))

    @property
    def gates(self) -> int:
        return self.cx + self.rz + self.sx + self.x


def add_up(tallies: Iterable[Tally]) -> Tally:
    *counts, savings = list(zip(*(vars(tally).values() for tally in tallies), strict=True)) or [()]
    saved = [each for each in savings if each]
    total = add_up(saved) if len(saved) > 1 else saved[0] if saved else None
    return Tally(*map(sum, counts), saved=total)  # type: ignore[misc, arg-type]


class _Translation(NamedTuple):
    cx: int
    rz: int
    sx: int
    x: int
    depth: int


# Qiskit's translation at optimisation level 0. Each leaf's inverse is a leaf of the same cost.
LEAVES = {
    "cx": _Translation(1, 0, 0, 0, 1),
    "cz": _Translation(1, 4, 2, 0, 7),
    "cp": _Translation(2, 3, 0, 0, 5),
    "x": _Translation(0, 0, 0, 1, 1),
    "y": _Translation(0, 1, 0, 1, 2),
    "h": _Translation(0, 2, 1, 0, 3),
    **dict.fromkeys(("z", "s", "sdg", "t", "tdg", "p", "rz"), _Translation(0, 1, 0, 0, 1)),
    **dict.fromkeys(("rx", "ry", "u"), _Translation(0, 3, 2, 0, 5)),
}


def leaf_tally(gate: Gate) -> Tally:
    return _leaf_tally(gate.name, *gate.params)


def operation_tally(gate: Gate) -> Tally:
    """Aer's share of one of its own gates."""
    has_table = gate.name in ("unitary", "diagonal", "multiplexer")
    return Tally(simulated=1, entries=sum(map(np.size, gate.params)) if has_table else 0)


@lru_cache(maxsize=4096)
def _leaf_tally(name: str, *angles: float) -> Tally:
    if name == "cp":
        angles = (angles[0] / 2,) * 3
    elif name in ("t", "tdg"):
        angles = (math.pi / 4,)
    t, rotations = sort_angles(angles)
    return Tally(*LEAVES[name], t=t, rotations=rotations, simulated=1)


def sort_angles(angles: Iterable[float]) -> tuple[int, int]:
    """How many of the angles take one T gate, and how many need synthesis. The others are Clifford."""
    if isinstance(angles, np.ndarray):
        turns = angles / (math.pi / 4)
        whole = np.round(turns)[np.abs(turns - np.round(turns)) <= _ROUNDING]
        return int(np.count_nonzero(whole % 2)), len(angles) - len(whole)
    t = rotations = 0
    for angle in angles:
        eighths = angle / (math.pi / 4)
        if abs(eighths - round(eighths)) > _ROUNDING:
            rotations += 1
        else:
            t += round(eighths) % 2
    return t, rotations


def generic_tally(name: str, rotations: int = 0) -> Tally:
    """A leaf whose angles have not been found, each taken as needing synthesis."""
    return replace(Tally(*LEAVES[name]), rotations=rotations, simulated=1)
