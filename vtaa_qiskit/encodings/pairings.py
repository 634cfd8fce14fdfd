"""A symmetric stencil of nearest neighbours, as two pairings of the points along each axis.

A step to either side is the sum of two swaps: of 2m with 2m + 1, which flips the lowest bit, and of
2m + 1 with 2m + 2. The lowest bit tells the second which way to go, so no qubit holds a direction,
and the two ends are the only points that it leaves without a partner.
"""

from functools import partial

from qiskit.circuit.library import CXGate

from ..gates.block import Step, conjugate
from ..gates.logic import AND
from .assembly import assemble
from .base import Encoding
from .dispatch import Term, dispatch
from .loading import combination
from .shifts import increment
from .stencil import Stencil

_HOW = "by pairings of neighbours"


def can_pair(stencil: Stencil) -> bool:
    """Whether each axis has at most one value, on the diagonals ±2^p."""
    distances = {(axis, abs(offset)) for axis, offset in stencil.bands}
    return len(dict(distances)) == len(distances) and all(
        offset.bit_count() == 1 and stencil.bands.get((axis, -offset)) == value
        for (axis, offset), value in stencil.bands.items()
    )


def encode_pairings(stencil: Stencil, scale: float) -> Encoding:
    """The register A picks the pairing, then the axis or the diagonal, and marks what leaves the grid."""
    bands = [(axis, offset, value) for (axis, offset), value in stencil.bands.items() if offset > 0]
    first_code = 1 if stencil.diagonal else 0
    num_bits = sum(stencil.axes)
    index = range(num_bits, num_bits + 1 + (first_code + len(bands) - 1).bit_length())
    overflow = index.stop
    work = overflow + any(stencil.boundaries[axis] == "dirichlet" for axis, _, _ in bands)

    coefficients = {0: stencil.diagonal} if stencil.diagonal else {}
    for code, (_, _, value) in enumerate(bands, first_code):
        coefficients |= {2 * code: value, 2 * code + 1: value}
    flips, carries = _swaps(stencil, first_code, overflow)
    selection = [
        *dispatch({0: None, **flips}, index[1:], work),
        *dispatch(carries, index[1:], work, index[0]),
    ]
    steps = combination(coefficients, scale, index, work, selection)
    return assemble(steps, num_bits, work - num_bits, scale, _HOW)


def encode_even_pairings(stencil: Stencil, scale: float) -> Encoding:
    """The same with a qubit for the diagonal, which is shared out like the bands.

    That takes more CX, but the index is then a product state, which takes few rotations. A Laplacian's takes none.
    """
    bands = [(axis, offset, value) for (axis, offset), value in stencil.bands.items() if offset > 0]
    num_bits, total = sum(stencil.axes), sum(2 * abs(value) for _, _, value in bands)
    index = range(num_bits, num_bits + 2 + (len(bands) - 1).bit_length())
    (pairing, *_, is_band), overflow = index, index.stop
    work = overflow + any(stencil.boundaries[axis] == "dirichlet" for axis, _, _ in bands)

    coefficients: dict[int, complex] = {}
    for code, (_, _, value) in enumerate(bands):
        for label in (2 * code, 2 * code + 1):
            coefficients |= {
                label: stencil.diagonal * abs(value) / total,
                label + (1 << len(index) - 1): value,
            }
    flips, carries = _swaps(stencil, 0, overflow)
    both = conjugate([(AND, (is_band, pairing, work))], dispatch(carries, index[1:-1], work + 1, work))
    selection = [*dispatch(flips, index[1:-1], work, is_band), *both]
    return assemble(
        combination(coefficients, scale, index, work, selection), num_bits, work - num_bits, scale, _HOW
    )


def _swaps(stencil: Stencil, first_code: int, overflow: int) -> tuple[dict[int, Term], dict[int, Term]]:
    """For each axis's code: the flip that both pairings begin with, and the rest of the second pairing."""
    flips: dict[int, Term] = {}
    carries: dict[int, Term] = {}
    for code, (axis, offset) in enumerate((key for key in stencil.bands if key[1] > 0), first_code):
        bits = stencil.registers[axis][offset.bit_length() - 1 :]
        flips[code] = partial(increment, bits[:1], None)
        carries[code] = partial(_carry, bits, stencil.boundaries[axis], overflow)
    return flips, carries


def _carry(bits: range, boundary: str, overflow: int, control: int | None, work: int) -> list[Step]:
    """After the lowest bit has flipped: adds 1 to the others if it is now 0, and subtracts 1 if not."""
    lowest, others = bits[0], list(bits[1:])
    if boundary == "neumann":
        # A carry past the top flips the lowest bit back, and then the complement undoes the wrap.
        counter = increment([*others, lowest], None, control, work)
    else:
        counter = increment(others, overflow if boundary == "dirichlet" else None, control, work)
    read = others[:-1] if boundary == "periodic" else others
    return conjugate([(CXGate(), (lowest, qubit)) for qubit in read], counter)
