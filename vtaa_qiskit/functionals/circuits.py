"""The measured circuit of each probe."""

from qiskit.circuit.library import HGate, SdgGate, XGate

from ..amplification.phase_estimate import estimate_angle
from ..amplification.window import Window
from ..backends.setting import Setting
from ..gates.block import Step
from ..gates.control import controlled
from ..gates.logic import Pattern, Spare
from ..gates.repeats import on_each
from ..gates.wires import Layout, Wires, each, without
from ..methods.dalzell.method import DalzellDesign
from ..methods.solver import StagedCircuit
from ..problem.vector import Vector
from .probes import Probe


def setting_of(
    probe: Probe, staged: StagedCircuit, rounds: tuple[int, ...], c: Vector, window: Window | None
) -> tuple[Setting, Layout]:
    """After the solver's registers come the control H of a Hadamard test, and P, which holds the phase."""
    layout = Layout(staged.layout.sizes())
    steps, marked = _marking(probe, staged, (*rounds[: probe.level], 0), c, layout)
    if window is None:
        steps, measured = [*steps, *on_each(XGate(), marked.ones)], marked.wires
    else:
        used = _in_use(layout)
        # Work qubits are idle at the end, when the Fourier transform needs more qubits than the window.
        own = (window.length - 1).bit_length()
        borrowed = layout["W"][: window.bits - own]
        register = layout.add("P", window.bits - len(borrowed))
        clean = (layout["W"], register[own:])
        spare = Spare(clean, (layout["I"],), clean, staged.design.oracle.currency)
        steps, measured = estimate_angle(steps, marked, used, window, [*each((register, borrowed))], spare)
    return Setting(probe.name, staged.space.around(steps), layout.num_qubits, measured), layout


def _in_use(layout: Layout) -> Wires:
    """The qubits so far, but for the work qubits and the gradient, which no reflection reads."""
    return without((range(layout.num_qubits),), (layout["W"], layout["G"]))


def _marking(
    probe: Probe, staged: StagedCircuit, rounds: tuple[int, ...], c: Vector, layout: Layout
) -> tuple[list[Step], Pattern]:
    """Steps from |0⟩, and the states that then have the amplitude sin θ."""
    design, solver = staged.design, list(staged.nest(rounds)[-1].after)
    if probe.subject == "live":
        (live,) = staged.levels[probe.level].live.patterns
        return solver, live
    if probe.subject == "value":
        projection = design.oracle.projection(c)
    else:
        assert isinstance(design, DalzellDesign)
        projection = design.entry_projection(layout)
    if probe.part == "size":
        return [*solver, *projection], Pattern(_in_use(layout))
    (control,) = layout.add("H", 1)
    turn: list[Step] = [(SdgGate(), (control,))] if probe.part == "imaginary" else []
    split: Step = (HGate(), (control,))
    test = [split, *staged.controlled(rounds, control), *controlled(projection, control), *turn, split]
    return test, Pattern((control,))
