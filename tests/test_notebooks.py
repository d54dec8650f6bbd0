"""Each notebook runs from top to bottom, in an empty folder, on this interpreter."""

import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

FOLDER = Path(__file__).parent.parent / "notebooks"


class ThisInterpreter(AsyncKernelManager):
    kernel_spec = KernelSpec(argv=[sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"])


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.ipynb")))
def test_a_notebook_runs_and_shows_its_figures(name, tmp_path, monkeypatch):
    notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code), "commit it without outputs"

    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    client = NotebookClient(notebook, kernel_manager_class=ThisInterpreter, timeout=300)
    client.create_kernel_manager().ip = "127.0.0.1"
    client.execute(cwd=tmp_path)

    for cell in code:
        figures = sum("image/png" in output.get("data", {}) for output in cell.outputs)
        assert figures == cell.source.count("ut.plot.") or "ax=" in cell.source, cell.source
        assert not any("Warning" in output.get("text", "") for output in cell.outputs), cell.source
    assert any(
        "ut-choice" in out.get("data", {}).get("text/html", "") for cell in code for out in cell.outputs
    )
