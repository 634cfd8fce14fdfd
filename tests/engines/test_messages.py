"""What is said when x cannot be found, misses, or looks as if it did."""

import numpy as np
import pytest
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

import vtaa_qiskit as vq
from tests.support import poisson, random_system, relative_error
from vtaa_qiskit import limits
from vtaa_qiskit.engines import aer
from vtaa_qiskit.engines.checking import check_x
from vtaa_qiskit.methods.qsp.design import QspDesign
from vtaa_qiskit.problem.entries import SparseMatrix
from vtaa_qiskit.spectra.eigenbasis import EigenbasisSpectrum


def test_a_wrong_angle_is_not_blamed_on_rounding(monkeypatch):
    rotations = QspDesign.rotations
    monkeypatch.setattr(QspDesign, "rotations", lambda design, index: 0.8 * rotations(design, index))
    with pytest.raises(vq.NumericalError, match="Neither kappa nor rounding"):
        vq.solve(*poisson(4), method="qsp", engine="spectral")


@pytest.mark.parametrize(
    ("epsilon", "options"),
    [
        (1e-9, {"precision": "single"}),
        (0.01, {"method": "matrix_product_state", "matrix_product_state_max_bond_dimension": 2}),
    ],
)
def test_an_inexact_simulator_is_named(epsilon, options):
    with pytest.raises(
        vq.NumericalError, match=r"simulator's state is .* away from the circuit's exact model"
    ):
        vq.solve(*poisson(4), epsilon, "qsp", engine=AerSimulator(**options))


def test_rounding_is_blamed_for_a_miss_of_its_size():
    solver = vq.plan(np.diag([1, 0.5]), [1, 1], method="qsp")._solver
    exact = np.array([1, 2]) / 2**0.5 * solver.design.gain * abs(solver.oracle.scale)
    with pytest.raises(vq.NumericalError, match="Rounding has taken over"):
        check_x(solver, exact * (1 + 2e-15), 1e-16)


def test_a_large_residual_of_a_right_x_is_explained():
    matrix = np.array([[4, 1, 0], [1, 4, 1], [0, 1, 4]]) * [[1], [1e3], [1e6]]
    solution = vq.solve(matrix, [1, 0, 0], oracle="sparse", engine="spectral")
    assert relative_error(solution.x, matrix, [1, 0, 0]) <= 0.01 and solution.residual > 1
    assert "The residual can be kappa times" in solution.notes[-1]
    assert "outside A's range" in vq.solve([[1], [1]], [1, 0], least_squares=True).notes[-1]
    assert not vq.solve(*poisson(2), method="qsp").notes


def test_a_column_scaling_takes_one_classical_solve_and_the_plan_says_which(monkeypatch):
    solved, shrinkage = [], EigenbasisSpectrum.shrinkage
    monkeypatch.setattr(
        EigenbasisSpectrum, "shrinkage", lambda *given: solved.append(given[0]) or shrinkage(*given)
    )
    plan = vq.plan(np.array([[4, 1], [1, 4]]) * [1, 1e3], [1, 2], method="dalzell", oracle="sparse")
    assert len(solved) == len(set(solved)) > 0 and "pays by a direct solve" in " ".join(plan.notes)


def test_no_engine_is_recommended_that_cannot_run():
    plan = vq.plan(vq.Toeplitz(30, {0: 3, 1: 1}), QuantumCircuit(30), 0.3, "qsp", stages=1)
    for engine in ("auto", "aer", "spectral", AerSimulator()):
        with pytest.raises(vq.TooLargeError, match=r"cost\(\), or simulate a smaller system\.$") as refusal:
            plan.simulate(engine)
        assert "engine=" not in str(refusal.value) and "epsilon" not in str(refusal.value)


def test_the_engine_that_can_run_is_recommended(monkeypatch):
    plan = vq.plan(*poisson(2))
    monkeypatch.setattr(limits, "MAX_ANALYSIS_SECONDS", 0)
    with pytest.raises(vq.TooLargeError, match="Use engine='aer'"):
        plan.simulate("spectral")
    monkeypatch.setattr(limits, "MAX_AER_QUBITS", 1)
    with pytest.raises(vq.TooLargeError, match="An AerSimulator that you pass"):
        plan.simulate()


def test_auto_counts_the_run_that_finds_the_norm(monkeypatch):
    plan = vq.plan(*random_system("indefinite", 2, 3, seed=0), method="dalzell", oracle="sparse")
    monkeypatch.setattr(aer, "expected_seconds", lambda solver: 3.0)
    assert plan.simulate().engine == "spectral"


@pytest.mark.parametrize("size", [6, 4096, 2**14])
def test_the_banded_oracle_refuses_a_sparse_matrix_without_forming_it(size, monkeypatch):
    monkeypatch.setattr(SparseMatrix, "dense", None)
    with pytest.raises(vq.InputError, match="Use oracle='sparse'"):
        vq.plan(scipy.sparse.diags_array(np.arange(1.0, size + 1)), np.ones(size), oracle="banded")


@pytest.mark.parametrize(
    ("matrix", "options", "way_out"),
    [
        (vq.Poisson(30), {}, r"coarser grid if it comes from one\.$"),
        (vq.Poisson(2), {"kappa": 1e13}, "Leave kappa out"),
    ],
)
def test_too_high_a_kappa_is_refused_with_advice_that_fits(matrix, options, way_out):
    with pytest.raises(vq.TooLargeError, match=way_out):
        vq.plan(matrix, QuantumCircuit(matrix.num_qubits), **options)


def test_a_structure_is_written_out_once_for_the_check_and_the_residual(monkeypatch):
    plan, listings, nonzeros = vq.plan(vq.Poisson(2), np.ones(4)), [], vq.Poisson._nonzeros
    monkeypatch.setattr(vq.Poisson, "_nonzeros", lambda matrix: listings.append(1) or nonzeros(matrix))
    assert plan.simulate("spectral").residual <= 0.01 and len(listings) == 1
