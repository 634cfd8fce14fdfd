"""The change of basis after which a Pauli operator reads as Z."""

from qiskit.circuit.library import HGate, SdgGate

from .block import Step

_TO_Z = {"X": [HGate()], "Y": [SdgGate(), HGate()], "Z": []}


def to_z_basis(axis: str, qubit: int) -> list[Step]:
    return [(gate, (qubit,)) for gate in _TO_Z[axis]]
