"""A design, an oracle and a schedule, put together as one nested circuit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit.library import ZGate

from .. import limits
from ..amplification.nesting import Level, Marker, NestedLevel, Workspace, nest, nest_under_control
from ..amplification.schedule import Trace
from ..errors import InputError, TooLargeError
from ..gates.block import Step, count_steps, realise, undo, whole, write
from ..gates.control import unless
from ..gates.dynamic import write_dynamic
from ..gates.logic import Pattern
from ..gates.tally import Tally
from ..gates.wires import Layout, without
from ..oracles.base import Oracle
from ..problem.unformed import Basis
from ..spectra.system import System
from .base import Design
from .rescaling import rescale


class StagedCircuit:
    """The unamplified variable-time algorithm: prepare b, run the stages, erase the stopping time."""

    def __init__(self, design: Design) -> None:
        self.design, oracle = design, design.oracle
        self.layout = design.starting_layout(design.sketches[-1].qubits)
        (first, *later), final = design.assemble(self.layout)
        rescaling = rescale(self.layout, oracle.system.preconditioner)
        self.space = Workspace((self.layout["W"],), self.layout["G"], oracle.currency)
        flags = without((range(self.layout.num_qubits),), tuple(self.layout[name] for name in "IWG"))
        self.levels = [
            Level((whole(oracle.preparation()), *first.steps), first.live),
            *later,
            Level((*final, *oracle.closing(), *rescaling), Marker((Pattern(flags),))),
        ]
        self.readout = oracle.readout()

    def nest(self, rounds: Sequence[int]) -> list[NestedLevel]:
        """The first levels, as many as `rounds` has entries."""
        return nest(self.levels[: len(rounds)], rounds, self.layout.num_qubits, self.space)

    def controlled(self, rounds: Sequence[int], control: int) -> list[Step]:
        """From |0⟩, the nested circuit before the readout where `control` is 1, and |0⟩ where it is 0.

        `control` lies above the qubits of `layout`. Like the levels of `nest`, the steps need `space.around` them.
        """
        return nest_under_control(self.levels[: len(rounds)], rounds, self.nest(rounds), control)

    def check_buildable(self) -> None:
        """Make every table and angle, or say what is too large."""
        if not self.design.has_tables:
            entries = max(sketch.entries for sketch in self.design.sketches)
            raise TooLargeError(
                f"A stage of this circuit needs {entries:,} angles, and the limit is "
                f"{limits.MAX_TABLE_ENTRIES:,}. cost() and engine='spectral' work without them; for a circuit, "
                "lower kappa or raise epsilon."
            )
        if self.layout.num_qubits > limits.MAX_CIRCUIT_QUBITS:
            raise TooLargeError(
                f"This circuit has {self.layout.num_qubits:,} qubits, and the limit is "
                f"{limits.MAX_CIRCUIT_QUBITS:,}. cost() and engine='spectral' work without building it."
            )
        realise([*(step for level in self.levels for step in level.steps), *self.readout])


@dataclass(frozen=True)
class SolverCircuit:
    """What engines and devices run. `factor` is what the rounds multiply the solution by, as planned."""

    staged: StagedCircuit
    rounds: tuple[int, ...]
    factor: float
    gauge: "tuple[SolverCircuit, Trace] | None" = None
    """The circuit of `design.linear`, with its planned amplitudes, if that is another design."""

    @property
    def design(self) -> Design:
        return self.staged.design

    @property
    def oracle(self) -> Oracle:
        return self.design.oracle

    @property
    def system(self) -> System:
        return self.oracle.system

    @property
    def layout(self) -> Layout:
        return self.staged.layout

    @cached_property
    def nested(self) -> list[NestedLevel]:
        return self.staged.nest(self.rounds)

    @property
    def steps(self) -> list[Step]:
        return self.staged.space.around([*self.nested[-1].after, *self.staged.readout])

    @cached_property
    def tally(self) -> Tally:
        return count_steps(self.steps, self.layout.num_qubits)

    @property
    def sign(self) -> float:
        """The global factor that undoes an overshoot, or a negative scale of H, and so keeps x's sign."""
        return math.copysign(1, self.factor) * math.copysign(1, self.oracle.scale)

    def empty_circuit(self) -> QuantumCircuit:
        """The named registers and the global phase, once every table and angle has been made."""
        self.staged.check_buildable()
        circuit = self.layout.circuit(f"vtaa_{self.design.method}")
        circuit.global_phase = 0 if self.sign > 0 else math.pi
        return circuit

    def circuit(self, *, dynamic: bool = False) -> QuantumCircuit:
        return (write_dynamic if dynamic else write)(self.empty_circuit(), self.steps)

    @property
    def controlled_steps(self) -> list[Step]:
        """From |0⟩, the circuit's state, sign included, where the qubit after its own is 1, and else |0⟩."""
        control, readout = self.layout.num_qubits, self.staged.readout
        steps = self.staged.controlled(self.rounds, control)
        if self.sign < 0:
            steps.append((ZGate(), (control,)))
        if readout:
            # The state that the readout takes to |0⟩ is far cheaper to make than the readout is to control.
            steps += unless(undo(self.oracle.projection(Basis(self.system.size, 0))), control)
        return self.staged.space.around([*steps, *readout])

    def controlled_circuit(self, *, dynamic: bool = False) -> QuantumCircuit:
        circuit = self.empty_circuit()
        circuit.global_phase = 0
        circuit.add_register(QuantumRegister(1, "control"))
        return (write_dynamic if dynamic else write)(circuit, self.controlled_steps)

    def unamplified(self) -> "SolverCircuit":
        """The circuit whose amplitudes `solution_from` takes."""
        staged = self.gauge[0].staged if self.gauge else self.staged
        return SolverCircuit(staged, (0,) * len(staged.levels), 1.0)

    def solution_from(self, unamplified: np.ndarray) -> np.ndarray:
        """x at its true scale, from the amplitudes that the circuit has without amplification."""
        oracle = self.oracle
        with np.errstate(over="ignore", invalid="ignore"):
            x = unamplified / self.design.gain * (np.float64(oracle.system.rhs.norm) / abs(oracle.scale))
        if not np.isfinite(x).all() or (np.any(unamplified) and np.abs(x).max() < np.finfo(float).tiny):
            raise InputError("x is outside the range of a float. Rescale A or b.")
        return x
