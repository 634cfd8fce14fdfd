"""The right-hand side b: amplitudes, or a circuit that prepares them."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from .. import limits
from ..errors import InputError, TooLargeError
from ..gates.block import Block
from ..gates.foreign import adopt
from ..gates.preparation import prepare_state
from .arrays import finite_array, split_scale


class Vector:
    """b as its norm and a unit vector of `size` entries."""

    def __init__(self, value: Any, size: int, name: str = "b") -> None:
        self.size = size
        self.num_qubits = max(1, (size - 1).bit_length())
        self.norm = 1.0
        self.circuit: Block | None = None
        """The user's own preparation, if that is how b was given."""
        self._name = name
        if isinstance(value, QuantumCircuit):
            self._take_circuit(value)
        else:
            self._take_amplitudes(value.data if isinstance(value, Statevector) else value)

    def _take_circuit(self, circuit: QuantumCircuit) -> None:
        if circuit.num_qubits != self.num_qubits:
            raise InputError(
                f"The sizes differ: A is {self.size}×{self.size}, which takes {self.num_qubits} qubits, "
                f"and the circuit for {self._name} has {circuit.num_qubits}."
            )
        self.circuit = adopt(circuit, f"The circuit for {self._name}", starts_at_zero=True)
        if self.size < 2**self.num_qubits and np.linalg.norm(self.amplitudes) < 1 - 1e-12:
            raise InputError(
                f"The sizes differ: the circuit for {self._name} puts weight on states beyond the "
                f"{self.size} rows of A."
            )

    def _take_amplitudes(self, value: Any) -> None:
        if scipy.sparse.issparse(value) or isinstance(value, np.ndarray):
            self._check_shape(value.shape)
        array = finite_array(self._name, value)
        self._check_shape(array.shape)
        if not array.any():
            raise InputError(f"{self._name} is zero, and no quantum state stands for the zero vector.")
        unit, scale = split_scale(array.ravel())
        length = float(np.linalg.norm(unit))
        self.norm = length * scale
        self.amplitudes = unit / length

    def _check_shape(self, shape: tuple[int, ...]) -> None:
        if len(shape) not in (1, 2) or (len(shape) == 2 and 1 not in shape):
            raise InputError(f"{self._name} must be one row or one column, and has shape {shape}.")
        if int(np.prod(shape)) != self.size:
            raise InputError(
                f"The sizes differ: A is {self.size}×{self.size} and {self._name} has "
                f"{int(np.prod(shape))} entries."
            )
        if self.size > limits.MAX_TABLE_ENTRIES:
            raise TooLargeError(
                f"{self._name} has {self.size:,} entries, and the limit is {limits.MAX_TABLE_ENTRIES:,}. "
                "Give it as a circuit."
            )

    @cached_property
    def amplitudes(self) -> np.ndarray:
        """The unit vector. For a circuit this simulates it, so callers check the size first."""
        assert self.circuit is not None
        state = Statevector(self.circuit.definition).data[: self.size]
        return state.real if np.abs(state.imag).max() < 1e-14 else state

    @property
    def is_real(self) -> bool:
        return not np.iscomplexobj(self.amplitudes)

    def preparation(self) -> Block:
        """A block that takes |0⟩ to the unit vector."""
        if self.circuit is not None:
            return self.circuit
        return prepare_state(np.pad(self.amplitudes, (0, 2**self.num_qubits - self.size)))
