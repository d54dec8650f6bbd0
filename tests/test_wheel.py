"""Builds the wheel, installs it outside the checkout, and runs every example from there."""

import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import uncertain_treat as ut
from uncertain_treat.examples import EXAMPLES

EVERY_EXAMPLE = """
import importlib.resources, uncertain_treat as ut
from uncertain_treat.examples import EXAMPLES
assert importlib.resources.files(ut).joinpath("py.typed").is_file()
for name in EXAMPLES:
    result = ut.run(ut.load_study(name), samples=64, jobs=1)
    ut.save(result, name, report=name == "brackish-water")
print(ut.__file__)
"""


def test_the_wheel_works_outside_the_checkout(tmp_path):
    def call(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    call(
        sys.executable,
        "-m",
        "build",
        "--wheel",
        "--no-isolation",
        "--outdir",
        tmp_path,
        Path(__file__).parent.parent,
    )
    builder = venv.EnvBuilder()
    builder.create(tmp_path / "env")
    python = Path(builder.ensure_directories(tmp_path / "env").env_exe)
    call(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
        *tmp_path.glob("*.whl"),
    )
    # It borrows the libraries that are here. A path in a .pth file brings no editable install with it.
    packages = Path(call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"))
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")

    assert call(python.with_name("uncertain-treat"), "--version") == f"uncertain-treat {ut.__version__}"
    assert Path(call(python, "-c", EVERY_EXAMPLE)).is_relative_to(packages)
    assert {path.parent.name for path in tmp_path.glob("*/summary.json")} == set(EXAMPLES)
    assert (tmp_path / "brackish-water" / "report.html").exists()
