import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from qiskit import QuantumCircuit

import vtaa_qiskit as vq
from benchmarks.systems import named_system
from vtaa_qiskit import limits, plots
from vtaa_qiskit.cli import main
from vtaa_qiskit.methods.solver import SolverCircuit
from vtaa_qiskit.plots.outline import outline
from vtaa_qiskit.plots.saving import check_path, save
from vtaa_qiskit.plots.spectrum import sample_curves

PNG = b"\x89PNG"


def panel(figure, title):
    (axes,) = (axes for axes in figure.axes if axes.get_title("left").startswith(title))
    return axes


def curve(axes, label):
    (line,) = (line for line in axes.lines if line.get_label().startswith(label))
    return np.asarray(line.get_xdata()), np.asarray(line.get_ydata())


@pytest.fixture(scope="module")
def nested():
    return vq.plan(*named_system("F100"), method="qpe", stages=3)


@pytest.fixture(scope="module")
def small():
    return vq.plan(*named_system("S1"), method="qsp", stages=1)


@pytest.mark.parametrize("size", [1, 5, 200])
def test_solution_shows_x_the_classical_answer_and_their_distance(size):
    A, b = np.diag(np.linspace(1, 3, size)), np.cos(np.arange(size))
    solution = vq.solve(A, b, method="qsp", stages=1, engine="spectral")
    figure, exact = plots.solution(solution), np.linalg.solve(A, b)
    assert curve(panel(figure, "x"), "exact model")[1] == pytest.approx(solution.x)
    assert curve(panel(figure, "x"), "classical")[1] == pytest.approx(exact)
    errors = panel(figure, "Error")
    each, total = (patch.get_data().values for patch in errors.patches)
    assert each == pytest.approx(np.abs(solution.x - exact) / np.linalg.norm(exact))
    assert total[-1] == pytest.approx(np.linalg.norm(each))
    assert curve(errors, "promise")[1][0] == 0.01


@pytest.mark.parametrize("power", [-300, 300])
def test_complex_solution_at_an_extreme_scale(power):
    A, b = np.array([[2, 1j], [0, 3]]), np.array([4, 6j])
    scaled = A * 10.0 ** (-power / 2), b * 10.0 ** (power / 2)
    figure = plots.solution(vq.solve(*scaled, method="qsp", stages=1, engine="spectral"))
    for title, part in (("x, real", np.real), ("x, imaginary", np.imag)):
        axes = panel(figure, title)
        assert f"10^{{{power}}}" in axes.get_ylabel()
        assert curve(axes, "classical")[1] == pytest.approx(part(np.linalg.solve(A, b)))
        assert curve(axes, "exact model")[1] == pytest.approx(part(np.linalg.solve(A, b)), abs=0.04)


def test_x_is_drawn_alone_when_a_is_too_large_to_form(small, monkeypatch):
    solution = small.simulate("spectral")
    monkeypatch.setattr(limits, "MAX_DIMENSION", 1)
    (axes,) = plots.solution(solution).axes
    assert "cannot be formed" in axes.get_title("left")
    assert curve(axes, "exact model")[1] == pytest.approx(solution.x)


@pytest.mark.parametrize(
    ("A", "options"),
    [
        (np.eye(2), {"method": "qsp"}),
        (np.diag([-1e-9, 1]), {"method": "qsp", "stages": 15}),
        (np.diag([-7, -0.5]), {"method": "qpe", "stages": 2}),
        (vq.Toeplitz(2, {-1: -1.3, 0: 2, 2: -0.7}), {"method": "qpe", "stages": 2}),
        ([[1, 2], [0, 1]], {"method": "ambainis"}),
        (np.diag([-1, 8]), {"method": "hhl"}),
    ],
)
def test_stages_add_up_to_the_inverse_on_the_promised_spectrum(A, options):
    plan = vq.plan(A, np.ones(4 if isinstance(A, vq.Toeplitz) else 2), epsilon=0.1, **options)
    figure = plots.stages(plan)
    sizes, total = curve(panel(figure, "Total"), "all stages")
    assert sizes[[0, -1]] * [plan.kappa, 1] == pytest.approx([1, 1])
    errors = curve(panel(figure, "Error"), "largest")[1]
    assert np.all(np.abs(total * sizes - 1) <= errors + 1e-12)
    assert 0.5 * plan.error_bound - 1e-9 <= errors.max() <= plan.error_bound + 1e-12
    if plan.stages > 1:
        assert len(panel(figure, "What each stage passes").lines) == plan.stages - 1


