"""The options of every command. Nothing heavy is imported here, so that --help answers at once."""

import argparse
from collections.abc import Callable, Sequence
from typing import NoReturn

from ..errors import InputError

_Options = Callable[[argparse.ArgumentParser], None]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *given: object) -> None:
        from importlib.metadata import version

        print(f"vtaa {version('vtaa-qiskit')}")
        parser.exit()


class _AsksForPhysical(argparse.Action):
    def __call__(self, parser: object, args: argparse.Namespace, value: object, flag: object = None) -> None:
        args.error_rate, args.physical = value, True


def _schedule(text: str) -> str | list[int]:
    parts = text.split(",")
    return [int(part) for part in parts] if all(part.strip().isdecimal() for part in parts) else text


def _votes(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _numbers(text: str) -> float | list[float]:
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers with commas between") from None
    return values[0] if len(values) == 1 else values


def _add_files(command: argparse.ArgumentParser, *, is_optional: bool) -> None:
    command.add_argument(
        "matrix",
        metavar="MATRIX",
        nargs="?" if is_optional else None,
        help="A: .mtx, .npy, .npz, .mat, .xlsx, .rua, .json, .csv or text; - reads standard input",
    )
    command.add_argument(
        "vector", metavar="VECTOR", nargs="?", help="b, in the same formats (default: all ones)"
    )
    command.add_argument("--augmented", action="store_true", help="b is MATRIX's column b, y, or its last")
    command.add_argument(
        "--matrix-name", metavar="NAME", help="which array is A, in a file that holds several"
    )
    command.add_argument(
        "--vector-name", metavar="NAME", help="which array is b, in VECTOR or else in MATRIX"
    )


def _add_solver(command: argparse.ArgumentParser, *, oracle: str) -> None:
    add = command.add_argument_group("the solver").add_argument
    add("--method", default="auto", help="qsp, qpe, dalzell, ambainis, hhl or auto (default: the cheapest)")
    add("--kappa", type=float, help="a bound on the condition number (default: computed)")
    add("--stages", type=int, help="the number of stages; 1 is ordinary amplification")
    add(
        "--oracle",
        default=oracle,
        help=f"dense, sparse, pauli, trotter, banded, scalable or auto (default: {oracle})",
    )
    add("--precondition", help="auto or none: whether the sparse oracle may rescale the system")
    add("--least-squares", action="store_true", default=None, help="allow a rectangular or singular A")
    add("--solution-norm", type=float, metavar="NORM", help="the norm of x, to within a factor of 1.5")
    add("--weights", metavar="FILE", help="'assumed', or two columns: eigenvalue, and b's weight on it")
    add("--minimise", help="cx, queries or t (T gates)")
    add("--max-qubits", type=int, metavar="N", help="the most logical qubits")
    add("--seed", type=int, default=0, help="for random shifts and simulated shots (default: 0)")


def _add_planning(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("planning").add_argument
    add("--epsilon", type=float, default=0.01, help="the relative error allowed in x (default: 0.01)")
    add("--schedule", type=_schedule, default="tuned", help="tuned, paper, none, or rounds such as 1,0,2")
    add("--votes", type=_votes, help="ambainis: estimates in each stage, or 'proof'")
    add("--precision", type=float, help="ambainis: the inner epsilon")
    add("--shifts", type=_numbers, help="ambainis: the shifts, from 0 to 1, such as 0.3,0.8,0.1")
    _add_solver(command, oracle="auto")


def _add_question(command: argparse.ArgumentParser) -> None:
    command.add_argument("c", metavar="C", nargs="?", help="the vector c, in the same formats")
    add = command.add_argument_group("the number").add_argument
    add("--entry", type=int, metavar="I", help="x[I], counted from 0, in place of C")
    add("--mean", action="store_true", help="the mean of x, in place of C")
    add("--rtol", type=float, default=0.01, help="the relative error allowed (default: 0.01)")
    add("--atol", type=float, default=0.0, help="the absolute error allowed, if that is larger (default: 0)")
    add("--confidence", type=float, default=0.95, help="the chance of keeping to it (default: 0.95)")
    add("--engine", default="auto", help="spectral, aer, auto (default), or none for the bill alone")
    add("--backend", metavar="NAME", help="take the outcomes there: aer, or such as fake_fez or ibm_fez")
    _add_solver(command, oracle="scalable")


def _add_running(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("running").add_argument
    add("--backend", metavar="NAME", default="aer", help="aer (default), or such as fake_fez or ibm_fez")
    add("--shots", type=int, default=4096, help="for each circuit (default: 4096)")
    add("--x", action="store_true", help="measure all of a small x, with its signs and phases")
    add("--norm", action="store_true", help="measure the norm of x")
    add("--observable", metavar="PAULI", action="append", default=[], help="such as ZX; may be repeated")
    add("--overlap", metavar="FILE", help="measure the overlap of x with the vector in FILE")
    add("--confidence", type=float, default=0.95, help="of the intervals (default: 0.95)")
    add("--check", action="store_true", help="print size and expected fidelity, and submit nothing")
    add("--job", metavar="ID", help="read an IBM job that was submitted earlier")
    add("--record", metavar="FILE", help="where the job's record is written, or read from with --job")


def build_parser() -> argparse.ArgumentParser:
    # Abbreviations are off, so that a new option can never break a script.
    parser = _Parser(
        prog="vtaa",
        description="Solve Ax = b with variable-time amplitude amplification circuits.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add_command(
        name: str, summary: str, add_options: _Options = _add_planning, *, reads_files: bool = True
    ) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if reads_files:
            _add_files(command, is_optional=name == "run")  # A job's record needs no A.
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument("--details", action="store_true", help="add the stages and the construction")
        add_options(command)
        return command

    solve = add_command("solve", "simulate the circuit and print x")
    cost = add_command("cost", "count the circuit without building it")
    number = add_command("functional", "measure one number from x, and print its whole bill", _add_question)
    demo = add_command("demo", "solve a built-in example on Aer", reads_files=False)
    for command in (solve, demo):
        command.add_argument("--engine", default="auto", help="aer, spectral or auto (default: Aer if quick)")
        command.add_argument("--plot", metavar="FILE", help="draw x against the classical answer")
    solve.add_argument("-o", "--output", metavar="FILE", help="write x as .csv, .npy or .mtx")
    solve.add_argument("--force", action="store_true", help="replace FILE if it exists")
    cost.add_argument("--plot", metavar="FILE", help="draw the stages and the live probability")
    cost.add_argument(
        "--compare", metavar="METHOD", nargs="*", help="put these methods side by side (default: all of them)"
    )
    cost.add_argument(
        "--synthesis-error", type=float, help="of all rotations together (default: what epsilon leaves)"
    )
    for command in (cost, number):
        command.add_argument(
            "--physical",
            action="store_true",
            help="add qubits and time under a surface code, for the fewest T gates",
        )
        command.add_argument(
            "--error-rate",
            type=float,
            default=1e-3,
            action=_AsksForPhysical,
            help="of a physical gate; implies --physical (default: 0.001)",
        )
    _add_running(add_command("run", "take shots on a backend and print what they say of x"))
    export = add_command("export", "write the circuit as OpenQASM 3 or QPY")
    export.add_argument("-o", "--output", metavar="FILE", required=True, help="the file to write")
    export.add_argument("--format", help="qasm or qpy (default: by the suffix of FILE)")
    export.add_argument("--force", action="store_true", help="replace FILE if it exists")
    for command in (cost, export, number):
        command.add_argument(
            "--dynamic", action=argparse.BooleanOptionalAction, help="clear work qubits by measurement"
        )
    return parser


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = build_parser()
    args, rest = parser.parse_known_args(argv)
    # argparse misses an optional file that comes after an option.
    for name in ("matrix", "vector", "c"):
        if rest and (rest[0] == "-" or not rest[0].startswith("-")) and getattr(args, name, "") is None:
            setattr(args, name, rest.pop(0))
    if rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return args
