"""Vectors of any size that are never formed: a basis vector, a constant, and a Kronecker product."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from qiskit.circuit.library import XGate

from .. import limits
from ..errors import InputError, TooLargeError
from ..gates.block import Block, Composite, Step, phase_step
from ..gates.preparation import prepare_state, prepare_uniform
from .grids import Grid, bits, grid_bits
from .vector import Entries, Vector, VectorLike, as_vector


class Basis(Vector):
    """1 at `index`, and 0 elsewhere."""

    is_real = True

    def __init__(self, size: int, index: int) -> None:
        assert 0 <= index < size
        self.size, self.index = size, index

    def _form(self) -> np.ndarray:
        return np.eye(1, self.size, self.index)[0]

    def split(self, low: int) -> tuple[Vector, Vector]:
        return Basis(self.size // low, self.index // low), Basis(low, self.index % low)

    def preparation(self) -> Block:
        ones = [qubit for qubit in range(self.num_qubits) if self.index >> qubit & 1]
        return Composite("prepare", self.num_qubits, [(XGate(), (qubit,)) for qubit in ones])


class Constant(Vector):
    """Every entry is `value`, which is positive."""

    is_real = True

    def __init__(self, size: int, value: float = 1.0) -> None:
        self.size, self.value, self.norm = size, value, value * math.sqrt(size)

    def _form(self) -> np.ndarray:
        return np.full(self.size, 1 / math.sqrt(self.size))

    def split(self, low: int) -> tuple[Vector, Vector]:
        return Constant(self.size // low, self.value), Constant(low)

    def preparation(self) -> Block:
        return prepare_uniform(self.size)


class Product(Vector):
    """The Kronecker product of vectors, in NumPy's order."""

    def __init__(self, factors: Iterable[Vector]) -> None:
        self._factors = tuple(part for factor in factors for part in factor.factors)
        self.size = math.prod(factor.size for factor in self._factors)
        self.norm = math.prod(factor.norm for factor in self._factors)
        self.distance = sum(factor.distance for factor in self._factors)

    @property
    def factors(self) -> tuple[Vector, ...]:
        return self._factors

    @property
    def is_at_hand(self) -> bool:
        return super().is_at_hand and all(factor.is_at_hand for factor in self._factors)

    @property
    def is_real(self) -> bool:
        return all(factor.is_real for factor in self._factors)

    def _form(self) -> np.ndarray:
        return reduce(np.kron, (factor.amplitudes for factor in self._factors))

    def split(self, low: int) -> tuple[Vector, Vector] | None:
        slow, fast = list(self._factors), list[Vector]()
        while low > 1 and low % slow[-1].size == 0:
            low //= slow[-1].size
            fast.insert(0, slow.pop())
        if low > 1:
            if slow[-1].size % low or not (halves := slow.pop().split(low)):
                return None
            slow, fast = [*slow, halves[0]], [halves[1], *fast]
        return product(slow), product(fast)

    def preparation(self) -> Block:
        steps = [
            piece.placed(prepare_state(piece.padded()) if piece.is_table else piece.vector.preparation())
            for piece in pieces(self)
        ]
        return Composite("prepare", self.num_qubits, steps)


def product(factors: Sequence[Vector]) -> Vector:
    return factors[0] if len(factors) == 1 else Product(factors)


def kron_vectors(values: Iterable[VectorLike]) -> Vector:
    """The Kronecker product of what a user gave."""
    vector = Product(as_vector(value, name=f"Factor {place}") for place, value in enumerate(values, 1))
    if vector.num_qubits > limits.MAX_SYSTEM_QUBITS:
        raise TooLargeError(
            f"This product takes {vector.num_qubits:,} qubits, and the limit is {limits.MAX_SYSTEM_QUBITS}."
        )
    if not 0 < vector.norm < math.inf:
        raise InputError("The norm of this product is beyond the range of a float. Rescale its factors.")
    return vector


