"""The JSON keys that a command prints."""

import contextlib
import io
import json

import numpy as np

from vtaa_qiskit.cli import main


def paths(value, prefix=""):
    """Every key, after those of the objects that hold it. The entries of a list count as one."""
    if isinstance(value, list):
        return {path for entry in value for path in paths(entry, prefix)}
    if isinstance(value, dict):
        return {path for key in value for path in (prefix + key, *paths(value[key], f"{prefix}{key}."))}
    return set()


def printed_keys(command):
    """It may name A.txt, b.txt and columns.txt, which are written to the current folder."""
    for name, entries in {"A": [[1, 0.3], [0.3, -0.8]], "b": [1, 2], "columns": [[1, 0], [2, 1]]}.items():
        np.savetxt(f"{name}.txt", entries)
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([*command.split(), "--json"]) == 0
    return paths(json.loads(output.getvalue()))
