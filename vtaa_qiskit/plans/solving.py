"""`plan` and `solve`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from numpy.typing import ArrayLike
from qiskit.primitives import BaseSamplerV2
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator

from ..backends.device import BackendLike
from ..engines.choosing import check_engine
from ..planning.choice import choose
from ..planning.offers import offer_oracles
from ..planning.options import Call, Options, read_knowledge, read_options
from ..planning.outlook import WeightsLike
from ..planning.rivals import Attempt, unbeaten
from ..planning.search import cheapest_designs
from ..planning.systems import systems_for
from ..problem.alignment import labels_of, read_b
from ..problem.forms import MatrixLike, as_matrix
from ..problem.vector import VectorLike
from ..progress import working
from .keywords import checked_keywords
from .plan import Plan, Solution


@checked_keywords
def plan(
    A: MatrixLike,
    b: VectorLike,
    epsilon: float = 0.01,
    method: str = "auto",
    kappa: float | None = None,
    stages: int | None = None,
    schedule: str | Sequence[int] = "tuned",
    oracle: str = "auto",
    seed: int | None = 0,
    *,
    minimise: str | None = None,
    max_qubits: int | None = None,
    solution_norm: float | None = None,
    weights: WeightsLike | None = None,
    sampler: BaseSamplerV2 | None = None,
    backend: BackendLike | Target | None = None,
    precondition: str = "auto",
    least_squares: bool = False,
    votes: int | Literal["proof"] | None = None,
    precision: float | None = None,
    shifts: ArrayLike | None = None,
) -> Plan:
    """Choose a circuit that prepares x with ‖x − A⁻¹b‖ ≤ epsilon·‖A⁻¹b‖.

    How often it succeeds depends on b's weights on A's eigenvectors. They are found classically where that
    is in reach, unless you give one of `solution_norm`, `weights` and `sampler`. See also `ladder`.

    Args:
        A: An array, nested list, sparse matrix, `Operator`, `SparsePauliOp`, `Toeplitz`, `Poisson`,
            `BlockEncoding` or `Evolution`, or a sum or product of parts (see `operator`).
        b: An array, list, `Statevector`, a `QuantumCircuit` that prepares it, or a `kron` of those.
        epsilon: The relative error allowed in x, in the 2-norm.
        method: "qsp" (stages by signal processing), "qpe" (by phase estimation), "dalzell" (one reflection,
            which needs a block encoding and about ‖x‖), or "auto" for the one of these with the fewest CX
            per success. "ambainis" and "hhl" are those papers' algorithms as printed.
        kappa: The promise that no singular value is below ‖A‖/kappa. If left out, it is computed.
        stages: The number of stages, each followed by amplification. 1 is ordinary amplification. Chosen if left out.
        schedule: "tuned", "paper", "none", or the rounds of amplification of each stage, which may be
            followed by the final ones.
        oracle: The gates that apply A. "sparse" is a block encoding from A's nonzeros, "banded" from its
            diagonals, "pauli" from its Pauli strings, and "parts" from its parts' own. "trotter" is a product
            formula. "dense" holds A's eigenvectors, and so does not scale. "scalable" is the cheapest of
            those that do, and "auto" keeps A's structure.
        seed: For the random shifts of "ambainis".
        minimise: "cx", "queries" or "t", per success. By default "cx" for method="auto", else "queries".
            "t" is for error-corrected machines: the T gates of `cost(dynamic=True)`.
        max_qubits: The most logical qubits that the circuit may have.
        solution_norm: The promise that ‖A⁻¹b‖ is within a factor 1.5 of this, for A and b as you pass
            them. The schedule and the success probability then hold for every such b.
        weights: (eigenvalues of A, b's weight on each), or "assumed" for a guess that may be far off.
        sampler: A V2 sampler on which the schedule's probabilities are measured.
        backend: A backend, sampler, name or `Target`. The plan then has the most noise-free successes
            in a shot there, by its error rates.
        precondition: "auto" lets the sparse oracle rescale or tidy the system where that lowers the
            cost, and "none" forbids it. x and `kappa` stay those of your A.
        least_squares: Whether A may be rectangular or singular. The promise is then about A⁺b.
        votes: For "ambainis", the estimates that vote in each stage, or "proof" for the paper's number.
        precision: For "ambainis", the paper's inner ε. By default, one that just meets `epsilon`.
        shifts: For "ambainis", the shift of each stage from 0 to 1, or one for all.
    """
    options = read_options(
        epsilon=epsilon,
        method=method,
        kappa=kappa,
        stages=stages,
        schedule=schedule,
        oracle=oracle,
        seed=seed,
        minimise=minimise,
        max_qubits=max_qubits,
        knowledge=read_knowledge(solution_norm, weights, sampler),
        backend=backend,
        precondition=precondition,
        least_squares=least_squares,
        method_options={"votes": votes, "precision": precision, "shifts": shifts},
    )
    with working("Planning"):
        matrix, labels = as_matrix(A, may_be_rectangular=options.least_squares), labels_of(A)
        call = Call(matrix, read_b(b, matrix, labels), options)
        systems = systems_for(call)

        def attempt(options: Options) -> Attempt:
            designs = cheapest_designs(offer_oracles(systems, options), options)
            return Attempt(choose(designs[0], options), designs, options)

        return Plan(*unbeaten(attempt, options), (call,), labels)


@checked_keywords
def solve(
    A: MatrixLike,
    b: VectorLike,
    epsilon: float = 0.01,
    method: str = "auto",
    kappa: float | None = None,
    stages: int | None = None,
    schedule: str | Sequence[int] = "tuned",
    oracle: str = "auto",
    seed: int | None = 0,
    *,
    engine: str | AerSimulator = "auto",
    minimise: str | None = None,
    max_qubits: int | None = None,
    solution_norm: float | None = None,
    weights: WeightsLike | None = None,
    sampler: BaseSamplerV2 | None = None,
    backend: BackendLike | Target | None = None,
    precondition: str = "auto",
    least_squares: bool = False,
    votes: int | Literal["proof"] | None = None,
    precision: float | None = None,
    shifts: ArrayLike | None = None,
) -> Solution:
    """Plan a circuit and simulate it. The result's `x` has ‖x − A⁻¹b‖ ≤ epsilon·‖A⁻¹b‖.

    `engine` is "aer" or your own `AerSimulator` to run the gates, "spectral" for their exact model, or
    "auto" for Aer where that is quick. The other arguments are those of `plan`.
    """
    arguments = dict(locals())
    check_engine(arguments.pop("engine"))
    return plan(**arguments).simulate(engine)
