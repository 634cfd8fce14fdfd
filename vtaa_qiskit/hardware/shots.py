"""One circuit's outcomes."""

from collections.abc import Mapping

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

    def sum_of_parities(self, weights: Mapping[int, float]) -> np.ndarray:
        """For each shot, the weighted sum over some masks of the product of Z on the mask's qubits."""
        total = np.zeros(len(self._states))
        for mask, weight in weights.items():
            total += np.where(np.bitwise_count(self._states & mask) % 2, -weight, weight)
        return total[self._row_of_shot.ravel()]
