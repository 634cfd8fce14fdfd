"""Ways to find a circuit's final amplitudes. To add one, write its file and list it here."""

from . import aer, spectral
from .base import Engine

ENGINES: dict[str, Engine] = {"aer": aer, "spectral": spectral}
