"""The measure of error that every peer is held to."""

import numpy as np


def distance_up_to_phase(first: np.ndarray, second: np.ndarray) -> float:
    """The Euclidean distance between two vectors, once normalised and turned to the same global phase."""
    phase = np.exp(1j * np.angle(np.vdot(second, first)))
    return float(np.linalg.norm(first / np.linalg.norm(first) - phase * second / np.linalg.norm(second)))
