"""Where circuits run: a backend or a sampler, behind one interface."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.primitives import BackendSamplerV2, BaseSamplerV2, StatevectorSampler
from qiskit.providers import BackendV2
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import PassManager, Target
from qiskit_aer import AerSimulator

from ..errors import InputError
from ..gates.tally import BASIS
from ..problem.arrays import whole_number
from .names import named_backend, runtime
from .noise import cx_hazard
from .samplers import SamplerOptions, added_noise, backend_of, shots_taken, twirls
from .simulators import DefaultAer, is_ideal_aer

BackendLike: TypeAlias = BackendV2 | BaseSamplerV2 | str
"""A backend, a V2 sampler, or a name such as "aer", "fake_fez" or "ibm_fez"."""
OptionsLike: TypeAlias = Mapping[str, object] | SamplerOptions

_SIMULATORS = (AerSimulator, BasicSimulator, GenericBackendV2, StatevectorSampler)


def _comes_from(thing: object, module: str) -> bool:
    """Tells IBM's classes without importing their library, which is optional and slow to load."""
    return any(kind.__module__.startswith(module) for kind in type(thing).__mro__)


def _backend_and_sampler(given: BackendLike) -> tuple[BackendV2 | None, BaseSamplerV2 | None]:
    if isinstance(given, str):
        return named_backend(given), None
    if isinstance(given, BackendV2):
        return given, None
    if isinstance(given, type):
        raise InputError(f"backend is the class {given.__name__}. Pass an instance: {given.__name__}().")
    if not is_sampler(given):
        raise InputError(
            f"backend must be a BackendV2, a V2 sampler or a name such as 'aer', not {type(given).__name__}."
        )
    return backend_of(given), given


def is_sampler(given: object) -> bool:
    can_run = callable(getattr(given, "run", None)) and not isinstance(given, BackendV2 | type)
    return can_run and "Estimator" not in type(given).__name__


def target_of(given: BackendLike | Target | None) -> Target | None:
    """The target that a plan should suit. A sampler with no backend has none."""
    if given is None or isinstance(given, Target):
        return given
    backend, _ = _backend_and_sampler(given)
    return None if backend is None else backend.target


class Device:
    def __init__(
        self,
        given: BackendLike,
        pass_manager: PassManager | None = None,
        options: OptionsLike | None = None,
        seed: int | None = None,
    ) -> None:
        backend, sampler = _backend_and_sampler(given)
        if sampler is not None and (options is not None or seed is not None):
            raise InputError("A sampler has its own options and seed. Set them on it, or pass its backend.")
        if pass_manager is not None and not callable(getattr(pass_manager, "run", None)):
            raise InputError(f"pass_manager must be a PassManager, not {type(pass_manager).__name__}.")
        runner = sampler if backend is None else backend
        aer = backend if isinstance(backend, AerSimulator) else None
        self.name: str = type(sampler).__name__ if backend is None else backend.name
        self.is_plain_simulator = isinstance(runner, _SIMULATORS)
        self.is_simulated = self.is_plain_simulator or _comes_from(runner, "qiskit_ibm_runtime.fake_provider")
        """Whether running costs nothing."""
        self.has_our_limits = self.is_simulated and (aer is None or isinstance(aer, DefaultAer))
        """Whether its size and speed are known to be this machine's."""
        self.method: str = "automatic" if aer is None else aer.options.method
        if self.method in ("stabilizer", "extended_stabilizer", "unitary", "superop"):
            raise InputError(f"Aer's method {self.method!r} cannot sample these circuits. Use 'automatic'.")
        self._backend, self._given_pass_manager = backend, pass_manager
        seed = None if seed is None else whole_number("seed", seed, 0)
        self.sampler: BaseSamplerV2 = self._make_sampler(options, seed) if sampler is None else sampler

        self.added_noise = added_noise(self.sampler)
        target = None if backend is None else backend.target
        self.hazard = cx_hazard(target)
        # Such a simulator's target only guesses a width, from this machine's memory.
        is_unwired = aer is not None and aer.coupling_map is None and not self.hazard
        self.target: Target | None = None if is_unwired else target
        """The qubits and gates that circuits must keep to, if there are any."""
        is_ideal = is_ideal_aer(backend) and self.added_noise is None and not twirls(self.sampler)
        self.takes_whole_gates = is_ideal and pass_manager is None
        """Whether multiplexers and dense unitaries run as single gates, with no transpiling."""
        self.takes_any_gate = aer is not None or self.added_noise is not None
        own_noise = None if aer is None else aer.options.noise_model
        self.is_noisy = any(noise is not None for noise in (own_noise, self.added_noise)) or self.hazard > 0

    def _make_sampler(self, options: OptionsLike | None, seed: int | None) -> BaseSamplerV2:
        # Aer seeds noisy shot i with seed + i, so neighbouring seeds would share nearly all their shots.
        spread = None if seed is None else int(np.random.default_rng(seed).integers(1, 2**31))
        is_ibm = _comes_from(self._backend, "qiskit_ibm_runtime")
        try:
            if is_ibm:  # Its `run` does not wait. On a fake it gives every circuit the same seed.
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
    def _pass_manager(self) -> PassManager | None:
        if self._given_pass_manager is not None:
            return self._given_pass_manager
        if self._backend is None or self.takes_whole_gates:
            return None
        noise = self.added_noise
        if self.target is None or (noise is not None and self._backend.coupling_map is None):
            # Noise acts only on the gates that its model names.
            names = self._backend.operation_names if noise is None else noise.basis_gates
            standard = get_standard_gate_name_mapping()
            basis = sorted(name for name in names if name in standard and standard[name].num_qubits < 3)
            return generate_preset_pass_manager(1, basis_gates=basis or list(BASIS))
        # Level 2 routes far better. It also drops tiny rotations, which only noise makes harmless.
        level = 2 if self.hazard else 1
        return generate_preset_pass_manager(level, backend=self._backend, seed_transpiler=0)

    def shots_sent(self, shots: Sequence[int]) -> list[int]:
        """IBM's sampler refuses a job whose circuits differ in their shots (executor_sampler/utils.py)."""
        return [max(shots)] * len(shots) if _comes_from(self.sampler, "qiskit_ibm_runtime") else list(shots)

    def shots_taken(self, shots: Sequence[int]) -> list[int]:
        return [shots_taken(self.sampler, each) for each in self.shots_sent(shots)]

    def transpile(self, circuit: QuantumCircuit) -> QuantumCircuit:
        return circuit if self._pass_manager is None else self._pass_manager.run(circuit)
