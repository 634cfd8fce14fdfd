import json
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
TABLES = {
    "1_first_solve": ["Solution by", "Plan:"],
    "2_the_paper": ["Variable-time amplitude amplification"],
    "3_counting_at_scale": ["Plan:", "Ladder", "The whole bill", "with error correction"],
    "4_noisy_device": ["Plan:", "Check for", "Measurement:"],
}


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """This interpreter, whatever kernels and start-up files the user has."""
    for name in ("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    folder = tmp_path / "kernels" / "python3"
    folder.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (folder / "kernel.json").write_text(json.dumps({"argv": command, "language": "python"}))
    specs = KernelSpecManager(kernel_dirs=[str(folder.parent)])
    return AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs)


def test_notebooks_are_stored_without_outputs_or_machine_details():
    assert [path.stem for path in NOTEBOOKS] == list(TABLES)
    for path in NOTEBOOKS:
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
        assert set(notebook.metadata) == {"kernelspec", "language_info"}
        assert notebook.metadata.language_info == {"name": "python"}
        assert not any(
            cell.metadata or cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells
        )


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_runs_and_shows_its_tables_and_each_picture_once(path, kernel, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, km=kernel, timeout=300, resources={"metadata": {"path": str(tmp_path)}})
    client.execute(cleanup_kc=True)

    tables = []
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        assert cell.outputs, cell.source
        assert not any("Warning" in output.get("text", "") for output in cell.outputs), cell.outputs
        shown = [output.data for output in cell.outputs if "data" in output]
        draws = "vq.plots." in cell.source or ".draw(" in cell.source
        assert sum("image/png" in data for data in shown) == draws, cell.source
        tables += [data["text/html"] for data in shown if "text/html" in data]
    for title, table in zip(TABLES[path.stem], tables, strict=True):
        assert title in table
        assert "<table>" in table
