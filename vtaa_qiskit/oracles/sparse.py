"""The oracle for any matrix whose nonzeros can be listed."""

import numpy as np
import scipy.sparse

from ..encodings.base import Encoding
from ..encodings.sparse import sparse_encodings, tight_encodings
from ..gates.budget import Budget
from ..problem.entries import EntryMatrix
from ..problem.matrix import Matrix, check_sparse_size
from ..problem.parts.expression import Expression
from ..spectra.system import System
from .base import Oracle
from .perturbation import encoding_budget
from .shifting import Shiftable, shifted_walks
from .walk import WalkOracle

# A structure's own oracle grows with its qubits, so tables of its nonzeros can win only when it is small.
_MOST_ROWS_OF_A_STRUCTURE = 256
CX_A_NONZERO_BY_EDGES = 1.5  # A dearer encoding is a reason to try a larger shift.


def _shiftable(given: scipy.sparse.csr_array, sign: int) -> Shiftable:
    # The system's error already holds the skew part.
    entries = scipy.sparse.csr_array(given * (sign / 2) + given.conj().T * (sign / 2))
    diagonal = entries.diagonal().real
    rest = scipy.sparse.csr_array(entries - scipy.sparse.diags_array(diagonal))
    radii = abs(rest).sum(axis=1)

    def encode(shift: float, budget: Budget) -> list[Encoding]:
        shifted = scipy.sparse.csr_array(scipy.sparse.diags_array(shift - diagonal) - rest)
        shifted.sum_duplicates()
        shifted.eliminate_zeros()
        return tight_encodings(shifted, float(np.max(np.abs(shift - diagonal) + radii)), budget)

    is_negative = np.array_equal(rest.data, -np.abs(rest.data))
    lowest, highest = float(np.min(diagonal - radii)), float(np.max(diagonal + radii))
    mirror = float(diagonal.max()) if is_negative else None
    return Shiftable(sign, lowest, highest, mirror, encode, CX_A_NONZERO_BY_EDGES * entries.nnz)


class SparseOracle(WalkOracle):
    name = "sparse"
    takes_preconditioning = True

    @classmethod
    def may_suit(cls, matrix: Matrix) -> bool:
        if isinstance(matrix, Expression):
            return matrix.formed is not None
        is_own = not {"encoding", "evolution"}.isdisjoint(matrix.oracles)
        return isinstance(matrix, EntryMatrix) or (matrix.size <= _MOST_ROWS_OF_A_STRUCTURE and not is_own)

    @classmethod
    def check_form(cls, matrix: Matrix) -> None:
        check_sparse_size(matrix.size, matrix.num_nonzeros)

    @classmethod
    def walks(cls, system: System, budget: Budget) -> list[WalkOracle]:
        encodings = sparse_encodings(system.matrix.sparse(), None, encoding_budget(system, budget))
        return [cls(system, budget, each.with_work_qubit()) for each in encodings]

    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        walks, entries = cls.walks(system, budget), system.matrix.sparse()
        if not system.is_hermitian:
            return list(walks)
        sign = system.bounds.sign or (-1 if entries.diagonal().real.mean() < 0 else 1)
        return [*walks, *shifted_walks(walks, _shiftable(entries, sign))]
