"""The oracle for an operator from parts, which calls the block encoding of each."""

import math
from dataclasses import replace
from functools import partial

from ..encodings.base import Encoding
from ..encodings.gaps import close_gaps
from ..encodings.parts.frame import Frame
from ..encodings.parts.recursion import encode
from ..encodings.parts.wiring import call, identity_encoding, under_index, wired
from ..gates.budget import Budget
from ..gates.wires import Layout
from ..gates.workless import span
from ..problem.grids import Grid
from ..problem.matrix import Matrix
from ..problem.parts.algebra import placement, shifted
from ..problem.parts.axes import terms_of
from ..problem.parts.base import Part
from ..problem.parts.centring import encodable_disc
from ..problem.parts.circuit import Circuit
from ..problem.parts.expression import as_part
from ..problem.parts.leaves import Band, Table
from ..problem.parts.tabulating import tabulated
from ..spectra.system import System
from .base import Oracle
from .perturbation import encoding_budget
from .shifting import Shiftable, shifted_walks
from .sparse import CX_A_NONZERO_BY_EDGES
from .supplied import checked_error
from .walk import WalkOracle


class PartsOracle(WalkOracle):
    name = "parts"

    @classmethod
    def check_form(cls, matrix: Matrix) -> None:
        as_part(matrix)

    @classmethod
    def walks(cls, system: System, budget: Budget) -> list[WalkOracle]:
        return cls._walks_of(system, budget, as_part(system.matrix))

    @classmethod
    def _walks_of(cls, system: System, budget: Budget, root: Part) -> list[WalkOracle]:
        frame = Frame(*root.grids, encoding_budget(system, budget))
        encodings = [_as_whole(encoding, root.grids) for encoding in encode(root, frame)]
        if any(circuit.distance for circuit in _circuits(root)):
            checked_error(system, max(encoding.distance for encoding in encodings), budget.tolerance)
        return [cls(system, budget, encoding) for encoding in encodings]

    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        given, found = as_part(system.matrix), list[Oracle]()
        for root in {part.signature: part for part in (given, tabulated(given))}.values():
            found += (walks := cls._walks_of(system, budget, root))
            # What a user's inexact circuit holds need not be Hermitian.
            if system.is_hermitian and not any(circuit.distance for circuit in _circuits(root)):
                found += shifted_walks(walks, _shiftable(root, system.bounds.sign))
        return found

    def rounding_notes(self) -> list[str]:
        return super().rounding_notes() if self.layout["G"] else []

    def caveats(self) -> list[str]:
        circuits = _circuits(as_part(self.system.matrix))
        return list(dict.fromkeys(line for circuit in circuits for line in circuit.encoding._caveats()))


def _circuits(root: Part) -> list[Circuit]:
    return [part for part in root.walk() if isinstance(part, Circuit)]


def _as_whole(encoding: Encoding, grids: tuple[Grid, Grid]) -> Encoding:
    """With a qubit in I and in A, the work qubits that close its gaps, and those grids that have gaps."""
    num_bits, num_ancillas = (max(len(encoding.layout[name]), 1) for name in "IA")
    work = num_bits + num_ancillas
    if work > len(encoding.layout["I"]) + len(encoding.layout["A"]):
        steps = call(encoding, (encoding.layout["I"],), num_bits, work)
        wider = wired(steps, num_bits, num_ancillas, encoding.scale, "")
        encoding = replace(encoding, block=wider.block, layout=wider.layout)
    needed = max(work, *(span(close_gaps(grid, work)) for grid in grids)) - work
    encoding = encoding.on(Layout.covering([encoding.layout, Layout([("W", needed)])])).with_work_qubit()
    rows, columns = (grid if len(grid) > 1 else () for grid in grids)
    return replace(encoding, grids=(rows, columns))


def _shiftable(root: Part, known_sign: int) -> Shiftable:
    centre, radius = encodable_disc(root)
    sign = known_sign or (-1 if centre.real < 0 else 1)
    middle, radius, grid = sign * centre.real, radius + abs(centre.imag), root.grids[0]

    def plus(encoding: Encoding, constant: float) -> Encoding:
        total = under_index([constant, 1.0], [identity_encoding(len(encoding.layout["I"])), encoding])
        return _as_whole(total, (grid, grid))

    def encode_shifted(shift: float, budget: Budget) -> list[Encoding]:
        found = encode(shifted(root, shift, -sign), Frame(grid, grid, budget, is_shifted=True))
        return [
            replace(_as_whole(one, (grid, grid)), plus=partial(plus, one) if one.held else None)
            for one in found
        ]

    cores = [placement(term.part)[1] for term in terms_of(root)[1]]
    is_negative = all(
        isinstance(core, Band)
        and all(value == -sign * abs(value) for k, value in core.diagonals.items() if k)
        for core in cores
    )
    cheap_cx = CX_A_NONZERO_BY_EDGES * sum(core.num_nonzeros for core in cores if isinstance(core, Table))
    mirror = middle if is_negative else None
    return Shiftable(sign, middle - radius, middle + radius, mirror, encode_shifted, cheap_cx or math.inf)
