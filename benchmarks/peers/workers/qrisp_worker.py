"""Build Qrisp's circuits for Dalzell's method and for inversion by QSVT.

The "pauli" oracle is `BlockEncoding.from_array`, a linear combination of Pauli strings. The "banded" oracle
is a sum of three `BlockEncoding.from_eye` diagonals, whose normalisation does not grow with the size.
b is made by `prepare`. Qrisp is given the exact smallest singular value, and for Dalzell's method the exact
‖x‖, free of charge. A run succeeds when every ancilla reads 0. Calls of the two oracles are counted as
Qrisp makes them.

Qrisp's phase finder takes a polynomial's maximum from 1,024 points, too few at a high degree. Where that
makes it miss the target, it is given a finer grid, and the note says what happened as shipped.
"""

import sys
from collections import Counter
from collections.abc import Callable
from typing import Any
from unittest import mock

import numpy as np
from distance import distance_up_to_phase
from exchange import Case, export_circuit, serve
from qrisp import QuantumFloat, prepare
from qrisp.block_encodings import BlockEncoding
from qrisp.gqsp import dalzell_inversion, inversion
from qsvt_model import dalzell_output, inversion_output

# Compiling takes about a quarter of a second for each degree, and more on larger systems.
LARGEST_WHOLE_DEGREE = 80
FINE_POINTS_PER_COEFFICIENT = 32

_QSVT_MODULE = sys.modules["qrisp.algorithms.gqsp.qsvt"]
_ANGLES_MODULE = sys.modules["qrisp.algorithms.gqsp.gqsp_angles"]


class CountedSolver:
    """One of Qrisp's methods on one case, with oracles that count their calls."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._is_dalzell = case.method == "dalzell"
        self._calls: Counter[str] = Counter()
        self._encoding = _block_encoding(case)
        self._encoding.unitary = self._counted("block_encoding_calls", self._encoding.unitary)
        self._prepare_b = self._counted("b_preparations", lambda register: prepare(register, case.b))
        self._scaled_matrix = case.matrix / float(self._encoding.alpha)
        self._solution = np.linalg.solve(self._scaled_matrix, case.b)

    def find_phases(self) -> np.ndarray:
        """The phases that Qrisp chooses for this case."""
        with mock.patch.object(_QSVT_MODULE, "qsvt_angles", wraps=_ANGLES_MODULE.qsvt_angles) as spy:
            self._inverse()
        phases, _ = _ANGLES_MODULE.qsvt_angles(*spy.call_args.args, **spy.call_args.kwargs)
        return np.asarray(phases)

    def predict(self, phases: np.ndarray) -> np.ndarray:
        model = dalzell_output if self._is_dalzell else inversion_output
        return model(self._scaled_matrix, self._case.b, phases)

    def predicted_error(self, phases: np.ndarray) -> float:
        return distance_up_to_phase(self.predict(phases), self._solution)

    def compile(self, phases: np.ndarray) -> dict[str, Any]:
        """Have Qrisp build and compile its circuit around these phases."""
        self._calls.clear()
        # The second value only labels the result's normalisation; no gate depends on it.
        with mock.patch.object(_QSVT_MODULE, "qsvt_angles", return_value=(phases, 1.0)):
            inverse = self._inverse()
        # Qrisp numbers qubits in order of creation, so the solution is on the lowest ones.
        register = QuantumFloat(self._case.system_qubits)
        if not self._is_dalzell:
            self._prepare_b(register)
        inverse.apply(register)
        return export_circuit(register.qs.compile().to_qiskit(), success_index=0) | self._calls

    def _inverse(self) -> BlockEncoding:
        kappa = float(1 / np.linalg.svd(self._scaled_matrix, compute_uv=False)[-1])
        if self._is_dalzell:
            norm = float(np.linalg.norm(self._solution))
            return dalzell_inversion(self._encoding, self._prepare_b, norm, self._case.epsilon, kappa)
        return inversion(self._encoding, self._case.epsilon, kappa, method="QSVT")

    def _counted(self, name: str, oracle: Callable[..., None]) -> Callable[..., None]:
        def counting_oracle(*registers: Any) -> None:
            self._calls[name] += 1
            oracle(*registers)

        return counting_oracle


def build(case: Case) -> dict[str, Any]:
    solver = CountedSolver(case)
    phases, notes = _best_phases(solver, case.epsilon)
    degree = len(phases) - 1
    if degree <= LARGEST_WHOLE_DEGREE:
        return {"circuit": solver.compile(phases), "notes": notes}
    # Steps alternate between the block encoding and its inverse, so the samples share the degree's parity.
    samples = [_sample(solver, short + degree % 2) for short in (2, 4)]
    return {
        "samples": samples,
        "degree": degree,
        "predicted": solver.predict(phases).tolist(),
        "notes": notes,
    }


def _block_encoding(case: Case) -> BlockEncoding:
    if case.oracle == "pauli":
        return BlockEncoding.from_array(case.matrix)
    diagonal, beside = case.toeplitz_entries()
    eye = BlockEncoding.from_eye
    return diagonal * eye(0) + beside * (eye(1) + eye(-1))


def _best_phases(solver: CountedSolver, epsilon: float) -> tuple[np.ndarray, list[str]]:
    phases = solver.find_phases()
    error = solver.predicted_error(phases)
    if error <= epsilon:
        return phases, []
    maximum, points = _ANGLES_MODULE._maximum, FINE_POINTS_PER_COEFFICIENT * len(phases)
    with mock.patch.object(_ANGLES_MODULE, "_maximum", lambda polynomial, N: maximum(polynomial, N=points)):
        finer_phases = solver.find_phases()
    if solver.predicted_error(finer_phases) <= epsilon:
        as_shipped = f"the error is {error:.2g}" if np.isfinite(error) else "the phases are NaN"
        return finer_phases, [f"phase finder's FFT enlarged (as shipped {as_shipped})"]
    if not np.isfinite(error):
        raise ArithmeticError(f"Qrisp finds no phases at degree {len(phases) - 1}")
    return phases, []


def _sample(solver: CountedSolver, degree: int) -> dict[str, Any]:
    # Arbitrary phases test the model better than the first few true ones, which are nearly equal.
    phases = np.random.default_rng(degree).uniform(0.2, 1.3, degree + 1)
    return solver.compile(phases) | {"degree": degree, "predicted": solver.predict(phases).tolist()}


if __name__ == "__main__":
    serve(build)
