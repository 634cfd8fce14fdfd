"""The digests of a plan by which earlier releases named their jobs' results."""

import numpy as np

from ..gates.wires import each
from ..hardware.fingerprint import DECIMALS, block_digest, digest, vector_digest
from ..methods.solver import SolverCircuit
from ..problem.entries import EntryMatrix


def digest_of_0_1(solver: SolverCircuit) -> str:
    system = solver.system
    if system.matrix.can_be_formed:
        return _design_digest(solver, digest(system.matrix.dense() / system.norm))
    return _design_digest(solver, _gates_digest(solver))


def digest_of_0_2(solver: SolverCircuit) -> str:
    system, matrix = solver.system, solver.system.matrix
    # A's own entries where possible, since eigenvectors differ from one LAPACK to another.
    if matrix.can_be_formed or isinstance(matrix, EntryMatrix):
        entries = matrix.sparse() / system.norm
        entries.data = np.round(entries.data, DECIMALS)
        entries.eliminate_zeros()
        held = digest(entries.data, entries.indices.astype(np.int64), entries.indptr.astype(np.int64))
    else:
        held = _gates_digest(solver)
    markers = [
        [[list(each(wires)) for wires in (pattern.zeros, pattern.ones)] for pattern in level.live.patterns]
        for level in solver.staged.levels
    ]
    return digest(
        _design_digest(solver, held),
        np.log([abs(solver.oracle.scale), solver.design.parameters.get("t", 1.0)]),
        None if system.column_scales is None else np.log(system.column_scales),
        (*map(int, matrix.shape), system.spectrum.least_squares),
        markers,
        solver.gauge and solver.gauge[0].rounds,
    )


def _gates_digest(solver: SolverCircuit) -> str:
    return block_digest(solver.oracle.call(solver.design.step, 1), {})


def _design_digest(solver: SolverCircuit, matrix: str) -> str:
    design, system = solver.design, solver.system
    scales = np.log([design.gain, design.step, system.norm, system.rhs.norm])
    shape = design.method, solver.oracle.name, solver.rounds, solver.layout.registers
    return digest(
        matrix, vector_digest(system.rhs), scales, shape, [stage.entries for stage in design.sketches]
    )
