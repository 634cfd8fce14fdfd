"""Stages by signal processing, one qubit each."""

from . import control  # noqa: F401 (it registers the control of a sequence)
