"""Ways to apply A inside a circuit. To add one, write its file and list its class here."""

from .base import Oracle
from .dense import DenseOracle

ORACLES: dict[str, type[Oracle]] = {oracle.name: oracle for oracle in (DenseOracle,)}
