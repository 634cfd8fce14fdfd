"""Every method's real gates against its model."""

import warnings

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit_aer import AerSimulator

import vtaa_qiskit as vq
from tests.support import KINDS, assert_gates_match_the_model, poisson, random_system, relative_error


@pytest.mark.parametrize("method", ["qsp", "qpe"])
@pytest.mark.parametrize("stages", [1, 2, 3])
@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS)))
def test_gates_match_the_spectral_engine(method, stages, seed, kind):
    matrix, b = random_system(kind, 2 + (seed + stages) % 4, 5, seed)
    plan = vq.plan(matrix, b, 0.01, method, stages=stages)
    assert (plan.method, plan.stages) == (method, stages)
    assert plan.error_bound <= 0.01
    assert_gates_match_the_model(plan, matrix, b)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS)))
def test_qsp_reaches_one_part_in_a_million(seed, kind):
    matrix, b = random_system(kind, 3, 2 + 3 * seed, seed)
    plan = vq.plan(matrix, b, 1e-6, "qsp", stages=1 + seed % 3)
    assert plan.error_bound <= 1e-6
    assert_gates_match_the_model(plan, matrix, b)


@pytest.mark.parametrize("method", ["qsp", "qpe"])
@pytest.mark.parametrize("schedule", ["none", "paper", [2, 1], [1, 1, 2], [0, 3]])
def test_a_schedule_never_changes_x_or_its_sign(method, schedule):
    matrix, b = random_system("negative", 2, 3, seed=1)
    assert_gates_match_the_model(vq.plan(matrix, b, 0.05, method, stages=2, schedule=schedule), matrix, b)


@pytest.mark.parametrize("method", ["ambainis", "hhl"])
@pytest.mark.parametrize(("kind", "size"), [("positive", 2), ("indefinite", 4), ("complex", 2)])
def test_the_printed_algorithms_meet_epsilon(method, kind, size):
    matrix, b = random_system(kind, size, 3, seed=2)
    plan = vq.plan(matrix, b, 0.2, method)
    assert plan.error_bound <= 0.2
    assert_gates_match_the_model(plan, matrix, b)
    assert relative_error(plan.simulate("aer").x, matrix, b) <= 0.2


def test_three_votes_on_a_coarse_grid():
    matrix, b = random_system("positive", 2, 1.99, seed=0)
    with pytest.warns(vq.VtaaWarning, match="above epsilon"):
        plan = vq.plan(matrix, b, method="ambainis", votes=3, precision=0.5)
    assert plan.cost().qubits <= 24
    assert_gates_match_the_model(plan, matrix, b)


def test_the_proofs_votes_are_counted_and_modelled_but_not_built():
    matrix, b = poisson(4)
    plan = vq.plan(matrix, b, 0.05, "ambainis", votes="proof")
    precision, votes = plan.parameters["precision"], plan.parameters["votes"]
    assert votes == np.ceil(np.log(1 / precision) / precision**2)
    assert plan.cost().qubits > votes
    assert relative_error(plan.simulate().x, matrix, b) <= plan.error_bound <= 0.05
    with pytest.raises(vq.TooLargeError, match="qubits"):
        plan.circuit()


def test_shifts_follow_the_seed_or_the_user():
    def shifts(**options):
        with warnings.catch_warnings(action="ignore"):
            return vq.plan(*poisson(2), method="ambainis", precision=0.4, **options).parameters["shifts"]

    assert shifts(seed=1) == shifts(seed=1) != shifts(seed=2)
    assert shifts(shifts=[0.1, 0.2, 0.3]) == [0.1, 0.2, 0.3]
    assert shifts(shifts=0) == [0, 0, 0]


@pytest.mark.parametrize(("method", "names"), [("qsp", "IOS"), ("qpe", "IOSE"), ("ambainis", "IOSE")])
def test_registers_carry_the_papers_names(method, names):
    circuit = vq.plan(*poisson(4), 0.2, method, stages=2).circuit()
    assert "".join(register.name for register in circuit.qregs) == names
    assert circuit.num_clbits == 0


@pytest.mark.parametrize("level", [0, 1])
def test_the_circuit_goes_through_plain_transpile_for_aer(level):
    matrix, b = random_system("general", 3, 4, seed=5)
    plan, simulator = vq.plan(matrix, b, method="qpe", stages=2), AerSimulator()
    circuit = transpile(plan.circuit(), simulator, optimization_level=level)
    circuit.save_statevector()
    state = np.asarray(simulator.run(circuit).result().get_statevector())
    assert np.allclose(state[:3], plan.simulate("spectral").amplitudes, atol=1e-9, rtol=0)


@pytest.mark.parametrize("kind", ["indefinite", "general"])
def test_b_may_be_a_circuit(kind):
    circuit = QuantumCircuit(2, global_phase=np.pi)
    circuit.ry(1.0, 0)
    circuit.cx(0, 1)
    matrix, _ = random_system(kind, 4, 4, seed=3)
    assert_gates_match_the_model(
        vq.plan(matrix, circuit, stages=2), matrix, -np.array([np.cos(0.5), 0, 0, np.sin(0.5)])
    )
