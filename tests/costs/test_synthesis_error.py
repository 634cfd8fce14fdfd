import math

import numpy as np
import pytest
from qiskit.transpiler import generate_preset_clifford_t_pass_manager

import vtaa_qiskit as vq
from tests.support import in_basis, poisson, statevector

MATRIX, B = np.array([[3.0, -1.0], [-1.0, 2.0]]), np.array([1.0, 0.3])


def miss(circuit, plan):
    """The relative error of the x that the circuit holds, but for a global phase."""
    exact = np.linalg.solve(MATRIX, B)
    held = statevector(circuit)[:2] / math.sqrt(plan.success_probability)
    x = held * np.linalg.norm(plan.simulate("spectral").x)
    return np.linalg.norm(x * np.exp(-1j * np.angle(np.vdot(exact, x))) - exact) / np.linalg.norm(exact)


def test_a_real_clifford_t_circuit_at_the_default_error_keeps_the_promise():
    plan = vq.plan(MATRIX, B, 1e-6, "qsp", stages=1, schedule="none")
    cost = plan.cost()
    each = cost.synthesis_error / cost.logical.rotations
    errors = {"rz_synthesis_error": each, "rz_cache_error": each / 100}
    circuit = generate_preset_clifford_t_pass_manager(1, rz_synthesis_config=errors).run(plan.circuit())
    assert "rz" not in circuit.count_ops()
    assert miss(circuit, plan) <= 1e-6


@pytest.mark.parametrize("schedule", ["tuned", "none"])
def test_angles_that_are_all_off_by_their_share_keep_the_promise(schedule):
    plan = vq.plan(MATRIX, B, 1e-8, "qsp", stages=1, schedule=schedule)
    circuit = in_basis(plan.circuit())
    turn = 2 * plan.cost().synthesis_error / circuit.count_ops()["rz"]
    for index, step in enumerate(circuit.data):
        if step.name == "rz":
            circuit.data[index] = step.replace(params=[step.params[0] + turn])
    assert miss(circuit, plan) <= 1e-8


@pytest.mark.parametrize(
    "options", [{"schedule": "none"}, {"weights": "assumed", "schedule": "none"}, {"solution_norm": 1.6}]
)
def test_the_default_fits_in_what_epsilon_leaves_at_the_least_amplitude(options):
    plan = vq.plan(*poisson(8), 1e-4, "qsp", stages=1, **options)
    least = plan.success_floor if "weights" in options else plan.success_probability
    room = (plan.epsilon - plan.error_bound) * math.sqrt(least)
    assert room / 2 < plan.cost().synthesis_error <= room


def test_a_default_that_rests_on_a_guess_says_so():
    plan = vq.plan(*poisson(8), 1e-4, "qsp", stages=1, weights="assumed")
    assert plan.success_floor == 0 and "counted for the assumed probability" in plan.cost().notes[-1]


def test_a_given_error_is_kept_and_one_too_large_is_noted():
    plan = vq.plan(MATRIX, B, 1e-8, "qsp", stages=1)
    default, loose, tight = (plan.cost(synthesis_error=error) for error in (None, 1e-3, 1e-14))
    assert loose.synthesis_error == 1e-3 and loose.t_gates < default.t_gates < tight.t_gates
    assert "above epsilon" in loose.notes[-1] and default.notes == tight.notes == plan.notes
