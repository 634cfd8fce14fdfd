"""A vector such as b: what every form of it offers, and the two that users write out."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit.quantum_info import Statevector

from .. import limits
from ..errors import InputError, TooLargeError
from ..gates.block import Block
from ..gates.foreign import adopt
from ..gates.preparation import prepare_state
from ..gates.wires import index_qubits
from .arrays import ROUNDING, finite_array, split_scale

_MOST_AMPLITUDE_UPDATES = 3e8
_QUBITS_ALWAYS_SIMULATED = 13
_PRODUCT_TOLERANCE = 8 * ROUNDING  # What forming a product of a few factors leaves.


class Vector(ABC):
    """A norm, and a unit vector of `size` entries. Only `amplitudes` may take memory that grows with the size."""

    size: int
    norm: float = 1.0
    circuit: Block | None = None
    """The user's own preparation, if that is how the vector was given."""
    distance: float = 0.0
    """A bound on how far the unit vector is from the user's, for which it stands."""

    @property
    def num_qubits(self) -> int:
        return index_qubits(self.size)

    @property
    def factors(self) -> tuple["Vector", ...]:
        """Vectors whose Kronecker product is this one, in NumPy's order: the last index runs fastest."""
        return (self,)

    def split(self, low: int) -> "tuple[Vector, Vector] | None":
        """Two vectors whose Kronecker product is this one, the second of size `low`, if there are such.

        `low` divides the size, and is neither 1 nor the size.
        """
        return None

    @property
    def is_at_hand(self) -> bool:
        """Whether `amplitudes` works, and takes no more than a few seconds."""
        return self.size <= limits.MAX_SPARSE_ROWS

    @cached_property
    def amplitudes(self) -> np.ndarray:
        """The unit vector. Callers never write to it."""
        if self.size > limits.MAX_SPARSE_ROWS:
            raise TooLargeError(
                f"A vector of {self.size:,} entries would have to be formed, and the limit is "
                f"{limits.MAX_SPARSE_ROWS:,}. A circuit of this size can still be counted, with cost()."
            )
        return self._form()

    @abstractmethod
    def _form(self) -> np.ndarray: ...

    @property
    def is_real(self) -> bool:
        """True only if every entry is known to be real."""
        return not np.iscomplexobj(self.amplitudes)

    @abstractmethod
    def preparation(self) -> Block:
        """A block that takes |0⟩ to the unit vector, with no work qubits."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self.norm * self.amplitudes, dtype=dtype)

    def __repr__(self) -> str:
        return f"<vector of {' × '.join(f'{factor.size:,}' for factor in self.factors)} entries>"


VectorLike: TypeAlias = ArrayLike | scipy.sparse.sparray | Statevector | QuantumCircuit | Instruction | Vector
"""Every form of b: its entries, a circuit or gate that prepares it from |0⟩, or a `kron` of those."""


class Entries(Vector):
    """`scale` times an array that is finite and not zero, and then zeros up to `size`."""

    def __init__(self, array: np.ndarray, size: int | None = None, scale: float = 1.0) -> None:
        self.size = size or len(array)
        unit, power = split_scale(array)
        length = float(np.linalg.norm(unit))
        self.norm = length * power * scale
        self._unit = np.pad(unit / length, (0, self.size - len(array)))

    def _form(self) -> np.ndarray:
        return self._unit

    def split(self, low: int) -> tuple[Vector, Vector] | None:
        table = self._unit.reshape(-1, low)
        row, column = divmod(int(np.abs(self._unit).argmax()), low)
        fast, slow = table[row] / table[row, column], table[:, column]
        if np.linalg.norm(table - np.outer(slow, fast)) > _PRODUCT_TOLERANCE:
            return None
        return Entries(slow, scale=self.norm), Entries(fast)

    def preparation(self) -> Block:
        return prepare_state(np.pad(self._unit, (0, 2**self.num_qubits - self.size)))


class CircuitVector(Vector):
    """The state that a user's circuit makes from |0⟩."""

    circuit: Block

    def __init__(self, circuit: Block, size: int) -> None:
        self.circuit, self.size = circuit, size

    @property
    def is_at_hand(self) -> bool:
        if self.num_qubits <= _QUBITS_ALWAYS_SIMULATED:
            return True
        return super().is_at_hand and self.circuit.tally.simulated * self.size <= _MOST_AMPLITUDE_UPDATES

    @cached_property
    def amplitudes(self) -> np.ndarray:
        """This simulates the circuit, which may be worth it beyond the limit on entries. Callers check first."""
        return self._form()

    def _form(self) -> np.ndarray:
        state = Statevector(self.circuit.definition).data[: self.size]
        state = np.pad(state, (0, self.size - len(state)))
        return state.real.copy() if np.abs(state.imag).max() < 1e-14 else state

    @property
    def is_real(self) -> bool:
        return self.num_qubits <= limits.MAX_AER_QUBITS and super().is_real

    def preparation(self) -> Block:
        return self.circuit


