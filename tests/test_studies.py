"""results/reference holds what the scripts in studies/ give today. `make results` renews it."""

import importlib
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "results/reference"
SCRIPTS = sorted({file.stem for file in (ROOT / "studies").glob("[!_]*.py")} - {"all"})
# Tables are stored to six digits. Sampled figures get room for sampling error as well, since a new scipy
# may scramble its points differently.
EXACT, SAMPLED = {"rtol": 2e-5, "atol": 0}, {"rtol": 5e-3, "atol": 5e-3}
SAMPLED_COLUMNS = {"s1", "st", "p_best", "mean_EUR"}


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "studies")


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_reference_is_not_stale(name):
    script = importlib.import_module(name)
    tables = script.tables()
    expected = {f"{table}.csv" for table in tables} | {f"{figure}.png" for figure in script.figures(tables)}
    assert {file.name for file in (REFERENCE / name).iterdir()} == expected
    for key, table in tables.items():
        stored = pd.read_csv(REFERENCE / name / f"{key}.csv", keep_default_na=False)
        assert list(stored) == list(table)
        for column in table:
            tolerance = SAMPLED if column in SAMPLED_COLUMNS else EXACT
            fresh, what = table[column].reset_index(drop=True), f"{key}.csv, {column} (run `make results`)"
            pd.testing.assert_series_equal(
                stored[column], fresh, check_dtype=False, check_exact=False, obj=what, **tolerance
            )


def test_the_reference_is_small_and_holds_every_script():
    assert sorted(script.__name__ for script in importlib.import_module("all").SCRIPTS) == SCRIPTS
    assert sorted(folder.name for folder in REFERENCE.iterdir()) == SCRIPTS
    assert sum(file.stat().st_size for file in REFERENCE.rglob("*")) < 5e6
