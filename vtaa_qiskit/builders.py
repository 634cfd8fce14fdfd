"""The parts of the paper's algorithm as circuits of their own, to draw, test and reuse.

These are the gates of `method="ambainis"`. The registers are the paper's:

- I holds the eigenvector.
- O holds the outcome: 00 is running, its first qubit is 1 for good, and its second for bad.
- S counts in unary the stages that a branch has passed still running.
- E holds the estimate y, which stands for (y − shift)·π/2^bits, modulo π.

H is a Hermitian matrix with ‖H‖ ≤ 1, taken at the scale given. `oracle` is as in `plan`. The dense
evolution is exact. One made from a block encoding is within about 1e-3 of it over a whole estimate,
and adds the registers A, W and D, which start and end at 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qiskit import QuantumCircuit

from . import limits
from .errors import InputError, TooLargeError
from .gates.block import Step, conjugate, realise, write
from .gates.logic import Spare
from .gates.wires import Layout
from .methods.paper import parts
from .methods.paper.printed import PrintedStage, stop_threshold
from .methods.paper.unique_estimate import estimate_uniquely, vote_qubits
from .oracles import ORACLES
from .oracles.dense import has_writable_basis
from .oracles.hamiltonian import DenseHamiltonian, EncodedHamiltonian
from .oracles.walk import WalkOracle
from .problem.arrays import finite_array, one_of, real_number, whole_number
from .problem.forms import MatrixLike, as_matrix

__all__ = ["erasure", "phase_estimation", "register_check", "rotation", "stage", "uncomputation"]

_EVOLUTION_ERROR = 1e-3
_MOST_BITS = limits.MAX_TABLE_ENTRIES.bit_length() - 2


def phase_estimation(
    H: MatrixLike, bits: int, *, shift: float = 0.0, votes: int = 1, oracle: str = "auto"
) -> QuantumCircuit:
    """Estimate the eigenvalues of H + shift·π/2^bits·I into E.

    With several `votes` this is UniqueEst: the most frequent answer ends in the first `bits` qubits
    of E, and in a tie the answer that was drawn first wins.
    """
    size, evolution = _register_size(bits, votes), _evolution(H, oracle, bits)
    layout = Layout([*evolution.layout.sizes(), ("E", size)])
    estimation = estimate_uniquely(evolution, layout["E"], bits, votes, _fraction("shift", shift))
    return _circuit("estimate", layout, conjugate(evolution.entrance(), _opened(estimation)))


def uncomputation(
    H: MatrixLike, bits: int, *, shift: float = 0.0, votes: int = 1, oracle: str = "auto"
) -> QuantumCircuit:
    """`phase_estimation` in reverse."""
    circuit = phase_estimation(H, bits, shift=shift, votes=votes, oracle=oracle).inverse()
    circuit.name = "uncompute"
    return circuit


def rotation(
    bits: int, kappa: float, *, shift: float = 0.0, precision: float | None = None
) -> QuantumCircuit:
    """Turn a running O into good with the amplitude 1/(κλ̃), clamped to ±1, and the rest into bad.

    With a `precision` ε, only estimates with ε·|λ̃| > 2^−(bits + 1) stop, and the others stay running.
    """
    layout = Layout([("O", 2), ("E", _register_size(bits, 1))])
    tables = _printed(bits, kappa, shift, precision, 1).tables
    return _circuit(
        "rotate", layout, _opened(parts.rotate(tables, layout["E"], parts.Outcome(0, 1, None, None)))
    )


def register_check(bits: int) -> QuantumCircuit:
    """Set S, so that the branch goes on, only if O is still running and E has returned to 0."""
    layout = Layout([("O", 2), ("S", 1), ("E", _register_size(bits, 1))])
    return _circuit(
        "check", layout, _opened(parts.check_register(layout["E"], parts.Outcome(0, 1, None, 2), Spare()))
    )


def stage(
    H: MatrixLike,
    bits: int,
    kappa: float,
    *,
    shift: float = 0.0,
    precision: float | None = None,
    votes: int = 1,
    first: bool = True,
    oracle: str = "auto",
) -> QuantumCircuit:
    """Estimate, rotate, uncompute and check. The check sets the last qubit of S.

    Unless it is the `first`, the stage acts only where S's first qubit, set by the stage before, is 1.
    """
    size, evolution = _register_size(bits, votes), _evolution(H, oracle, bits)
    layout = Layout([*evolution.layout.sizes(), ("O", 2), ("S", 1 if first else 2), ("E", size)])
    printed, estimates = _printed(bits, kappa, shift, precision, votes), layout["E"]
    outcome = parts.Outcome(
        layout["O"][0], layout["O"][1], None if first else layout["S"][0], layout["S"][-1]
    )
    estimation = estimate_uniquely(evolution, estimates, bits, votes, printed.shift)
    rotate = parts.rotate(printed.tables, estimates[:bits], outcome)
    check = parts.check_register(estimates[: bits * votes], outcome, Spare(dirty=(layout["I"],)))
    steps = _opened(parts.run_stage(estimation, rotate, check, "stage"))
    return _circuit("stage", layout, conjugate(evolution.entrance(), steps))


def erasure(weights: int | Sequence[float]) -> QuantumCircuit:
    """Take Σ_j w_j·|stopped at stage j⟩ to |0⟩ on S, for the normalised `weights`.

    A number m ≥ 2 stands for m equal weights: all that the paper's Fourier transform F_m is used for.
    """
    if np.ndim(weights) == 0:
        weights = [1.0] * min(whole_number("The number of stages", weights, 2), limits.MAX_CIRCUIT_QUBITS + 1)
    values = finite_array("weights", weights)
    if values.ndim != 1 or len(values) < 2 or np.iscomplexobj(values) or values.min() < 0 or not values.any():
        raise InputError("weights must be two or more real numbers, not negative and not all zero.")
    if len(values) > limits.MAX_CIRCUIT_QUBITS:
        raise TooLargeError(f"The erasure takes at most {limits.MAX_CIRCUIT_QUBITS:,} stages.")
    layout = Layout([("S", len(values) - 1)])
    return _circuit("erase", layout, _opened(*parts.erase_steps(layout["S"], values / values.max())))


def _evolution(H: MatrixLike, oracle: str, bits: int) -> DenseHamiltonian | EncodedHamiltonian:
    walks = {name: kind for name, kind in ORACLES.items() if issubclass(kind, WalkOracle)}
    oracle, matrix = one_of("oracle", oracle, ("auto", "dense", "scalable", *walks)), as_matrix(H)
    kinds = [walks[oracle]] if oracle in walks else [walks[name] for name in matrix.oracles if name in walks]
    if oracle == "dense" or (oracle == "auto" and (not kinds or has_writable_basis(matrix))):
        return DenseHamiltonian(matrix)
    kinds = kinds or [walks["sparse"]]
    kinds[0].check_form(matrix)
    return EncodedHamiltonian(matrix, kinds, 2**bits, _EVOLUTION_ERROR)


def _register_size(bits: Any, votes: Any) -> int:
    size = vote_qubits(whole_number("bits", bits, 1), whole_number("votes", votes, 1))
    if bits > _MOST_BITS or size > limits.MAX_CIRCUIT_QUBITS:
        raise TooLargeError(
            f"A builder takes at most {_MOST_BITS} bits and {limits.MAX_CIRCUIT_QUBITS:,} qubits. "
            "plan(...).cost() counts larger stages."
        )
    return size


def _fraction(name: str, value: Any) -> float:
    if not 0 <= real_number(name, value) <= 1:
        raise InputError(f"{name} must lie between 0 and 1, not {value!r}.")
    return float(value)


def _printed(bits: int, kappa: Any, shift: Any, precision: Any, votes: int) -> PrintedStage:
    if real_number("kappa", kappa) < 1:
        raise InputError(f"kappa is a condition number, so it is at least 1, not {kappa!r}.")
    if precision is not None and _fraction("precision", precision) == 0:
        raise InputError("precision must be above 0.")
    threshold = 0.0 if precision is None else stop_threshold(bits, precision)
    return PrintedStage(bits, _fraction("shift", shift), threshold, float(kappa), votes)


def _opened(step: Step) -> list[Step]:
    """A part that spans its whole circuit, as its own steps, so that a drawing shows more than one box."""
    return list(step[0].steps())


def _circuit(name: str, layout: Layout, steps: list[Step]) -> QuantumCircuit:
    realise(steps)
    return write(layout.circuit(name), steps)
