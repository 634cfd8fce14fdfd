"""Ways to apply A inside a circuit. To add one, write its file and list its class here."""

from .banded import BandedOracle
from .base import Oracle
from .dense import DenseOracle
from .parts import PartsOracle
from .pauli import PauliOracle
from .sparse import SparseOracle
from .supplied import SuppliedEncoding, SuppliedEvolution
from .trotter import TrotterOracle

ORACLES: dict[str, type[Oracle]] = {
    oracle.name: oracle
    for oracle in (
        DenseOracle,
        SparseOracle,
        BandedOracle,
        PartsOracle,
        PauliOracle,
        TrotterOracle,
        SuppliedEncoding,
        SuppliedEvolution,
    )
}
