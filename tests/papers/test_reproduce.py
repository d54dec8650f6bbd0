import io
import re
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import uncertain_treat as ut
from uncertain_treat.cli import app
from uncertain_treat.models import iron, pd_zeolite
from uncertain_treat.papers import reproduce
from uncertain_treat.papers.claims import KNOWN, LOST, MATCH, MOVED, Claim
from uncertain_treat.report.console import console


def test_every_published_value_matches_or_differs_for_a_stated_reason(tmp_path):
    printed = io.StringIO()
    assert reproduce(tmp_path, console(file=printed))
    saved = pd.read_csv(tmp_path / "comparison.csv")
    assert saved.paper.nunique() == 5
    assert not saved.duplicated(["paper", "quantity"]).any()
    assert ((saved.verdict == KNOWN) == saved.reason.notna()).all()
    assert saved[saved.quantity.str.match("Table [34]")].verdict.tolist() == [MATCH] * 126
    assert re.search(r"Break-even Kd.* 12\.6 +18\.026 +5\.4 +known difference", printed.getvalue())

    grid = pd.read_csv(tmp_path / "edr_table_3.csv", index_col="case")
    assert round(grid.loc["labor low", "15 yr, high cap."], 2) == 0.32  # as published

    page = (Path(__file__).parents[2] / "docs/agreement.md").read_text(encoding="utf-8")
    for paper, verdicts in saved.groupby("paper").verdict:
        assert f"| {paper} | {(verdicts == MATCH).sum()} | {(verdicts == KNOWN).sum()} |" in page


@pytest.mark.parametrize(
    ("paper", "module", "constant", "value", "verdict"),
    [
        ("Bayer and Schüth 2010", pd_zeolite, "BULK_DENSITY", 501.0, MOVED),
        ("Loraine et al. 2002", iron, "GRAIN_DIAMETER", 0.4e-3, LOST),
    ],
)
def test_a_changed_model_fails_the_command(tmp_path, monkeypatch, paper, module, constant, value, verdict):
    monkeypatch.setattr(module, constant, value)
    done = CliRunner().invoke(app, ["reproduce", "--out", str(tmp_path)])
    assert done.exit_code == 1
    assert f"{verdict}: {paper}" in done.output
    assert verdict in set(pd.read_csv(tmp_path / "comparison.csv").verdict)


def test_someone_elses_file_is_not_overwritten(tmp_path):
    (tmp_path / "comparison.csv").write_text("mine", encoding="utf-8")
    with pytest.raises(ut.InputError, match=r"comparison\.csv"):
        reproduce(tmp_path, console(file=io.StringIO()))
    assert (tmp_path / "comparison.csv").read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize(
    ("published", "computed", "ours", "verdict"),
    [
        ("0.60", 0.6049, "", MATCH),
        ("0.60", 0.6051, "", LOST),
        ("3e1", 25.1, "", MATCH),
        ("30", 29.4, "", LOST),
        ("0.013 ± 0.005", 0.0179, "", MATCH),
        ("0.013 ± 0.005", 0.0181, "", LOST),
        ("more", "no more", "", LOST),
        ("1", float("nan"), "", LOST),
        ("12.6", 18.026, "18.03", KNOWN),
        ("12.6", 18.04, "18.03", MOVED),
        ("12.6", 12.6, "13", MOVED),
        ("12.6", float("nan"), "18.03", MOVED),
    ],
)
def test_a_value_is_judged_by_its_printed_digits(published, computed, ours, verdict):
    assert Claim("x", "", published, computed, ours).verdict == verdict
