"""Writing a circuit to an OpenQASM 3 or QPY file that needs nothing of this package."""

import io
import os
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO, NamedTuple

from qiskit import qasm3, qpy
from qiskit.qpy import UnsupportedFeatureForVersion

from . import limits
from .errors import InputError, TooLargeError
from .gates.block import Block, Composite
from .gates.dynamic import OUTCOMES, write_dynamic
from .gates.flatten import flatten
from .gates.repeats import Repeated
from .methods.solver import SolverCircuit
from .problem.arrays import one_of
from .progress import working
from .tables import figure
from .writing import check_writable, write_or_explain

# Averages over the methods and oracles, for each gate that `Tally.gates` counts or each line.
_QPY_BYTES_PER_GATE = 40
_QASM_BYTES_PER_GATE = 25
_QASM_BYTES_PER_LINE = 20
_QASM_BYTES_PER_OPERAND = 12

_NO_NESTING = " Without dynamic, OpenQASM 3 writes a repeated block only once."

# What the transpiler drops adds up to about 1e-6 in a circuit of 30,000 gates, and to more in a longer one.
_LEAST_EPSILON_TO_OPTIMISE = 1e-4


def transpile_caveat(epsilon: float) -> str | None:
    """A warning for an accuracy that Qiskit's default optimisation can lose."""
    if epsilon >= _LEAST_EPSILON_TO_OPTIMISE:
        return None
    return (
        f"Transpile with optimization_level=0 or 1 to keep epsilon = {epsilon:g}. The default level drops tiny "
        "rotations, which can move x by 1e-6 or more."
    )


def _header(solver: SolverCircuit, epsilon: float, dynamic: bool) -> list[str]:
    """What someone who has only the file needs to know."""
    meaning = (
        f"Made by vtaa_qiskit with method {solver.design.method} and the {solver.oracle.name} oracle, for "
        f"epsilon = {epsilon:g}. A run succeeds when every qubit outside the register I reads 0. The first "
        f"{solver.system.size} amplitudes of I are then proportional to x."
    )
    measured = f"The bits of the register {OUTCOMES} serve to clear work qubits, and say nothing of success."
    return list(filter(None, [meaning, measured if dynamic else None, transpile_caveat(epsilon)]))


def _qasm_bytes(solver: SolverCircuit, dynamic: bool) -> int:
    """OpenQASM defines each distinct block once. Tables and syntheses are counted without being made."""
    if dynamic:
        return _QASM_BYTES_PER_GATE * solver.tally.dynamic.gates
    total, seen = 0, set()
    waiting = [gate for gate, _ in solver.steps]
    while waiting:
        gate = waiting.pop()
        total += _QASM_BYTES_PER_LINE + _QASM_BYTES_PER_OPERAND * gate.num_qubits
        if not isinstance(gate, Block) or gate in seen:
            continue
        seen.add(gate)
        calls_others = any(isinstance(way, Composite | Repeated) for way in (gate, gate.inverse()))
        if calls_others or gate.tally.queries:
            waiting.extend(callee for callee, _ in gate.steps())
        else:
            total += _QASM_BYTES_PER_GATE * gate.tally.gates
    return total


def _write_qasm(solver: SolverCircuit, dynamic: bool, header: list[str], file: BinaryIO) -> None:
    text = io.StringIO()
    # With constants, an angle within 1e-9 of a fraction of π, or of 0, would be rounded to it.
    qasm3.dump(solver.circuit(dynamic=dynamic), text, disable_constants=True)
    version, _, program = text.getvalue().partition("\n")
    comments = [f"// {line}" for paragraph in header for line in textwrap.wrap(paragraph, 100)]
    file.write("\n".join([version, *comments, program]).encode())


def _qpy_bytes(solver: SolverCircuit, dynamic: bool) -> int:
    return _QPY_BYTES_PER_GATE * (solver.tally.dynamic if dynamic else solver.tally).gates


def _write_qpy(solver: SolverCircuit, dynamic: bool, header: list[str], file: BinaryIO) -> None:
    # QPY would write every repeat of a block anyway, and standard gates are the most portable.
    if dynamic:
        circuit = write_dynamic(solver.empty_circuit(), solver.steps, as_leaves=True)
    else:
        circuit = flatten(solver.empty_circuit(), solver.steps, for_aer=False)
    # Old versions keep a whole-number angle as an int, on which the reader's transpiler panics.
    for index, instruction in enumerate(circuit.data):
        if instruction.params and any(isinstance(angle, int) for angle in instruction.operation.params):
            gate = instruction.operation.base_class(*map(float, instruction.params))
            circuit.data[index] = instruction.replace(operation=gate)
    circuit.metadata = {"notes": header}
    # Qiskit reads no version newer than its own, so the oldest one reaches the most readers.
    for version in range(qpy.QPY_COMPATIBILITY_VERSION, qpy.QPY_VERSION):
        try:
            qpy.dump(circuit, file, version=version)
            return
        except UnsupportedFeatureForVersion:
            file.seek(0)
            file.truncate()
    qpy.dump(circuit, file)


class _Format(NamedTuple):
    suffixes: tuple[str, ...]
    size: Callable[[SolverCircuit, bool], int]
    write: Callable[[SolverCircuit, bool, list[str], BinaryIO], None]
    advice: str = ""


_FORMATS = {
    "qasm": _Format((".qasm", ".qasm3"), _qasm_bytes, _write_qasm),
    "qpy": _Format((".qpy",), _qpy_bytes, _write_qpy, " OpenQASM 3 writes a repeated block only once."),
}


def check_destination(path: str | os.PathLike[str], format: str | None, overwrite: bool) -> tuple[Path, str]:
    """The file and its format. It is quick, so that a command can refuse before it plans."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the name of a file, not {path!r}.")
    path = Path(path).expanduser()
    implied = next((name for name, kind in _FORMATS.items() if path.suffix.lower() in kind.suffixes), None)
    if format is None and implied is None:
        raise InputError(
            f"The name {str(path)!r} shows no format. End it in .qasm or .qpy, or give the format."
        )
    format = one_of("format", implied if format is None else format, _FORMATS)
    if implied not in (None, format):
        raise InputError(f"The name {str(path)!r} says {implied}, and the format is {format}. Change one.")
    return check_writable(path, overwrite), format


def export(
    solver: SolverCircuit,
    epsilon: float,
    path: str | os.PathLike[str],
    format: str | None,
    overwrite: bool,
    dynamic: bool = False,
) -> Path:
    path, format = check_destination(path, format, overwrite)
    kind, dynamic = _FORMATS[format], dynamic and solver.tally.dynamic.measurements > 0
    with working("Exporting"):
        if not solver.design.has_tables:
            solver.staged.check_buildable()  # Otherwise the size comes first, as it needs no angle.
        if (size := kind.size(solver, dynamic)) > limits.MAX_EXPORT_BYTES:
            raise TooLargeError(
                f"As {format}, this circuit of {figure(solver.tally.gates)} gates would take about "
                f"{figure(size / 1e6)} MB, and the limit is {figure(limits.MAX_EXPORT_BYTES / 1e6)} MB. Lower "
                f"kappa or raise epsilon.{_NO_NESTING if dynamic else kind.advice}"
            )
        write_or_explain(
            path, lambda file: kind.write(solver, dynamic, _header(solver, epsilon, dynamic), file), overwrite
        )
    return path
