"""Where circuits run: a backend or a sampler, behind one interface."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit.providers import BackendV2
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator

from ..amplification.sampling import backend_of, is_ideal_aer
from ..errors import InputError
from ..gates.tally import BASIS
from ..problem.arrays import whole_number
from .names import named_backend, runtime
from .noise import cx_hazard

_SIMULATORS = (AerSimulator, BasicSimulator, GenericBackendV2, StatevectorSampler)


def _comes_from(thing: Any, module: str) -> bool:
    """Tells IBM's classes without importing their library, which is optional and slow to load."""
    return any(kind.__module__.startswith(module) for kind in type(thing).__mro__)


def _backend_and_sampler(given: Any) -> tuple[BackendV2 | None, Any]:
    if isinstance(given, str):
        return named_backend(given), None
    if isinstance(given, BackendV2):
        return given, None
    if isinstance(given, type):
        raise InputError(f"backend is the class {given.__name__}. Pass an instance: {given.__name__}().")
    if not callable(getattr(given, "run", None)) or "Estimator" in type(given).__name__:
        raise InputError(
            f"backend must be a BackendV2, a V2 sampler or a name such as 'aer', not {type(given).__name__}."
        )
    return backend_of(given), given


def target_of(given: Any) -> Target | None:
    """The target that a plan should suit. A sampler with no backend has none."""
    if given is None or isinstance(given, Target):
        return given
    backend, _ = _backend_and_sampler(given)
    return None if backend is None else backend.target


class Device:
    def __init__(self, given: Any, pass_manager: Any, options: Any, seed: int | None) -> None:
        backend, sampler = _backend_and_sampler(given)
        if sampler is not None and (options is not None or seed is not None):
            raise InputError("A sampler has its own options and seed. Set them on it, or pass its backend.")
        if pass_manager is not None and not callable(getattr(pass_manager, "run", None)):
            raise InputError(f"pass_manager must be a PassManager, not {type(pass_manager).__name__}.")
        runner = sampler if backend is None else backend
        self.name: str = type(sampler).__name__ if backend is None else backend.name
        self.target: Target | None = None if backend is None else backend.target
        self.is_plain_simulator = isinstance(runner, _SIMULATORS)
        self.is_simulated = self.is_plain_simulator or _comes_from(runner, "qiskit_ibm_runtime.fake_provider")
        self.method: str = backend.options.method if isinstance(backend, AerSimulator) else "automatic"
        if self.method in ("stabilizer", "extended_stabilizer", "unitary", "superop"):
            raise InputError(f"Aer's method {self.method!r} cannot sample these circuits. Use 'automatic'.")
        self._backend, self._given_pass_manager = backend, pass_manager
        seed = None if seed is None else whole_number("seed", seed, 0)
        self._sampler = sampler if sampler is not None else self._make_sampler(options, seed)
        # A sampler can hold a noise model that its backend knows nothing of.
        run_options = getattr(getattr(self._sampler, "options", None), "run_options", None)
        self._added_noise = run_options.get("noise_model") if isinstance(run_options, dict) else None
        is_ideal = is_ideal_aer(backend) and self._added_noise is None
        self.takes_whole_gates = is_ideal and pass_manager is None
        """Whether multiplexers and dense unitaries run as single gates, with no transpiling."""
        own_noise = backend.options.noise_model if isinstance(backend, AerSimulator) else None
        self.is_noisy = any(noise is not None for noise in (own_noise, self._added_noise)) or self.hazard > 0

    @cached_property
    def hazard(self) -> float:
        return cx_hazard(self.target)

    def _make_sampler(self, options: Any, seed: int | None) -> Any:
        # Aer seeds noisy shot i with seed + i, so neighbouring seeds would share nearly all their shots.
        spread = None if seed is None else int(np.random.default_rng(seed).integers(1, 2**31))
        is_ibm = _comes_from(self._backend, "qiskit_ibm_runtime")
        try:
            if is_ibm:
                sampler = runtime().Sampler(mode=self._backend, options=options)
            else:
                sampler = BackendSamplerV2(backend=self._backend, options=options)
        except (TypeError, ValueError) as error:
            raise InputError(f"The sampler for {self.name} does not take these options: {error}") from error
        if spread is not None and self.is_simulated:
            if is_ibm:
                sampler.options = sampler.options.model_copy(deep=True)  # They may be the user's object.
            (sampler.options.simulator if is_ibm else sampler.options).seed_simulator = spread
        return sampler

    @cached_property
    def _pass_manager(self) -> Any:
        if self._given_pass_manager is not None:
            return self._given_pass_manager
        if self._backend is None or self.takes_whole_gates:
            return None
        if self._added_noise is not None and self._backend.coupling_map is None:
            return generate_preset_pass_manager(1, basis_gates=self._added_noise.basis_gates or list(BASIS))
        # Level 2 routes far better. It also drops tiny rotations, which only noise makes harmless.
        level = 2 if self.hazard else 1
        return generate_preset_pass_manager(level, backend=self._backend, seed_transpiler=0)

    def transpile(self, circuit: QuantumCircuit) -> QuantumCircuit:
        return circuit if self._pass_manager is None else self._pass_manager.run(circuit)

    def submit(self, circuits: Sequence[QuantumCircuit], shots: int) -> Any:
        return self._sampler.run(list(circuits), shots=shots)
