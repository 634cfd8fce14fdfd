"""Undoing a scaling of A's columns: the solution is multiplied, entry by entry, by factors of at most 1."""

import numpy as np

from ..gates.block import Step, group
from ..gates.currency import Currency
from ..gates.multiplexer import drop_idle_controls, lookup_ry
from ..gates.wires import Layout
from ..problem.preconditioning import Preconditioner


def rescale(layout: Layout, change: Preconditioner | None) -> list[Step]:
    """Adds the qubit C, which stays 0 with the amplitude columns[i] where I holds i."""
    if change is None or (factors := change.columns) is None:
        return []
    (flag,), size = layout.add("C", 1), 2 ** len(layout["I"])
    if change.lookups:
        block, own = change.lookups
        return [(block, layout.place(own))]
    angles = np.pad(2 * np.arccos(factors), (0, size - len(factors)))
    table = drop_idle_controls((layout["I"],), angles, np.arange(size) < len(factors))
    return [group("rescale", lookup_ry(flag, *table), label="rescale x")]


def rescaling_price(layout: Layout, change: Preconditioner | None, currency: Currency) -> float:
    if change is None or change.columns is None:
        return 0
    return (
        currency.price(change.lookups[0].tally)
        if change.lookups
        else currency.of_table(2 ** len(layout["I"]))
    )
