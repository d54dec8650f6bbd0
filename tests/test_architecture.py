"""Imports run one way."""

import ast
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import uncertain_treat as ut

PACKAGE = Path(ut.__file__).parent
LAYERS = [
    "errors",
    "examples",
    "models",
    "study",
    "engine",
    "analysis",
    "report",
    "plot",
    "api",
    "verify",
    "papers",
]
LAYERS += ["cli", "__main__"]


def imports(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_backwards(layer):
    files = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]
    used = {
        name.split(".")[1] for file in files for name in imports(file) if name.startswith("uncertain_treat.")
    }
    assert files
    assert used <= {*LAYERS[: LAYERS.index(layer) + 1], "__version__"}


def test_every_module_has_a_layer_and_models_stay_plain():
    assert {path.stem for path in PACKAGE.iterdir()} - {"__init__", "__pycache__", "py"} == set(LAYERS)
    used = {name.partition(".")[0] for file in PACKAGE.glob("models/*.py") for name in imports(file)}
    assert used - set(sys.stdlib_module_names) <= {"uncertain_treat", "numpy", "scipy"}
