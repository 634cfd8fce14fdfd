"""Counting how often a circuit lands in a set of states, on any V2 sampler."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np
from qiskit.primitives import BaseSamplerV2, BitArray
from qiskit.transpiler import PassManager

from ..backends.batch import Batch, warn
from ..backends.check import Advice
from ..backends.device import Device, is_sampler
from ..backends.jobs import id_of, results_of
from ..backends.setting import Setting
from ..errors import InputError, VtaaError
from ..gates.block import Step
from ..gates.wires import each
from .nesting import Marker

_REGISTER = "marker"
_ADVICE = Advice(
    narrower="Estimate runs the whole circuit. Do without a sampler, or take one with more qubits.",
    shorter="Estimate amplifies the circuit. Do without a sampler, or promise a larger probability.",
)


class Sampling:
    """Runs Estimate's circuits on the user's sampler, one job each, with the care that `Plan.run` takes."""

    def __init__(self, sampler: BaseSamplerV2, pass_manager: PassManager | None = None) -> None:
        if not is_sampler(sampler):
            raise InputError(
                f"sampler must be a Qiskit V2 sampler, not {type(sampler).__name__}. For a backend, pass "
                "BackendSamplerV2(backend=...)."
            )
        self._device = Device(sampler, pass_manager)
        self._has_warned = False
        self.is_local = self._device.is_simulated
        """Whether running costs nothing."""

    def hits(self, steps: Sequence[Step], num_qubits: int, marker: Marker, shots: int) -> tuple[int, int]:
        """How many shots ended in the marked set, and how many were taken."""
        setting = Setting(_REGISTER, steps, num_qubits, marker.wires)
        batch = Batch(self._device, [setting], attrgetter("name"), (shots,), _ADVICE)
        # Without a target the transpiled gates show nothing that their count has not.
        if (
            self._device.target is not None
            and (noise := batch.check()._noise_warnings)
            and not self._has_warned
        ):
            self._has_warned = True
            warn(noise)
        job = batch.submit()
        results = results_of(job, "Estimate cannot go on from it, and starts anew if called again.")
        bits = results.registers.get(_REGISTER)
        if not isinstance(bits, BitArray):
            raise VtaaError(f"Job {id_of(job)} did not return the measured bits of its circuit.")
        counts, measured = bits.get_int_counts(), list(each(marker.wires))
        states = [
            sum((read >> place & 1) << qubit for place, qubit in enumerate(measured)) for read in counts
        ]
        tallies = np.array(list(counts.values()))
        return int(tallies[marker.holds(np.array(states, dtype=object))].sum()), int(tallies.sum())
