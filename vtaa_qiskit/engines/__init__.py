"""Ways to find a circuit's final amplitudes. To add one, write its file and list its function here."""

from collections.abc import Callable

from ..methods.blueprint import Blueprint
from . import aer, spectral
from .base import Simulation

ENGINES: dict[str, Callable[[Blueprint], Simulation]] = {"aer": aer.simulate, "spectral": spectral.simulate}
