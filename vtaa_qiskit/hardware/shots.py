"""One circuit's outcomes."""

import numpy as np
from qiskit.primitives import BitArray

from ..amplification.nesting import Marker


class Shots:
    """In the order in which they were taken. A shot succeeded if every qubit outside x reads 0."""

    def __init__(self, bits: BitArray, solution_qubits: int) -> None:
        rows, self._row_of_shot = np.unique(
            bits.array.reshape(-1, bits.array.shape[-1]), axis=0, return_inverse=True
        )
        states = [int.from_bytes(row.tobytes(), "big") % (1 << bits.num_bits) for row in rows]
        self._states = np.array(states, dtype=np.int64 if bits.num_bits < 63 else object)
        self.states = self._states[self._row_of_shot.ravel()]
        """Each shot's basis state as an integer, with qubit 0 as its lowest bit."""
        self.succeeded = np.asarray(self.states < 1 << solution_qubits, dtype=bool)

    def __len__(self) -> int:
        return len(self.states)

    def within(self, marker: Marker) -> np.ndarray:
        return marker.holds(self._states)[self._row_of_shot.ravel()]

    def parities(self, mask: int) -> np.ndarray:
        """±1 for each shot: the product of Z on the qubits of `mask`."""
        signs = 1 - 2 * (np.bitwise_count(self._states & mask).astype(int) % 2)
        return signs[self._row_of_shot.ravel()]
