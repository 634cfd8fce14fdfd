"""What a sampler's options mean for a job. The V2 interface names none of them, so each is looked for."""

import math
from typing import Protocol

from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2
from qiskit_aer.noise import NoiseModel

# IBM's choice where the twirling options leave the shots of one randomisation open.
_USUAL_RANDOMISATIONS = 32
_FEWEST_SHOTS_A_RANDOMISATION = 64


class SamplerOptions(Protocol):
    """A sampler's own class of options, such as qiskit-ibm-runtime's `SamplerOptions`."""

    @property
    def default_shots(self) -> int | None: ...


def _option(sampler: BaseSamplerV2, path: str) -> object:
    found = getattr(sampler, "options", None)
    for name in path.split("."):
        found = found.get(name) if isinstance(found, dict) else getattr(found, name, None)
    return found


def backend_of(sampler: BaseSamplerV2) -> BackendV2 | None:
    for name in ("backend", "_backend"):
        backend = getattr(sampler, name, None)
        backend = backend() if callable(backend) else backend
        if isinstance(backend, BackendV2):
            return backend
    return None


def added_noise(sampler: BaseSamplerV2) -> NoiseModel | None:
    """A noise model that the sampler holds, and of which its backend knows nothing."""
    models = (_option(sampler, f"{group}.noise_model") for group in ("run_options", "simulator"))
    return next((model for model in models if isinstance(model, NoiseModel)), None)


def twirls(sampler: BaseSamplerV2) -> bool:
    return any(_option(sampler, f"twirling.enable_{part}") is True for part in ("gates", "measure"))


def shots_taken(sampler: BaseSamplerV2, shots: int) -> int:
    """Twirling runs a whole number of randomisations, each with the same shots (executor_sampler/prepare.py)."""
    if not twirls(sampler):
        return shots
    count, each = (
        _option(sampler, f"twirling.{n}") for n in ("num_randomizations", "shots_per_randomization")
    )
    if isinstance(count, int):
        return count * (each if isinstance(each, int) else math.ceil(shots / count))
    if not isinstance(each, int):
        each = max(_FEWEST_SHOTS_A_RANDOMISATION, math.ceil(shots / _USUAL_RANDOMISATIONS))
    return each * math.ceil(shots / each)


def unclassified_option(sampler: BaseSamplerV2) -> str | None:
    """The option, if there is one, by which shots would come back as raw signals and not as bits."""
    if isinstance(kind := _option(sampler, "execution.meas_type"), str) and kind != "classified":
        return f"meas_type={kind!r}"
    if isinstance(level := _option(sampler, "run_options.meas_level"), int) and level != 2:
        return f"meas_level={int(level)}"
    return None
