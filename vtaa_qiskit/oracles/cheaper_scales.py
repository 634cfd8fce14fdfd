"""Giving oracles column scales that are looked up, for a little of the error in x."""

import math
from dataclasses import replace

import numpy as np

from ..encodings.loading import damping, held_by_damping
from ..gates.block import Block
from ..gates.gradient import laid_out
from ..gates.lookups import Lookups
from ..gates.partial_table import PartialTable
from ..gates.wires import Layout
from ..gates.workless import Workless
from ..spectra.system import System
from .base import Oracle
from .perturbation import encoding_budget

_SHARE = 0.01
"""The part of ε that rounded scales may take."""
_WORTH_AN_ERROR = 0.5
"""Of the price of a rotation for each scale. The table is read only a few times in a circuit."""


def with_cheaper_scales(oracles: list[Oracle], epsilon: float) -> list[Oracle]:
    """The same oracles, with lookups for the column scaling where those make it cheaper."""
    rounded: dict[int, System] = {}
    return [_with_lookups(oracle, _SHARE * epsilon, rounded) for oracle in oracles]


def _with_lookups(oracle: Oracle, allowed: float, rounded: dict[int, System]) -> Oracle:
    system, scales = oracle.system, oracle.system.column_scales
    if scales is None or not oracle.currency.rotation or not oracle.is_walk:
        return oracle
    layout, budget = oracle.layout, encoding_budget(system, oracle.budget)
    room = replace(budget, most_qubits=budget.most_qubits - len(layout["A"]))
    tables = Lookups.within(allowed / 2 * scales.min(), room)
    table = PartialTable(len(layout["I"]), np.arange(len(scales)), scales)
    block, own = _gates(table, tables)
    needed = Layout([(name, len(own[name])) for name in "WG"])
    is_cheaper = oracle.currency.price(block.tally) < _WORTH_AN_ERROR * oracle.currency.of_table(len(table))
    if not is_cheaper or Layout.covering([layout, needed]).num_qubits > budget.most_qubits:
        return oracle
    # Oracles go on sharing a system where qubits are no concern, so that b's weights are found once.
    if id(system) not in rounded or math.isfinite(budget.most_qubits):
        rounded[id(system)] = _holding(system, held_by_damping(table, tables).values, (block, own))
    return oracle.widened(needed).with_system(rounded[id(system)])


def _gates(scales: PartialTable, tables: Lookups) -> tuple[Block, Layout]:
    flag = scales.num_bits
    turns = tables.turns(damping(scales, range(flag), flag), flag + 1)
    steps, layout = laid_out(turns, [("I", flag), ("C", 1)])
    return Workless("rescale", flag + 1, steps, label="rescale x"), layout


def _holding(system: System, scales: np.ndarray, lookups: tuple[Block, Layout]) -> System:
    """The system's errors are those before the scaling, which multiplies them by `error_growth`."""
    assert system.preconditioner is not None
    change = float(np.abs(scales / system.preconditioner.columns - 1).max())
    return replace(
        system,
        preconditioner=replace(system.preconditioner, columns=scales, lookups=lookups),
        reserved_error=system.reserved_error + 2 * change / system.error_growth,
    )