def test_each_stage_inverts_smaller_eigenvalues_than_the_one_before(nested):
    figure = plots.stages(nested)
    shares = np.array([line.get_ydata() for line in panel(figure, "What each stage inverts").lines])
    assert np.all(np.diff(shares.argmax(axis=1)) < 0)
    assert np.all(shares.sum(axis=0) > 0.98)
    # Where the spectrum begins, the filters vary too slowly for the smoothing to show.
    passed = [line.get_ydata()[0] for line in panel(figure, "What each stage passes").lines]
    running = nested._solver.design.respond(np.array([0.01])).running[:-1, 0]
    assert np.square(passed) == pytest.approx(running, rel=0.01)


def test_fast_ripples_are_drawn_as_a_smooth_curve():
    plan = vq.plan(*named_system("F1e6"), method="qsp", stages=8)
    tail = sample_curves(plan._solver.design).passed[-1, -100:]
    assert np.abs(np.diff(np.log(tail))).max() < 0.15


def test_levels_match_the_cost_table_and_the_plan_without_rounds(nested):
    figure, rows = plots.levels(nested), nested.cost().stages
    live = panel(figure, "Live")
    assert curve(live, "before")[1] == pytest.approx([row.live_before for row in rows])
    assert curve(live, "after")[1] == pytest.approx([row.live_after for row in rows])
    assert [text.get_text() for text in live.texts] == [f"k = {k}" for k in nested.schedule if k]
    values = named_system("F100")[1]
    plain = nested._solver.design.respond(values).live @ (values**2 / np.sum(values**2))
    assert curve(panel(figure, "What the rounds"), "no rounds")[1] == pytest.approx(plain)


def test_overview_holds_both_pictures_and_its_legends_cover_nothing(nested):
    figure = plots.overview(nested)
    assert curve(panel(figure, "Live"), "after")[1][-1] == pytest.approx(nested.success_probability)
    assert curve(panel(figure, "Total"), "all stages")[1][0] == pytest.approx(100, rel=0.01)
    figure.draw_without_rendering()
    legends = [axes.get_legend().get_window_extent().padded(-1) for axes in figure.axes if axes.get_legend()]
    assert len(legends) == 4
    assert not any(legend.overlaps(axes.bbox) for legend in legends for axes in figure.axes)


def test_cost_against_kappa_draws_what_the_plans_cost():
    (axes,) = plots.cost_against_kappa([40, 10], "hhl", epsilon=0.1).axes
    assert len(axes.lines) == 2
    for label, options in (("hhl", {"method": "hhl"}), ("qsp, one stage", {"method": "qsp", "stages": 1})):
        kappas, costs = curve(axes, label)
        assert kappas == pytest.approx([10, 40])
        assert costs[1] == pytest.approx(
            vq.plan(*named_system("F40"), 0.1, **options).cost().queries_per_success
        )
        assert f"{np.log(costs[1] / costs[0]) / np.log(4):.2f}" in "".join(
            axes.get_legend_handles_labels()[1]
        )


def test_cost_of_the_users_system_stands_at_its_true_kappa():
    figure = plots.cost_against_kappa([2], ["hhl"], 0.1, lambda kappa: (np.diag([1, kappa + 1]), [1, 1]))
    assert curve(figure.axes[0], "hhl")[0] == pytest.approx([3])


def test_a_cost_that_rests_on_assumed_weights_is_drawn_as_a_guess():
    def line(kappa):
        return vq.Toeplitz(40, {-1: -1, 0: 2 + 4 / (kappa - 1), 1: -1}), QuantumCircuit(40)

    (axes,) = plots.cost_against_kappa([3], "qsp", 0.3, line).axes
    assert all("assumed" in label for label in axes.get_legend_handles_labels()[1])


def test_outline_follows_the_recursion(nested):
    first, second, *_, final = rows = outline(nested._solver)
    assert tuple(row.rounds for row in rows) == nested.schedule
    assert [(box.label, box.registers) for box in first.body] == [
        ("b", ("I",)),
        ("stage 1", ("I", "O", "S", "E")),
    ]
    assert [box.label for box in second.body] == [first.name, "stage 2"]
    assert [box.label for box in final.body] == ["$A_{3}$", "erase S"]
    labels = [box.label for box in second.one_round]
    assert labels == ["−1 if live", r"$B_{2}^\dagger$", "−1 if start", "$B_{2}$"]
    assert second.one_round[0].registers == ("O", "E")


def test_no_wire_runs_through_a_box_that_leaves_it_alone():
    plan = vq.plan(vq.Poisson(4), np.eye(16)[0], 0.1, "qsp", stages=3, schedule=[1, 1, 0, 0], minimise="t")
    (axes,) = plots.circuit(plan).axes
    wires = [segment[0, 1] for lines in axes.collections for segment in lines.get_segments()]
    spans = [patch.get_xy()[:, 1] for patch in axes.patches if patch.get_fill()]
    boxes = [box for row in outline(plan._solver) for box in (*row.body, *row.one_round, *row.ending)]
    assert len(spans) > len(boxes)
    covered = sum(span.min() < wire < span.max() for span in spans for wire in wires)
    assert covered == sum(len(box.registers) for box in boxes)


