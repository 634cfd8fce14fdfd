"""`inverse`: the solver as a block encoding of A⁻¹, for use inside other circuits."""

from __future__ import annotations

import math
from functools import cached_property

from qiskit import QuantumCircuit

from .. import limits
from ..gates.block import write
from ..methods.base import Design
from ..methods.inversion import AnyInput, Inversion, held_matrix, padding_flags, scale_of
from ..planning.choice import check_width
from ..planning.judging import Judge
from ..planning.knowledge import Knowledge
from ..planning.offers import offer_oracles
from ..planning.options import Call, Options, read_options
from ..planning.search import cheapest_designs
from ..planning.systems import systems_for
from ..problem.arrays import one_of
from ..problem.block_encoding import BlockEncoding
from ..problem.entries import DenseMatrix
from ..problem.forms import MatrixLike, as_matrix
from ..problem.matrix import Matrix
from ..problem.supplied import without_rounding
from ..progress import working
from ..spectra.outside import check_kernel
from ..tables import Report, without_details
from .keywords import checked_keywords
from .notes import design_notes

_METHODS = ("auto", "qsp", "qpe")
"""Those whose gates hold for every b at once. Dalzell's reflect about b."""


class _EveryB(Knowledge):
    """κ and the sign of A may be found classically. There is no b to look at."""

    may_look = True


class _ByCostAndScale(Judge):
    """A circuit that uses the inverse calls it a number of times that grows with its scale."""

    def width(self, design: Design) -> int:
        return super().width(design) + padding_flags(design.oracle)

    def _log_cost(self, design: Design) -> float:
        prices = self.prices(design)
        scale_over_norm = scale_of(design) * design.system.smallest
        return math.log(sum(prices.stages) + prices.once) + math.log(scale_over_norm)


class Inverse(BlockEncoding):
    """What `inverse` returns. As an A, it stands for the matrix that its gates hold.

    Attributes:
        error_bound: That matrix is within this times ‖A⁻¹‖ of A⁻¹.
        queries: The calls of A's oracle in `circuit`.
        notes: What it rests on, and what was found classically.
    """

    holds_inverse = True

    def __init__(self, design: Design, options: Options) -> None:
        self._design, system = design, design.system
        self._block = inversion = Inversion(design)
        self._layout, self._scale, self.size = inversion.layout, scale_of(design), system.matrix.size
        self.error_bound = error = design.error_bound
        self.queries = inversion.solver.tally.queries
        found = [("kappa", system.bounds.source)] * (not system.is_trusted)
        self.notes = tuple(design_notes(design, options, [*found, *system.findings]))
        # The error is relative for every b, so no singular value of A⁻¹ moves by more than that share.
        upper = min((1 + error) / system.smallest, self._scale)
        self._norm_bounds = min((1 - error) * system.bounds.least_kappa / system.norm_bound, upper), upper

    def __repr__(self) -> str:
        return (
            f"<BlockEncoding of an inverse on {self.num_qubits} qubits, scale={self.scale:g}, "
            f"num_ancillas={self.num_ancillas}, {self.queries:,.0f} queries>"
        )

    def __str__(self) -> str:
        return Report(repr(self), notes=without_details(self.notes)).text()

    @property
    def circuit(self) -> QuantumCircuit:
        with working("Finding tables and angles"):
            self._block.realise()
            return write(self._layout.circuit("vtaa_inverse"), self._block.steps())

    @property
    def shape(self) -> tuple[int, int]:
        return self._design.system.matrix.shape[::-1]

    @cached_property
    def _entries(self) -> Matrix | None:  # type: ignore[override]
        if not self.can_be_formed:
            return None
        return DenseMatrix(without_rounding(held_matrix(self._design)))

    @property
    def can_be_formed(self) -> bool:
        return self.size <= limits.MAX_UNASKED_DIMENSION and self._design.system.matrix.can_be_listed

    @property
    def can_be_listed(self) -> bool:
        return self.can_be_formed

    def _why_unknown(self) -> str:
        return (
            f"They are found only where A's own are known, up to dimension {limits.MAX_UNASKED_DIMENSION:,}. "
            "Leave oracle out, and count with cost()."
        )

    def known_kappa(self) -> float | None:
        system = self._design.system
        if system.may_be_singular:
            return None
        return self._norm_bounds[1] * system.norm_bound / (1 - self.error_bound)

    def known_sign(self) -> int:
        return self._design.system.sign if self.is_hermitian else 0

    def _caveats(self) -> list[str]:
        trusted = ["The kappa of the inverted matrix is taken on trust."] * self._design.system.is_trusted
        return [*self._design.oracle.caveats(), *trusted]


@checked_keywords
def inverse(
    A: MatrixLike,
    epsilon: float = 0.01,
    *,
    method: str = "auto",
    kappa: float | None = None,
    oracle: str = "scalable",
    minimise: str | None = None,
    max_qubits: int | None = None,
    least_squares: bool = False,
) -> Inverse:
    """A `BlockEncoding` of a matrix within epsilon·‖A⁻¹‖ of A⁻¹.

    The top left N×N corner of its `circuit`, times its `scale`, is that matrix. Where N is no power of two,
    the further basis states never mix with those N. The design has the least cost times scale.

    Args:
        A: In any form that `plan` takes. It is not preconditioned.
        epsilon: The error allowed, relative to ‖A⁻¹‖.
        method: "qsp", "qpe", or "auto" for the cheaper.
        kappa: The promise that no singular value is below ‖A‖/kappa. If left out, it is computed.
        oracle: The gates that apply A, as for `plan`.
        minimise: What the cost is counted in, as for `plan`.
        max_qubits: The most qubits that the circuit may have.
        least_squares: Whether A may be rectangular or singular. The matrix is then near A⁺.
    """
    options = read_options(
        epsilon=epsilon,
        method=one_of("method", method, _METHODS),
        kappa=kappa,
        oracle=oracle,
        minimise=minimise,
        max_qubits=max_qubits,
        knowledge=_EveryB(),
        stages=1,  # More of them pay only where each is amplified.
        precondition="none",
        least_squares=least_squares,
    )
    with working("Planning"):
        matrix = as_matrix(A, may_be_rectangular=options.least_squares)
        systems = systems_for(Call(matrix, AnyInput(matrix.size), options))
        design = cheapest_designs(offer_oracles(systems, options), options, _ByCostAndScale)[0]
        check_kernel(design.system)
        found = Inverse(design, options)
        check_width(found._layout.num_qubits, options)
        return found
