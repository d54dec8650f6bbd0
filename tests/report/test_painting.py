"""The report is the same whoever draws it."""

import subprocess
import sys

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


@pytest.fixture(autouse=True)
def three_cores(monkeypatch):
    monkeypatch.setattr(painters, "usable_cores", lambda: 3)


def test_painters_draw_the_same_bytes(result, monkeypatch):
    alone = report_files(result)
    with painters.started(None):
        painting = painters.Painting(findings_of(result))
        for painter in painting._painters:
            painter.listener.join()
        assert [painter.process.wait() for painter in painting._painters] == [0, 0]
        monkeypatch.setattr(rendering, "render", None)
        assert report_files(result, painting) == alone


@pytest.mark.parametrize("then", ["sys.exit(1)", "time.sleep(600)"], ids=["dies", "hangs"])
def test_what_a_painter_leaves_is_drawn_here(result, monkeypatch, then):
    script = f"""
import os, pickle, sys, time
pickle.load(sys.stdin.buffer), pickle.load(sys.stdin.buffer)
os.write(1, pickle.dumps((0, "theirs")) + pickle.dumps((1, "cut short"))[:-5])
{then}
"""
    monkeypatch.setattr(painters, "_START", script)
    with painters.started(2):
        painting = painters.Painting(findings_of(result))
        (painter,) = painting._painters
        while not painting._drawn and painter.listener.is_alive():
            painter.listener.join(0.01)
        assert painting.finish([lambda: "a", lambda: "b", lambda: "c"]) == ["theirs", "b", "c"]
    assert painter.process.poll() is not None


def test_one_job_starts_no_painter(result):
    with painters.started(1):
        assert painters.Painting(findings_of(result))._painters == []


def test_a_run_imports_none_of_the_slow_libraries_that_it_can_do_without(here):
    write(here / "site.toml", PLUME_FILE)
    command = [sys.executable, "-X", "importtime", "-m", "uncertain_treat", "run", "site.toml", "--no-report"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "pandas" in loaded
    assert not loaded & {"scipy.stats", "scipy.interpolate", "SALib", "dask.array", "pint.util", "matplotlib"}