def along(vector: Vector, axes: Sequence[int]) -> list[Vector] | None:
    """One factor for each axis of a grid, in NumPy's order, if the vector is such a product."""
    factors: list[Vector] = []
    for axis in reversed(axes[1:]):
        trivial = {1: (vector, Constant(1)), vector.size: (Constant(1), vector)}
        if not (halves := trivial.get(axis) or vector.split(axis)):
            return None
        vector = halves[0]
        factors.insert(0, halves[1])
    return [vector, *factors]


@dataclass(frozen=True)
class Piece:
    """A factor that has qubits of its own. Each of its `axes` takes whole qubits, the last one the lowest."""

    vector: Vector
    axes: Grid
    start: int

    @property
    def qubits(self) -> range:
        return range(self.start, self.start + grid_bits(self.axes))

    @property
    def has_gaps(self) -> bool:
        """Whether padding stands between its entries, and not only after them."""
        return any(axis != 2 ** bits(axis) for axis in self.axes[1:])

    @property
    def is_table(self) -> bool:
        """Whether it is prepared from its entries, having no gates of its own for these qubits."""
        is_formed = isinstance(self.vector, Entries | Product) or self.has_gaps
        return is_formed and bool(self.qubits)

    def padded(self) -> np.ndarray:
        """The amplitudes of its qubits."""
        padding = [(0, 2 ** bits(axis) - axis) for axis in self.axes]
        return np.pad(self.vector.amplitudes.reshape(self.axes), padding).ravel()

    def unpadded(self, amplitudes: np.ndarray) -> np.ndarray:
        """Undoes `padded`."""
        grid = amplitudes.reshape([2 ** bits(axis) for axis in self.axes])
        return grid[tuple(map(slice, self.axes))].ravel()

    def placed(self, block: Block) -> Step:
        """A preparation of it on its qubits. A single number has none, and is a phase."""
        if not self.qubits:
            return phase_step(float(np.angle(self.vector.amplitudes[0])))
        return block, (self.qubits[: block.num_qubits],)


def pieces(vector: Vector, axes: Grid = ()) -> list[Piece]:
    """The vector as factors on separate qubits, the lowest first, where each axis of a grid takes whole qubits.

    Factors that would share a qubit stay together.
    """
    numbers = [factor for factor in vector.factors if factor.size == 1]
    others = [factor for factor in vector.factors if factor not in numbers]
    rest = vector if len(others) > 1 and not numbers else product(others)
    grid = [axis for axis in axes if axis > 1] or [vector.size]
    return [*(_cut_up(rest, grid, 0) if others else ()), *(Piece(number, (1,), 0) for number in numbers)]


def _cut_up(vector: Vector, axes: list[int], start: int) -> list[Piece]:
    for above, below in _cuts(vector, axes):
        if halves := vector.split(math.prod(below)):
            lowest = _piece(halves[1], below, start)
            return [lowest, *_cut_up(halves[0], above, lowest.qubits.stop)]
    return [_piece(vector, axes, start)]


def _cuts(vector: Vector, axes: list[int]) -> Iterable[tuple[list[int], list[int]]]:
    """The axes above and below each place between two qubits at which an axis or a factor ends."""
    ends = {
        math.prod(factor.size for factor in vector.factors[place:]) for place in range(len(vector.factors))
    }
    for place in reversed(range(len(axes))):
        above, axis, below = axes[:place], axes[place], axes[place + 1 :]
        for low in (2**count for count in range(1, bits(axis))):
            if axis % low == 0 and low * math.prod(below) in ends:
                yield [*above, axis // low], [low, *below]
        if above:
            yield above, [axis, *below]


def _piece(vector: Vector, axes: list[int], start: int) -> Piece:
    piece = Piece(vector, tuple(axes), start)
    if piece.is_table and not vector.is_at_hand:
        raise TooLargeError(
            f"A vector of {' × '.join(f'{factor.size:,}' for factor in vector.factors)} entries does not line "
            f"up with A's {' × '.join(f'{axis:,}' for axis in axes)}, and is too large to form. Give it as a "
            "kron of one vector for each of A's factors."
        )
    return piece
