"""Writing a picture to a file, for the command line."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..writing import write_whole
from .canvas import figure_class

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# matplotlib's other formats need LaTeX, or an optional codec that might fail after the work is done.
_FORMATS = ("png", "pdf", "svg", "jpg", "jpeg")
_DOTS_PER_INCH = 150


def check_path(path: str | os.PathLike[str]) -> None:
    """Refuse a picture that could not be made or saved."""
    target, name = Path(path), repr(os.fspath(path))
    if _format(target) not in _FORMATS:
        endings = ", ".join(f".{ending}" for ending in _FORMATS)
        raise InputError(f"{name} does not name a picture format. End it in one of {endings}.")
    if not os.path.isdir(target.parent):
        raise InputError(f"The folder of {name} does not exist. Create it, or choose another.")
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"{name} exists and is not a file. Choose another name.")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"The folder of {name} is not writable. Choose another.")
    figure_class()


def save(figure: "Figure", path: str | os.PathLike[str]) -> None:
    """The file appears complete or not at all, and replaces an older one."""
    check_path(path)
    target = Path(path)
    try:
        write_whole(
            target, lambda file: figure.savefig(file, format=_format(target), dpi=_DOTS_PER_INCH), True
        )
    except OSError as error:
        raise InputError(f"{os.fspath(path)!r} cannot be written: {error.strerror or error}.") from error


def _format(path: Path) -> str:
    return path.suffix[1:].lower()