def as_vector(
    value: VectorLike, size: int | None = None, name: str = "b", *, length: int | None = None
) -> Vector:
    """Check what a user gave. It must have `length` entries, by default `size`, and gets zeros up to `size`."""
    length = length or size
    if isinstance(value, Vector):
        _check_length(name, value.size, length)
        return value if size == length else Entries(value.amplitudes, size, value.norm)
    if isinstance(value, Instruction):
        gate, value = value, QuantumCircuit(value.num_qubits, value.num_clbits)
        value.append(gate, value.qubits, value.clbits)
    if isinstance(value, QuantumCircuit):
        return _read_circuit(value, size or 2**value.num_qubits, name, length or 2**value.num_qubits)
    entries = value.data if isinstance(value, Statevector) else value
    if isinstance(entries, scipy.sparse.sparray | scipy.sparse.spmatrix | np.ndarray):
        _check_shape(name, entries.shape, size, length)  # Before a sparse one is formed.
    array = finite_array(name, entries)
    _check_shape(name, array.shape, size, length)
    if not array.any():
        raise InputError(f"{name} is zero, and no quantum state stands for the zero vector.")
    return Entries(array.ravel(), size)


def _read_circuit(circuit: QuantumCircuit, size: int, name: str, length: int) -> Vector:
    needed, most = (index_qubits(count) for count in (length, size))
    if circuit.num_qubits not in (needed, most):
        raise InputError(
            f"The sizes differ: A has {length} rows, which takes {needed} qubits, "
            f"and the circuit for {name} has {circuit.num_qubits}."
        )
    vector = CircuitVector(adopt(circuit, f"The circuit for {name}", starts_at_zero=True), size)
    if length < 2**circuit.num_qubits and np.linalg.norm(vector.amplitudes[:length]) < 1 - 1e-12:
        raise InputError(
            f"The sizes differ: the circuit for {name} puts weight on states beyond the {length} rows of A."
        )
    return vector


def _check_shape(name: str, shape: tuple[int, ...], size: int | None, length: int | None) -> None:
    if len(shape) not in (1, 2) or (len(shape) == 2 and 1 not in shape):
        raise InputError(
            f"{name} must be one row or one column, and has shape {shape}.{_way_out(name, shape, length)}"
        )
    count = int(np.prod(shape))
    _check_length(name, count, length)
    if (size or count) > limits.MAX_SPARSE_ROWS:
        raise TooLargeError(
            f"{name} has {size or count:,} entries, and the limit is {limits.MAX_SPARSE_ROWS:,}. "
            "Give it as a circuit, or as a kron of shorter vectors."
        )


def _way_out(name: str, shape: tuple[int, ...], length: int | None) -> str:
    if np.prod(shape) == length and shape:
        return f" If it holds the values on a grid, give {name}.ravel()."
    if name == "b" and len(shape) == 2 and length in shape:
        part = "column" if shape[0] == length else "row"
        return (
            f" For several right-hand sides, plan with the first {part} and call plan.with_b for each other "
            "one. On the command line, vtaa solve takes a b with several columns."
        )
    return ""


def _check_length(name: str, count: int, length: int | None) -> None:
    if length not in (None, count):
        raise InputError(f"The sizes differ: A has {length} rows and {name} has {count} entries.")
