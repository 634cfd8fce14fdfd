"""Results that carry their own record."""

import io
import json
from dataclasses import dataclass
from types import SimpleNamespace
from typing import ClassVar

import numpy as np
import pytest
import scipy.sparse
from qiskit import QuantumCircuit, generate_preset_pass_manager, qpy
from qiskit.circuit.library import RYGate
from qiskit.primitives import PrimitiveResult, SamplerPubResult, StatevectorSampler
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit_aer.primitives import SamplerV2 as AerSampler
from qiskit_ibm_runtime import RuntimeDecoder, RuntimeEncoder, Sampler
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import vtaa_qiskit as vq
from tests.hardware.examples import MATRIX, UNEVEN
from tests.oracles.examples import commuting_sum, evolution_of
from tests.releases.v0_1.jobs import values
from tests.releases.v0_1.plans import uniform
from vtaa_qiskit.backends.check import Advice
from vtaa_qiskit.backends.device import Device
from vtaa_qiskit.backends.setting import Setting
from vtaa_qiskit.hardware import record
from vtaa_qiskit.hardware.experiment import Arrangement, Experiment
from vtaa_qiskit.hardware.identity import identity
from vtaa_qiskit.hardware.schema import require
from vtaa_qiskit.hardware.statistics import Confidence
from vtaa_qiskit.problem.forms import as_matrix
from vtaa_qiskit.problem.unformed import Basis, Constant, kron_vectors
from vtaa_qiskit.problem.vector import as_vector

WANTED = {"x": True, "overlap": [1, -1], "observables": [[1, 2], [2, 0]]}


@pytest.fixture(scope="module")
def plan():
    return vq.plan(MATRIX, [1, 2], 0.1, "qsp")


@pytest.fixture(scope="module")
def results(plan):
    return plan.experiment("aer", 2000, seed=0, **WANTED).submit().result()


def forgetful_pass_manager():
    preset = generate_preset_pass_manager(1, backend=FakeManilaV2(), seed_transpiler=0)

    def run(circuit):
        transpiled = preset.run(circuit)
        transpiled.metadata = {"mine": 1}
        return transpiled

    return SimpleNamespace(run=run)


def twirling_sampler():
    twirling = {"enable_measure": True, "num_randomizations": 2}
    return Sampler(mode=FakeManilaV2(), options={"twirling": twirling, "simulator": {"seed_simulator": 1}})


@pytest.mark.parametrize(
    "make",
    [
        lambda: {"backend": StatevectorSampler(seed=0)},
        lambda: {"backend": AerSampler(seed=0)},
        lambda: {"backend": FakeManilaV2(), "pass_manager": forgetful_pass_manager(), "seed": 0},
        lambda: {"backend": twirling_sampler()},
    ],
)
def test_every_sampler_returns_the_record_and_ibms_json_keeps_it(plan, make):
    experiment = plan.experiment(shots=500, norm=True, **make())
    found = experiment.submit(lambda job: None).result()
    stored = json.loads(json.dumps(list(found), cls=RuntimeEncoder), cls=RuntimeDecoder)
    assert str(vq.read_result(found)) == str(vq.read_result(stored)) == str(experiment.read(found))


def test_circuits_keep_it_through_qpy_in_any_order_and_hold_it_once(plan):
    experiment, file = plan.experiment(StatevectorSampler(), **WANTED), io.BytesIO()
    assert [bool(circuit.metadata) for circuit in experiment.circuits] == [True, False, False, False]
    qpy.dump(experiment.circuits[::-1], file)
    found = StatevectorSampler(seed=0).run(qpy.load(io.BytesIO(file.getvalue())), shots=2000).result()
    assert values(vq.read_result(found), WANTED) == values(experiment.read(found), WANTED)
    assert vq.read_result(found).x == pytest.approx(np.linalg.solve(MATRIX, [1, 2]), abs=0.4)


def test_another_plan_reads_a_job_by_the_jobs_own_record(results):
    other = vq.plan(scipy.sparse.csr_array(MATRIX), [1, 2], 0.1, "dalzell", oracle="pauli")
    expected, experiment = vq.read_result(results), other.experiment(**WANTED)
    for reader in (experiment, vq.load_experiment(experiment.save("other.json"))):
        assert values(reader.read(results), WANTED) == values(expected, WANTED)
    less = other.experiment(norm=True, confidence=0.6).read(results)
    assert less.norm == vq.read_result(results, confidence=0.6).norm != expected.norm
    with pytest.raises(vq.InputError, match="x=True"):
        _ = less.x


def test_with_b_and_a_rung_are_told_apart_by_the_users_b_and_not_the_preconditioned_one():
    first = vq.plan(UNEVEN, [1, -2], 0.1, "qsp", oracle="sparse")
    assert first._solver.system.preconditioner
    job = first.with_b([3, 1]).experiment(seed=0).submit()
    rung = vq.ladder(UNEVEN, [3, 1], 0.1, "dalzell", precondition="none").plans[0]
    assert rung.experiment().read(job).counts == vq.read_result(job).counts
    assert vq.read_result(job).job_id == job.job_id()
    with pytest.raises(vq.InputError, match="another A, b"):
        first.experiment().read(job)


def test_results_of_another_problem_or_request_are_refused(plan, results):
    for matrix, b in [(MATRIX, [-1, -2]), (2 * MATRIX, [1, 2]), (MATRIX * [1, 1.00001], [1, 2])]:
        with pytest.raises(vq.InputError, match="another A, b"):
            vq.plan(matrix, b, 0.1, "hhl").experiment().read(results)
    for wanted in ({"overlap": [1, 1]}, {"observables": SparsePauliOp("Y")}):
        with pytest.raises(vq.InputError, match="other quantities"):
            plan.experiment(**wanted).read(results)
    with pytest.raises(vq.InputError, match="other quantities"):
        plan.experiment(norm=True).read(plan.experiment().submit())


