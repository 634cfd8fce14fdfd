"""The names of classical registers and of overlaps, as every release has made them, so none may change.

A register's name survives any transpiler, sampler or file, and so tells which circuit some shots are of.
"""

import hashlib

import numpy as np

from ..backends.jobs import REGISTER_PREFIX
from ..gates.block import Block
from ..problem.vector import Vector

DECIMALS = 7


def digest(*parts: object) -> str:
    state = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            state.update((np.round(part, DECIMALS) + 0.0).tobytes())
        else:
            state.update(repr(part).encode())
    return state.hexdigest()[:12]


def block_digest(block: Block, known: dict[Block, str]) -> str:
    if block not in known:
        parts: list[object] = []
        for gate, wires in block.steps():
            content = block_digest(gate, known) if isinstance(gate, Block) else np.array(gate.params, float)
            parts += [gate.name, wires, content]
        known[block] = digest(*parts)
    return known[block]


def vector_digest(vector: Vector) -> str:
    return digest(vector.amplitudes) if vector.circuit is None else block_digest(vector.circuit, {})


def register_name(plan: str, setting: str) -> str:
    return REGISTER_PREFIX + digest(plan, setting)
