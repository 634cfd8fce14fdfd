"""The linear systems that the benchmarks refer to by name."""

import re

import numpy as np
import scipy.sparse

FLAT_SIZE = 64


def named_system(name: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the matrix A and the right-hand side b, neither normalised.

    - "S1", "S2", "S3": small fixed systems, with κ of 2, 3 and 123.
    - "P<N>", such as "P16": the Poisson matrix tridiag(−1, 2, −1) of size N; b is the first unit vector.
    - "F<κ>", such as "F1e4": 64 eigenvalues spaced geometrically from 1/κ to 1; x is flat across them.
    """
    if name == "S1":
        return _tridiagonal(2, 1.0, -1 / 3), np.array([1.0, 0.0])
    if name == "S2":
        return _tridiagonal(2, 19.98, -10.0), np.array([-2.8653, 0.6344])
    if name == "S3":
        return _tridiagonal(4, 1.5, 2.5), np.array([1.0, -2.1, 3.2, -4.3])
    if re.fullmatch(r"P[1-9]\d*", name):
        return _poisson(int(name[1:]))
    if re.fullmatch(r"F\d+(\.\d+)?(e\+?\d+)?", name) and 1 <= float(name[1:]) < np.inf:
        return _flat(float(name[1:]))
    raise ValueError(f"unknown system {name!r}: expected S1, S2, S3, P<N> with N ≥ 1, or F<κ> with κ ≥ 1")


def _tridiagonal(size: int, diagonal: float, beside: float) -> np.ndarray:
    return diagonal * np.eye(size) + beside * (np.eye(size, k=1) + np.eye(size, k=-1))


def _poisson(size: int) -> tuple[np.ndarray, np.ndarray]:
    first_unit_vector = np.zeros(size)
    first_unit_vector[0] = 1.0
    return _tridiagonal(size, 2.0, -1.0), first_unit_vector


def _flat(kappa: float) -> tuple[np.ndarray, np.ndarray]:
    # With b equal to the diagonal, every scale of eigenvalue weighs alike in x.
    eigenvalues = np.geomspace(1 / kappa, 1, FLAT_SIZE)
    return np.diag(eigenvalues), eigenvalues


def screened_poisson(kappa: float) -> dict[int, float]:
    """The diagonals of tridiag(−1, 2 + s, −1), whose condition number tends to `kappa` from below."""
    return {-1: -1.0, 0: 2 + 4 / (kappa - 1), 1: -1.0}


def ising(num_qubits: int, kappa: float) -> list[tuple[str, list[int], float]]:
    """A transverse-field Ising chain plus the multiple of the identity that bounds κ by `kappa`."""
    terms = [("ZZ", [site, site + 1], 1.0) for site in range(num_qubits - 1)]
    terms += [("X", [site], 1.0) for site in range(num_qubits)]
    return [*terms, ("", [], len(terms) * (kappa + 1) / (kappa - 1))]


def diffusion(size: int) -> scipy.sparse.csr_array:
    """−(k·u′)′ with k = 1 + ½·sin(2πi/size)."""
    k = 1 + np.sin(2 * np.pi * np.arange(size + 1) / size) / 2
    return scipy.sparse.diags_array([-k[1:-1], k[:-1] + k[1:], -k[1:-1]], offsets=[-1, 0, 1], format="csr")


def scattered(size: int) -> scipy.sparse.csr_array:
    """Five nonzeros a row on average, anywhere."""
    rng = np.random.default_rng(0)
    places = tuple(rng.integers(size, size=(2, 5 * size), dtype=np.int32))
    return scipy.sparse.csr_array((rng.normal(size=5 * size), places), shape=(size, size))


def flow(side: int, is_dominant: bool) -> tuple[scipy.sparse.csr_array, np.ndarray]:
    """Five-point convection and diffusion with random coefficients and a sink, with κ near 50, and a random b.

    Unless it `is_dominant`, the flow is too strong for any bound from the diagonal to apply.
    """
    rng, size = np.random.default_rng(0), side**2
    drift = 0.4 if is_dominant else 2.0
    along, across = (
        rng.uniform(0.8, 1.2, size - 1) * (np.arange(1, size) % side > 0),
        rng.uniform(0.8, 1.2, size - side),
    )
    lower = scipy.sparse.diags_array([along, across], offsets=[-1, -side], shape=(size, size))
    stream = scipy.sparse.diags_array([drift * np.ones(size - side)], offsets=[side], shape=(size, size))
    diagonal = scipy.sparse.diags_array((lower + lower.T).sum(axis=1) + (0.163 if is_dominant else 0.185))
    return scipy.sparse.csr_array(diagonal - lower - lower.T + stream - stream.T), rng.normal(size=size)


def time_history(steps: int) -> tuple[scipy.sparse.csr_array, np.ndarray]:
    """Explicit steps of uneven diffusion on a 16 × 16 grid, all in one triangular system. b is the start."""
    second_difference = scipy.sparse.diags_array([1.0, -2.0, 1.0], offsets=[-1, 0, 1], shape=(16, 16))
    line = scipy.sparse.diags_array(np.linspace(0, 0.002, 16)) @ second_difference
    step, size = scipy.sparse.eye_array(256) + scipy.sparse.kronsum(line, line), 256 * steps
    matrix = scipy.sparse.eye_array(size) - scipy.sparse.kron(scipy.sparse.eye_array(steps, k=-1), step)
    return matrix.tocsr(), (np.arange(size) < 256).astype(float)


def regression() -> tuple[np.ndarray, np.ndarray]:
    """A parabola fitted to 160 noisy points, with κ of about 24."""
    rng = np.random.default_rng(0)
    points = rng.uniform(0, 1, 160)
    return np.vander(points, 3), 1 + 2 * points - 3 * points**2 + 0.3 * rng.normal(size=160)
