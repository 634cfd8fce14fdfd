"""`functional`."""

from __future__ import annotations

from qiskit.transpiler import Target

from ..backends.device import BackendLike
from ..errors import NumericalError, TooLargeError
from ..planning.options import Call, read_knowledge, read_options
from ..planning.outlook import WeightsLike
from ..plans.keywords import checked_keywords
from ..problem.alignment import labels_of, read_b
from ..problem.forms import MatrixLike, as_matrix
from ..problem.vector import VectorLike
from ..progress import working
from .choosing import LOOSEST_EPSILON
from .functional import Functional
from .question import read_question


@checked_keywords
def functional(
    A: MatrixLike,
    b: VectorLike,
    c: VectorLike | int,
    rtol: float = 0.01,
    atol: float = 0.0,
    confidence: float = 0.95,
    *,
    method: str = "auto",
    kappa: float | None = None,
    stages: int | None = None,
    oracle: str = "scalable",
    minimise: str | None = None,
    max_qubits: int | None = None,
    solution_norm: float | None = None,
    weights: WeightsLike | None = None,
    backend: BackendLike | Target | None = None,
    precondition: str = "auto",
    least_squares: bool = False,
) -> Functional:
    """Choose circuits that measure the one number c†x, where Ax = b, with its sign or phase and true scale.

    With a chance of at least `confidence`, the value is within max(atol, rtol·|c†x|) of c†x. That includes
    the solver's own error. The keyword options are those of `plan`, and `minimise` is over the whole bill.

    Args:
        A, b: As for `plan`.
        c: Any form that b takes, or a whole number for that entry of x. The mean of x is c = 1/N everywhere.
        rtol: The relative error allowed. It needs the size of c†x, which is found classically.
        atol: The absolute error allowed. Give it where c†x may be zero, or cannot be sized.
        confidence: The least chance that the promise holds.
    """
    options = read_options(
        epsilon=LOOSEST_EPSILON,
        method=method,
        kappa=kappa,
        stages=stages,
        oracle=oracle,
        minimise=minimise,
        max_qubits=max_qubits,
        knowledge=read_knowledge(solution_norm, weights),
        backend=backend,
        precondition=precondition,
        least_squares=least_squares,
    )
    with working("Planning"):
        matrix, rows = as_matrix(A, may_be_rectangular=options.least_squares), labels_of(A)
        rhs = read_b(b, matrix, rows)
        columns = labels_of(getattr(A, "T", None)) if rows else None
        question = read_question(c, matrix, columns, rtol, atol, confidence)
        try:
            return Functional(Call(matrix, rhs, options), question)
        except (TooLargeError, NumericalError) as error:
            if "epsilon" not in str(error):
                raise
            raise type(error)(f"{error} Here epsilon follows from rtol and atol, so raise those.") from error
