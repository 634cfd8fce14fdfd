"""Simulators that the user passes, and what the package's own leaves out."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import vtaa_qiskit as vq
from tests.support import random_system, statevector
from vtaa_qiskit import limits
from vtaa_qiskit.engines import aer


class Recording(AerSimulator):
    def run(self, circuits, **options):
        self.circuit, job = circuits, super().run(circuits, **options)
        self.result = job.result()
        return job


@pytest.fixture(scope="module")
def plan():
    """x is complex, and the circuit has a global phase and work qubits."""
    return vq.plan(vq.Toeplitz(3, {-1: 1, 0: -5, 1: 1}), np.arange(8) - 2j, 0.1, "qsp", stages=2)


@pytest.fixture(scope="module")
def wanted(plan):
    return statevector(plan.circuit())[:8]


def test_work_qubits_are_left_out_and_the_amplitudes_stay(plan, wanted):
    simulator, layout = Recording(), plan._solver.layout
    assert np.allclose(aer.simulate(plan._solver, simulator).amplitudes, wanted, atol=1e-10, rtol=0)
    assert simulator.circuit.num_qubits == layout.num_qubits - len(layout["W"]) < layout.num_qubits
    assert len(simulator.circuit.data) - 1 == plan._solver.tally.simulated


@pytest.mark.parametrize("chunk", [2, 3, 4, 6])
def test_chunked_mode_returns_just_the_amplitudes_of_x(plan, wanted, chunk):
    simulator = Recording(method="statevector", blocking_enable=True, blocking_qubits=chunk)
    assert np.allclose(aer.simulate(plan._solver, simulator).amplitudes, wanted, atol=1e-10, rtol=0)
    assert simulator.result.results[0].metadata["cacheblocking"]["enabled"]
    assert sum(map(len, simulator.result.data().values())) == 8


def test_the_size_of_a_chunk_is_enough_to_turn_chunks_on(plan, wanted):
    assert np.allclose(plan.simulate(AerSimulator(blocking_qubits=3)).amplitudes, wanted, atol=1e-10, rtol=0)


def test_chunks_that_no_option_asked_for_are_noticed(plan, wanted):
    class Cluster(AerSimulator):
        def run(self, circuits, **options):
            return super().run(circuits, blocking_qubits=3, **options)

    assert np.allclose(plan.simulate(Cluster()).amplitudes, wanted, atol=1e-10, rtol=0)


def test_chunks_may_be_narrower_than_a_dense_change_of_basis():
    plan = vq.plan(*random_system("complex", 11, 3, seed=0), 0.2)
    chunked = plan.simulate(AerSimulator(blocking_enable=True, blocking_qubits=2))
    assert np.allclose(chunked.amplitudes, plan.simulate("spectral").amplitudes, atol=1e-9, rtol=0)


@pytest.mark.parametrize(
    "make",
    [
        lambda: AerSimulator(method="matrix_product_state"),
        lambda: AerSimulator.from_backend(FakeManilaV2(), noise_model=None),
        lambda: AerSimulator(basis_gates=["cx", "rz", "sx"]),
    ],
    ids=["matrix product state", "a device without its noise", "few gates"],
)
def test_other_simulators_give_the_same_amplitudes(plan, wanted, make):
    assert np.allclose(plan.simulate(make()).amplitudes, wanted, atol=1e-6, rtol=0)


@pytest.mark.parametrize(("limit", "named"), [("MAX_AER_QUBITS", "qubits"), ("MAX_AER_SECONDS", "hours")])
def test_limits_hold_only_for_the_packages_own_simulator(plan, wanted, limit, named, monkeypatch):
    monkeypatch.setattr(limits, limit, 0)
    with pytest.raises(vq.TooLargeError, match=named):
        plan.simulate("aer")
    assert np.allclose(plan.simulate(AerSimulator()).amplitudes, wanted, atol=1e-10, rtol=0)


@pytest.fixture(scope="module")
def wide_plan():
    """A = diag(1, 1/2), in an encoding with seventy more ancillas that it turns and turns back."""
    circuit = QuantumCircuit(72)
    circuit.h(range(2, 72))
    circuit.cry(2 * np.pi / 3, 0, 1)
    circuit.h(range(2, 72))
    return vq.plan(vq.BlockEncoding(circuit, 1, 71, norm=1), [1, 1], 0.2, "qsp", kappa=2, stages=1)


def test_a_matrix_product_state_takes_more_qubits_than_a_statevector(wide_plan):
    assert wide_plan.cost().qubits > limits.MAX_AER_QUBITS
    x = wide_plan.simulate(AerSimulator(method="matrix_product_state")).x
    assert np.linalg.norm(x - [1, 2]) <= wide_plan.error_bound * np.sqrt(5)


def test_a_simulator_with_too_little_memory_says_so(wide_plan):
    with pytest.raises(vq.TooLargeError, match=r"cannot hold 7\d qubits"):
        wide_plan.simulate(AerSimulator(method="statevector", max_memory_mb=100))
