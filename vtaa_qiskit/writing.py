"""Writing a file so that it appears complete or not at all."""

import os
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO


def write_whole(path: Path, write: Callable[[BinaryIO], None], overwrite: bool) -> None:
    """Without `overwrite`, an existing file is kept and `FileExistsError` is raised."""
    path = Path(os.path.realpath(path))
    draft = path.with_name(f".vtaa-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            write(file)
            file.flush()
            os.fsync(file.fileno())
        if not overwrite:
            try:
                # Unlike a rename, a link fails if the file has appeared in the meantime.
                os.link(draft, path)
                return
            except OSError:  # Or the file system has no links.
                if path.exists():
                    raise FileExistsError from None
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
