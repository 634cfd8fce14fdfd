"""Plans for the fewest T gates: whole solves, one call beside Qualtran's, and what qubits buy."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import vtaa_qiskit as vq
from vtaa_qiskit.encodings.states import state_by_lookups
from vtaa_qiskit.gates.budget import Budget
from vtaa_qiskit.gates.currency import T
from vtaa_qiskit.gates.tally import Tally
from vtaa_qiskit.plots.canvas import BLUE, GREY, ORANGE, dress

from .harness import in_fresh_process, public_system, relative_error, table
from .peers.qualtran import qualtran_call

_SHOWN = ("cavity1024", "young1c", "west0067")
_OTHERS = (
    *("full_symmetric", "cage3", "cage5", "Trefethen_20", "LFAT5", "g20", "heleshaw256", "ieee14_jacobian"),
    *("vlasov128", "cavity64", "cavity256"),
)
_POISSON = "`Poisson(10, 2)`"
_STATE_DISTANCE = 1e-5  # About what Qualtran's angles of 20 bits give.
_WIDTHS = (40, 70, 100, 130, 180, 280)


def t_per_success(plan: vq.Plan, *, dynamic: bool = True) -> int:
    gates = plan.cost(dynamic=dynamic).logical
    price = T.price(Tally(toffoli=gates.toffoli, t=gates.t, rotations=gates.rotations))
    return round(price / plan.success_probability)


def _systems(names: tuple[str, ...]) -> dict[str, tuple[Any, np.ndarray]]:
    return {name: system for name in names if (system := public_system(name))}


def _both_plans(system: tuple[Any, np.ndarray]) -> list[vq.Plan]:
    return [vq.plan(*system, oracle="scalable", minimise=goal) for goal in ("t", "cx")]


def _qubit_seconds(plan: vq.Plan, *, dynamic: bool) -> str:
    machine = plan.cost(dynamic=dynamic).physical()
    return f"{machine.qubits * machine.seconds / plan.success_probability:.2g}"


def _solves() -> str:
    rows, errors, ratios = [], [], []
    for name, system in (
        _systems(_SHOWN + _OTHERS) | {_POISSON: (vq.Poisson(10, 2), np.ones(2**20))}
    ).items():
        ours, by_cx = _both_plans(system)
        ratios.append(t_per_success(ours) / t_per_success(by_cx))
        if name != _POISSON:
            errors.append(relative_error(ours.simulate("spectral").x, *system))
        if name not in _OTHERS:
            counts = [
                t_per_success(ours),
                t_per_success(ours, dynamic=False),
                t_per_success(by_cx, dynamic=False),
            ]
            machines = [_qubit_seconds(ours, dynamic=True), _qubit_seconds(by_cx, dynamic=False)]
            rows.append([name, ours.cost().qubits, *(f"{count:.2g}" for count in counts), *machines])
    header = [
        "per success",
        "qubits",
        "T gates",
        "without measurement",
        'of `"cx"`',
        "physical qubit-seconds",
        'of `"cx"`',
    ]
    summary = (
        f"Over {len(errors)} public matrices, x's error is at most {max(errors, default=0):.2g}, and the T gates "
        f'are at most {max(ratios):.2f} of those of `"cx"` with measurement.'
    )
    return f"{table(header, rows)}\n\n{summary}"


def _calls() -> str:
    """A itself is encoded, with the bits that a solve needs."""
    rows = []
    for name, (matrix, b) in ({_POISSON: (vq.Poisson(10, 2), np.ones(2**20))} | _systems(_SHOWN)).items():
        plan = vq.plan(matrix, b, method="dalzell", oracle="scalable", minimise="t", precondition="none")
        encoding, theirs = plan._solver.oracle.encoding, qualtran_call(10 if name == _POISSON else matrix)
        ours = T.price(encoding.block.tally) * plan.oracle_scale
        rows.append([name, round(ours), encoding.layout.num_qubits, *_peer(theirs)])
    for size in (2**10, 2**14):
        amplitudes = np.random.default_rng(0).normal(size=size)
        amplitudes /= np.linalg.norm(amplitudes)
        state = state_by_lookups(amplitudes, Budget(_STATE_DISTANCE, T))
        ours, theirs = T.price(state.block.tally), qualtran_call(amplitudes)
        rows.append([f"a state of {size:,} amplitudes", round(ours), state.layout.num_qubits, *_peer(theirs)])
    return table(["one call", "T gates × α/‖A‖", "qubits", "Qualtran's own encoding", "qubits"], rows)


def _peer(call: Any) -> list[Any]:
    return [call, "–"] if isinstance(call, str) else [round(call.t_gates * call.scale), call.qubits]


def _million() -> str:
    """A symmetric A is the slowest kind, since it is also encoded with a shift."""
    run = in_fresh_process(
        "from benchmarks.systems import flow; A, b = flow(1024, True); A = (A + A.T) / 2",
        "cost = vq.plan(A, b, minimise='t').cost(dynamic=True); cpu = time.process_time()",
        "result = {'toffoli': cost.logical.toffoli, 'qubits': cost.qubits, 'cpu': cpu}",
    )
    return (
        f"A random five-point matrix of 2²⁰ rows is planned and counted in {run['cpu']:.0f} CPU seconds and "
        f"{run['megabytes']:,.0f} MB. It takes {run['toffoli']:,} Toffolis on {run['qubits']:,} qubits."
    )


def draw(path: Path) -> None:
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    for (name, system), colour in zip(_systems(_SHOWN).items(), (BLUE, ORANGE, GREY), strict=False):
        plans = (vq.plan(*system, oracle="scalable", minimise="t", max_qubits=most) for most in _WIDTHS)
        axes.semilogy(
            _WIDTHS, [t_per_success(plan) for plan in plans], "o-", color=colour, markersize=4, label=name
        )
    axes.set(xlabel="max_qubits")
    dress(axes, "What qubits buy, at ε = 0.01", "T gates per success")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=90, metadata={"Software": None})


def measure() -> str:
    if _systems(_SHOWN):
        draw(Path(__file__).resolve().parent.parent / "docs" / "images" / "qubits.png")
    return "\n\n".join([_solves(), _calls(), _million()])
