"""The report is the same whoever draws it."""

import subprocess
import sys
import time

import pytest
from helpers import PLUME_FILE, two_uniforms, write

import uncertain_treat as ut
from uncertain_treat.report import painters
from uncertain_treat.report.figures import rendering
from uncertain_treat.report.html.page import report_files
from uncertain_treat.report.questions import findings_of


@pytest.fixture(scope="module")
def result():
    return ut.run(two_uniforms(samples=256), analyses=[], jobs=1)


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(painters, "usable_cores", lambda: 2)


def test_a_painter_draws_the_same_bytes_and_ends_with_the_command(result, two_cores, monkeypatch):
    alone = report_files(result)
    with painters.started(None):
        painting = painters.Painting(findings_of(result))
        (painter,) = painting._painters
        while len(painting._drawn) < sum(name.endswith(".png") for name in alone):
            assert painter.process.poll() is None
            time.sleep(0.05)
        monkeypatch.setattr(rendering, "render", None)
        assert report_files(result, painting) == alone
    assert painter.process.poll() is not None


def test_a_figure_that_a_painter_took_and_died_on_is_drawn_here(result, two_cores, monkeypatch):
    dies = """
import pickle, sys
for answer in ("ready", 3):
    pickle.load(sys.stdin.buffer)
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.flush()
assert pickle.load(sys.stdin.buffer) == 0
"""
    monkeypatch.setattr(painters, "_START", dies)
    with painters.started(None):
        painting = painters.Painting(findings_of(result))
        assert painting._painters[0].process.wait(60) == 0
        assert painting.finish([lambda: "a", lambda: "b", lambda: "c"]) == ["a", "b", "c"]


def test_one_job_starts_no_painter(result, two_cores):
    with painters.started(1):
        assert painters.Painting(findings_of(result))._painters == []


def test_a_run_imports_none_of_the_slow_libraries_that_it_can_do_without(here):
    write(here / "site.toml", PLUME_FILE)
    command = [sys.executable, "-X", "importtime", "-m", "uncertain_treat", "run", "site.toml", "--no-report"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "pandas" in loaded
    assert not loaded & {"scipy.stats", "scipy.interpolate", "SALib", "dask.array", "pint.util", "matplotlib"}
