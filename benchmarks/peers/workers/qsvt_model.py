"""The output of Qrisp's QSVT circuits, worked out from their phases without any gates.

QSVT acts on each singular value as a product of 2×2 matrices, so this is exact for exact oracles. It starts
from the phases and not from the polynomial, and so includes any error of the phase finder.
Here `matrix` is A divided by the normalisation of its block encoding, and b has unit length.
"""

import numpy as np


def inversion_output(matrix: np.ndarray, b: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """The successful amplitudes of an odd sequence on Aᵀ, applied to b."""
    left, singular_values, right = np.linalg.svd(matrix.T)
    return left @ (_response(phases, singular_values) * (right @ b))


def dalzell_output(matrix: np.ndarray, b: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """The successful amplitudes of Dalzell's kernel reflection (arXiv:2406.12086), with t = ‖x‖."""
    size = len(b)
    t = np.linalg.norm(np.linalg.solve(matrix, b))
    augmented = np.pad(matrix, (0, 1))
    augmented[size, size] = 1 / t
    augmented_b = np.append(b, 1.0) / np.sqrt(2)
    # Qrisp adds the corner entry as a linear combination, which costs the factor 1 + 1/t.
    projected = (augmented - np.outer(augmented_b, augmented_b @ augmented)) / (1 + 1 / t)
    _, singular_values, right = np.linalg.svd(projected)
    return (right.T @ (_response(phases, singular_values) * right[:, size]))[:size]


def _response(phases: np.ndarray, singular_values: np.ndarray) -> np.ndarray:
    """Re ⟨0| e^{iφ₀Z} R e^{iφ₁Z} R ... |0⟩ for each σ, where R = σZ + √(1 − σ²) X."""
    cosine = np.minimum(singular_values, 1.0)
    sine = np.sqrt(1 - cosine**2)
    inside, outside = np.ones_like(cosine, dtype=complex), np.zeros_like(cosine, dtype=complex)
    for turn in np.exp(1j * phases[:0:-1]):
        inside, outside = inside * turn, outside / turn
        inside, outside = cosine * inside + sine * outside, sine * inside - cosine * outside
    return (inside * np.exp(1j * phases[0])).real
