"""A lower bound on the norm of a Pauli sum: its largest expectation in a product state."""

import numpy as np
from qiskit.quantum_info import PauliList

_MOST_SWEEPS = 40
_RANDOM_STARTS = 3
_FACTORS_PER_START = 2e7


def best_product_expectation(paulis: PauliList, coefficients: np.ndarray) -> float:
    """The largest |⟨ψ|A|ψ⟩| that mean-field ascent finds. The coefficients are of size about 1."""
    letters = (paulis.x + 2 * paulis.z.astype(np.uint8)).T  # 0, 1, 2, 3 for I, X, Z, Y
    num_qubits = len(letters)
    sweeps = int(np.clip(_FACTORS_PER_START / letters.size, 1, _MOST_SWEEPS))
    # Aligned spins start free of the domain walls in which an ascent gets stuck.
    starts = [np.tile([0.5, 0.8, 0.3], (num_qubits, 1))]
    starts += list(np.random.default_rng(0).normal(size=(_RANDOM_STARTS, num_qubits, 3)))
    directions = (1, -1, 1j, -1j) if coefficients.imag.any() else (1, -1)
    return max(
        _ascend(letters, coefficients, start, direction, sweeps)
        for start in starts
        for direction in directions
    )


def _ascend(
    letters: np.ndarray, coefficients: np.ndarray, start: np.ndarray, direction: complex, sweeps: int
) -> float:
    """Turn one spin at a time, to push ⟨A⟩ as far as it goes along `direction` in the complex plane."""
    spins = np.ones((len(letters), 4))
    spins[:, 1:] = start / np.linalg.norm(start, axis=1, keepdims=True)
    best = 0.0
    for sweep in range(sweeps):
        weights = (coefficients * np.conj(direction)).real
        from_here = np.cumprod(np.take_along_axis(spins, letters, axis=1)[::-1], axis=0)[::-1]
        before = np.ones(len(coefficients))
        for qubit, column in enumerate(letters):
            after = from_here[qubit + 1] if qubit + 1 < len(letters) else 1.0
            field = np.bincount(column, weights * before * after, minlength=4)[1:]
            if (strength := np.linalg.norm(field)) > 1e-100:
                spins[qubit, 1:] = field / strength
            before *= spins[qubit, column]
        expectation = complex(coefficients @ before)
        if sweep and abs(expectation) <= best * (1 + 1e-5):
            break
        best = max(best, abs(expectation))
        if (expectation * np.conj(direction)).real > 0:
            direction = expectation / abs(expectation)
    return best
