"""The paper's claims on running time, in the exact model."""

import numpy as np
import pytest

import vtaa_qiskit as vq

KAPPAS = np.array([16, 128, 1024])


@pytest.fixture(scope="module")
def plans():
    diagonals = [np.geomspace(1 / kappa, 1, 64) for kappa in KAPPAS]
    return [vq.plan(np.diag(values), values, 0.1, "ambainis", schedule="paper") for values in diagonals]


def exponent(values):
    return np.polyfit(np.log(KAPPAS), np.log(values), 1)[0]


def test_queries_grow_almost_linearly_in_kappa(plans):
    assert 0.9 < exponent([plan.cost().queries_per_success for plan in plans]) <= 1.3


def test_average_time_over_root_success_grows_as_kappa(plans):
    """On every eigenvector, T_av/√p_succ is at most a constant times κ over the inner precision."""
    for plan in plans:
        design = plan._solver.design
        response = design.respond(np.geomspace(1 / plan.kappa, 1, 40))
        times = np.cumsum([sketch.queries for sketch in design.sketches])
        stopping = -np.diff(response.running, axis=0, prepend=1)
        ratio = np.sqrt(times**2 @ stopping / response.live[-2]) * plan.parameters["precision"] / plan.kappa
        assert 1 < ratio.min() < ratio.max() < 10
