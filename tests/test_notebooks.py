"""Each notebook runs from top to bottom on this interpreter, in an empty folder and an empty namespace."""

import os
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager
from nbclient import NotebookClient

FOLDER = Path(__file__).parent.parent / "notebooks"


class ThisInterpreter(KernelManager):
    client_factory = AsyncKernelClient
    kernel_spec = KernelSpec(argv=[sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"])


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    """One for all the notebooks, since its start and imports take as long as they do."""
    settings = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    manager = ThisInterpreter(ip="127.0.0.1")
    manager.start_kernel(env=settings | {"IPYTHONDIR": str(tmp_path_factory.mktemp("ipython"))})
    yield manager
    manager.shutdown_kernel(now=True)


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.ipynb")))
def test_a_notebook_runs_and_shows_its_figures(name, kernel, tmp_path):
    notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code), "commit it without outputs"

    afresh = f"import os\nos.chdir({str(tmp_path)!r})\n%reset -f"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(afresh))
    client = NotebookClient(notebook, km=kernel, timeout=300)
    try:
        client.execute()
    finally:
        client.kc.stop_channels()

    for cell in code:
        figures = sum("image/png" in output.get("data", {}) for output in cell.outputs)
        assert figures == cell.source.count("ut.plot.") or "ax=" in cell.source, cell.source
        assert not any("Warning" in output.get("text", "") for output in cell.outputs), cell.source
    assert any(
        "ut-choice" in out.get("data", {}).get("text/html", "") for cell in code for out in cell.outputs
    )
