"""The `vtaa` command. A command's module, and Qiskit with it, is imported only once it is chosen."""

import codecs
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ..errors import InputError, VtaaError
from ..tables import spelled
from . import interrupts
from .arguments import parse

_FAILED, _BAD_INPUT, _PIPE_CLOSED = 1, 2, 141


def main(argv: Sequence[str] | None = None) -> int:
    codecs.register_error("vtaa.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="vtaa.spell")  # Some terminals cannot show κ.
    try:
        args = parse(argv)
        has_job_or_file_to_look_after = args.command == "export" or vars(args).get("backend")
        if argv is None and not has_job_or_file_to_look_after:
            interrupts.watch_from_a_thread()
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            import_module(f".{args.command}", __name__).execute(args)
        sys.stdout.flush()
    except VtaaError as error:
        return _stop(f"error: {error}", _BAD_INPUT if isinstance(error, InputError) else _FAILED)
    except MemoryError:
        return _stop("error: out of memory. Try a smaller system, or --engine spectral.", _BAD_INPUT)
    except KeyboardInterrupt:
        if argv is None:
            interrupts.leave()
        return _stop("interrupted", interrupts.INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return 0


def _spell(error: UnicodeError) -> tuple[bytes, int]:
    """For text that is printed without `printable`, such as a library's."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return spelled(error.object[error.start : error.end]).encode("ascii", "backslashreplace"), error.end


def _stop(message: str, status: int) -> int:
    print(f"vtaa: {message}", file=sys.stderr, flush=True)
    return status


def _show_warning(message: Warning | str, *where: Any, **more: Any) -> None:
    print(f"vtaa: warning: {message}", file=sys.stderr)