def test_two_experiments_in_one_job_and_results_that_lost_their_metadata(plan, results):
    other = vq.plan(MATRIX, [2, 1], 0.1, "qsp").experiment(seed=0)
    both = PrimitiveResult([*other.submit().result(), *results])
    assert plan.experiment().read(both).counts == vq.read_result(results).counts != other.read(both).counts
    with pytest.raises(vq.InputError, match="2 experiments"):
        vq.read_result(both)
    bare = PrimitiveResult(SamplerPubResult(each.data) for each in results)
    assert plan.experiment(**WANTED, confidence=0.9).read(bare).counts == vq.read_result(results).counts
    with pytest.raises(vq.InputError, match="carry no record"):
        vq.read_result(bare)
    with pytest.raises(vq.InputError, match="1 of its 4 circuits are missing"):
        vq.read_result(list(results)[:-1])


def turned(angle, num_qubits=40, phase=0.0):
    circuit = QuantumCircuit(num_qubits, global_phase=phase)
    circuit.ry(angle, 0)
    return circuit


@pytest.mark.parametrize(
    "make",
    [
        lambda t: vq.Toeplitz(40, {0: 4, 2**39 + t: 1}),
        lambda t: vq.Poisson((20 + t, 20 - t)),
        lambda t: as_matrix(SparsePauliOp(["I" * 40, "XZ"[t] * 40], [2, 1])),
        lambda t: as_matrix(scipy.sparse.diags_array([1] * 9000 + [1e-9 * (1 + t)])),
        lambda t: vq.BlockEncoding(turned(1 + t), 2, 1, norm=1),
        lambda t: vq.Evolution(evolution_of(commuting_sum(30, 2 - t)), 30, 9),
        lambda t: as_vector(turned(1, phase=t)),
        lambda t: kron_vectors([[1, 2], [1, 2 + t], uniform(40)]),
        lambda t: Basis(2**40, t),
        lambda t: Constant(2**40, 1 + t),
    ],
)
def test_forms_that_are_never_formed_have_an_identity(make):
    assert identity(make(0)) == identity(make(0)) != identity(make(1))


def test_the_last_digits_of_another_machine_leave_the_identity_as_it_is():
    exact = vq.Poisson(3).to_matrix() / 3
    noisy = exact + 1e-16 * np.random.default_rng(0).normal(size=(8, 8))
    assert identity(as_matrix(exact)) == identity(as_matrix(noisy)) != identity(as_matrix(exact + 1e-9))


@dataclass(frozen=True)
class Rates:
    """The least that another kind of reading needs."""

    KIND: ClassVar[str] = "rates"
    confidence: Confidence
    settings: list[str]

    def read(self, taken, job_id):
        return [(taken[name].num_shots, taken[name].bitcount().mean().round()) for name in self.settings]

    def answering(self, asked):
        return self if self.settings == asked.settings else None

    def check(self, settings):
        require(set(self.settings) <= set(settings), "a circuit has no register")


def rates_experiment(backend):
    settings = [
        Setting("one", [(RYGate(np.pi), (1,))], 2, (1,)),
        Setting("zero", [(RYGate(np.pi), (1,))] * 21, 3, (2,)),
    ]
    arrangement = Arrangement(settings, Rates(0.9, ["one", "zero"]), ("a problem",), Advice("", ""))
    return Experiment(arrangement, Device(backend), [50, 7])


def test_another_kind_of_reading_has_its_own_shots_qubits_and_result(plan, monkeypatch):
    monkeypatch.setattr(record, "KINDS", (*record.KINDS, Rates))
    experiment = rates_experiment("aer")
    job, saved = experiment.submit(), vq.load_experiment(experiment.save("rates.json"))
    assert experiment.read(job) == saved.read(job) == vq.read_result(job) == [(50, 1), (7, 0)]
    assert (experiment.shots, experiment.check().executions) == ((50, 7), 57)
    with pytest.raises(vq.InputError, match="not of this experiment"):
        plan.experiment().read(job)
    monkeypatch.undo()
    with pytest.raises(vq.InputError, match="kind that this version does not know"):
        vq.read_result(job)


def test_ibms_sampler_gives_every_circuit_the_most_shots_and_the_check_says_so(monkeypatch):
    monkeypatch.setattr(record, "KINDS", (Rates,))
    with pytest.warns(vq.VtaaWarning, match="each gets 50"):
        job = rates_experiment(FakeManilaV2()).submit()
    assert vq.read_result(job) == [(50, 1), (50, 0)]


def test_the_check_follows_the_shots(plan):
    experiment = plan.experiment("aer", 1000)
    before = experiment.check()
    experiment.shots = 10
    with pytest.warns(vq.VtaaWarning, match="of 10 shots will succeed"):
        assert experiment.check().expected_successes == pytest.approx(before.expected_successes / 100)
    assert experiment.check().shots == 10  # It warns only once.
    experiment.shots = 10**8
    with pytest.raises(vq.TooLargeError, match="executions"):
        experiment.check()


@pytest.mark.parametrize(
    "vector",
    [[1, 0], np.ones(2), np.ones((2, 1)), [np.ones(2)], Statevector([1, 0]), uniform(1), Basis(2, 0)],
)
def test_a_vector_as_an_observable_is_told_its_way_out(plan, results, vector):
    with pytest.raises(vq.InputError, match=r"overlap=c.*vq\.functional"):
        plan.experiment(observables=vector)
    if not isinstance(vector, list):
        with pytest.raises(vq.InputError, match="overlap=c"):
            vq.read_result(results).expectation(vector)
