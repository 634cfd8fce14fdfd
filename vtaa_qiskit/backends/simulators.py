"""What is known of simulators: which ones are ideal, and which is the package's own."""

from qiskit.providers import BackendV2
from qiskit_aer import AerSimulator


class DefaultAer(AerSimulator):
    """The simulator named "aer". It runs on this machine, whereas the user's own may be a cluster."""


def is_ideal_aer(backend: BackendV2 | None) -> bool:
    """Whether this is a noiseless statevector simulator with no coupling map."""
    if not isinstance(backend, AerSimulator):
        return False
    noise = backend.options.noise_model
    is_exact = backend.options.method in ("automatic", "statevector") and (noise is None or noise.is_ideal())
    return is_exact and not backend.configuration().coupling_map
