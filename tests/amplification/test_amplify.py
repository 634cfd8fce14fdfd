import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import RYGate
from qiskit.quantum_info import Statevector
from qiskit_aer.primitives import SamplerV2

import vtaa_qiskit as vq
from tests.support import in_basis, statevector

GOOD, BAD = 0, 1
MARKS = {"good": {GOOD: 1, BAD: 0}, "running": {GOOD: 0, BAD: 0}}


def two_stages(angles):
    """Qubit 2 is data. Qubit 3 records that a branch entered the second stage."""
    first, second = QuantumCircuit(4), QuantumCircuit(4)
    first.h(2)
    first.ry(angles[0], BAD)
    first.cry(angles[1], 2, GOOD)
    first.mcx([GOOD, BAD], 3, ctrl_state=0)
    first.global_phase = 0.3
    second.cry(angles[2], 3, GOOD)
    second.append(RYGate(np.pi).control(2, ctrl_state=1, annotated=False), [3, GOOD, BAD])
    return [first, second]


@settings(max_examples=12)
@given(st.tuples(*[st.floats(0.2, 2.9)] * 3), st.lists(st.integers(0, 2), min_size=3, max_size=3))
def test_any_rounds_only_rescale_the_good_part(angles, rounds):
    stages = two_stages(angles)
    result = vq.amplify(vq.VariableTimeAlgorithm(stages, **MARKS), schedule=rounds)
    is_good = np.arange(16) % 4 == 1
    plain = Statevector(stages[0].compose(stages[1])).data[is_good]
    assert result.p_succ == pytest.approx(np.vdot(plain, plain).real)
    expected = plain * np.sqrt(result.nested.success_probability / result.p_succ)
    assert np.allclose(statevector(result.circuit())[is_good], expected, atol=1e-9)
    assert result.nested.cx == in_basis(result.circuit()).count_ops()["cx"]


def test_search_finds_its_item_in_less_time_than_ordinary_amplification():
    times = np.array([1] * 13 + [3, 12, 12])
    result = vq.amplify(vq.variable_time_search(times, marked=14))
    assert (result.t_av, result.t_max, result.p_succ) == pytest.approx(
        (np.sqrt(np.mean(times**2)), 12, 1 / 16)
    )
    assert result.nested.time < result.ordinary.time
    assert result.nested.time_per_success < result.ordinary.time_per_success
    found = Statevector(statevector(result.circuit())).probabilities([0, 1, 2, 3, 5])[16:]
    assert found[14] == pytest.approx(result.nested.success_probability) == found.sum()
    assert found[14] > 0.8
    assert "T_av" in str(result)


def test_estimate_can_stand_in_for_the_simulation():
    algorithm = vq.VariableTimeAlgorithm(two_stages([2.6, 0.5, 1.0]), **MARKS, durations=[1, 20])
    exact = vq.amplify(algorithm)
    estimated = vq.amplify(algorithm, sampler=SamplerV2(seed=2), min_probability=0.005)
    assert (estimated.p_succ, estimated.t_av) == pytest.approx((exact.p_succ, exact.t_av), rel=0.15)
    assert estimated.estimation.cx > 0


@pytest.mark.parametrize(
    ("disturb", "outcome"),
    [
        (lambda stage: stage.cx(GOOD, 2), "good"),
        (lambda stage: stage.z(BAD), "bad"),
        (lambda stage: setattr(stage, "global_phase", 1.0), "good"),
    ],
)
def test_the_check_names_the_stage_that_disturbs(disturb, outcome):
    stages = [*two_stages([1, 1, 1]), QuantumCircuit(4)]
    vq.VariableTimeAlgorithm(stages, **MARKS).check()
    disturb(stages[2])
    with pytest.raises(vq.InputError, match=f"Stage 3 disturbs .* as {outcome}"):
        vq.amplify(vq.VariableTimeAlgorithm(stages, **MARKS))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"good": {0: 1}}, "exactly one"),
        ({"good": {0: 1}, "running": {1: 0}}, "overlap"),
        ({"good": {9: 1}, "bad": {0: 0}}, "from 0 to 3"),
        ({**MARKS, "durations": [1]}, "2 times"),
        ({"good": {0: 1, 1: 1, 3: 1}, "bad": {0: 0}}, "never ends"),
    ],
)
def test_bad_algorithms_are_refused(options, cause):
    with pytest.raises(vq.InputError, match=cause):
        vq.amplify(vq.VariableTimeAlgorithm(two_stages([1, 1, 1]), **options), check=False)
