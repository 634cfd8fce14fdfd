"""Solving with operators from parts."""

import numpy as np
import pytest

import vtaa_qiskit as vq
from tests.expressions import random_operator
from tests.support import assert_gates_match_the_model, in_basis, relative_error
from vtaa_qiskit.oracles import parts


@pytest.fixture
def by_parts(monkeypatch):
    """At these sizes one table would mostly win, and leave the parts' gates untested."""
    monkeypatch.setattr(parts, "tabulated", lambda part: part)


def tame_system(seed, size, depth):
    """A random expression, moved away from zero. Every third is Hermitian."""
    rng = np.random.default_rng(seed)
    operator, array = random_operator(rng, (size, size), depth, seed % 2)
    if seed % 3 == 0:
        operator, array = vq.operator(operator).adjoint() + operator, array + array.conj().T
    shift = 1.5 * np.linalg.norm(array, 2) or 1.0
    b = rng.normal(size=size) + 1j * rng.normal(size=size) * (seed % 4 == 1)
    return shift * vq.identity(size) - operator, shift * np.eye(size) - array, b


@pytest.mark.parametrize("seed", range(12))
def test_x_of_a_random_expression_is_within_epsilon(seed, monkeypatch):
    if seed % 4:
        monkeypatch.setattr(parts, "tabulated", lambda part: part)
    operator, array, b = tame_system(seed, [16, 18, 20, 30][seed % 4], 3)
    assert relative_error(vq.solve(operator, b, 1e-3, "qsp", stages=1, engine="spectral").x, array, b) <= 1e-3


@pytest.mark.parametrize("seed", range(4))
def test_random_gates_match_the_model(seed, by_parts):
    operator, array, b = tame_system(seed, [4, 6][seed % 2], 1)
    plan = vq.plan(operator, b, 0.1, ["qsp", "dalzell"][seed // 2], oracle="parts")
    assert_gates_match_the_model(plan, array, b)
    assert in_basis(plan.circuit()).count_ops()["cx"] == plan.cost().cx