def test_beside_dalzell_every_curve_has_a_scalable_oracle():
    (axes,) = plots.cost_against_kappa(
        [4], ["qsp", "dalzell"], 0.3, lambda _: (np.diag([1, 0.25]), [1, 1])
    ).axes
    options = {"oracle": "scalable", "minimise": "queries", "precondition": "none"}
    for line, method in zip(axes.lines, ("qsp", "dalzell"), strict=False):
        plan = vq.plan(np.diag([1, 0.25]), [1, 1], 0.3, method, **options)
        assert line.get_ydata() == pytest.approx([plan.cost().queries_per_success])


def test_a_wide_deep_circuit_is_drawn_without_tables_or_overlapping_text(monkeypatch):
    b = QuantumCircuit(50)
    plan = vq.plan(vq.Toeplitz(50, {-1: -1, 0: 2 + 1e-7, 1: -1}), b, method="qsp", stages=15)
    monkeypatch.setattr(SolverCircuit, "empty_circuit", None)
    figure = plots.circuit(plan)
    texts = figure.axes[0].texts
    words = [text.get_text() for text in texts]
    assert {f"stage {number}" for number in range(1, 16)} <= set(words)
    assert words.count("I (50)") == 16
    assert [int(word.split()[0]) for word in words if word.endswith(("round", "rounds"))] == [
        rounds for rounds in plan.schedule if rounds
    ]
    renderer = FigureCanvasAgg(figure).get_renderer()
    extents = [text.get_window_extent(renderer) for text in texts]
    assert all(extent.count_overlaps(extents) == 1 for extent in extents)
    assert all(figure.bbox.count_contains(extent.corners()) == 4 for extent in extents)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.solution([1, 2]), "takes a Solution"),
        (lambda: plots.stages(None), "takes a Plan"),
        (lambda: plots.circuit(QuantumCircuit(1)), "takes a Plan"),
        (lambda: plots.cost_against_kappa([]), "kappas"),
        (lambda: plots.cost_against_kappa([0.5, 2]), "above 1"),
        (lambda: plots.cost_against_kappa(methods=["grover"]), "methods"),
        (lambda: plots.cost_against_kappa(system=np.eye(2)), "function"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(vq.InputError, match=message):
        call()


@pytest.mark.parametrize(("name", "start"), [("a.PNG", PNG), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_save_takes_the_format_from_the_name(small, tmp_path, name, start):
    settings = matplotlib.rcParams.copy()
    save(plots.circuit(small), tmp_path / name)
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]
    assert dict.__eq__(settings, matplotlib.rcParams)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("a.txt", "format"),
        ("a", "format"),
        ("absent/a.png", "does not exist"),
        ("folder.png", "not a regular file"),
    ],
)
def test_a_path_that_cannot_work_is_refused(tmp_path, name, message):
    (tmp_path / "folder.png").mkdir()
    with pytest.raises(vq.InputError, match=message):
        check_path(tmp_path / name)


def test_a_failed_save_keeps_the_old_file(small, tmp_path):
    def fill_the_disk(file, **options):
        file.write(PNG)
        raise OSError(28, "No space left on device")

    figure, path = plots.circuit(small), tmp_path / "a.png"
    figure.savefig = fill_the_disk
    path.write_text("old")
    with pytest.raises(vq.InputError, match="No space left"):
        save(figure, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_command_line_saves_a_picture(tmp_path):
    matrix, picture = tmp_path / "a.csv", tmp_path / "x.png"
    matrix.write_text("2,1\n1,2\n")
    assert main(["solve", str(matrix), "--engine", "spectral", "--plot", str(picture)]) == 0
    assert picture.read_bytes().startswith(PNG)


def test_matplotlib_is_needed_only_to_draw_and_pyplot_never():
    script = """
import sys
sys.modules["matplotlib"] = None
from vtaa_qiskit import *
from vtaa_qiskit.plots.saving import check_path
made = plan([[1]], [1], method="qsp")
for call in (lambda: plots.levels(made), plots.cost_against_kappa, lambda: check_path("a.png")):
    try:
        call()
    except InputError as error:
        print(error)
del sys.modules["matplotlib"]
print(plots.circuit(made)._repr_png_()[1:4], "matplotlib.pyplot" in sys.modules)
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert output.count('pip install ".[plot]"') == 3
    assert output.splitlines()[-1] == "b'PNG' False"
