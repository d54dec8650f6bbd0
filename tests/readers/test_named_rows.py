"""A user's own table of carbons."""

import pytest
from file_forms import FORMS
from helpers import PLUME, refusal, summary, write

import uncertain_treat as ut


@pytest.mark.parametrize("form", FORMS)
def test_a_users_carbons_replace_the_built_in_ones(here, form):
    write(here / "carbons.csv", FORMS[form]("name,K,n\nMine,30.5,0.5\nYours,60,0.4\n"))
    options = {
        "table": {"model": "gac", "carbon_table": "carbons.csv"},
        "own": {"model": "gac", "freundlich_k": 30.5, "freundlich_n": 0.5},
    }
    found = summary(PLUME, options, ["thresholds"], samples=32)
    assert found["options"]["table"]["nominal"] == pytest.approx(found["options"]["own"]["nominal"])
    assert [row["choice"] for row in found["factors"]["table.carbon_type"]["choices"]] == ["Mine", "Yours"]


def test_a_table_of_carbons_in_another_script_or_with_a_gap_or_a_total(here):
    write(here / "carbons.csv", "name,K,n\nУголь кокосовый,30,0.5\n", "cp1251")
    study = ut.Study(PLUME | {"carbon_table": "carbons.csv"}, {"carbon": "gac"})
    assert study.variables["carbon_type"].value.labels == ("Уголь кокосовый",)
    write(here / "carbons.csv", "name,K,n\nA,30,\n")
    assert "row 2: a number is missing" in refusal(PLUME | {"carbon_table": "carbons.csv"}, {"carbon": "gac"})
    write(here / "carbons.csv", "name,K,n\nA,30,0.5\nB,40,0.5\nTotal,70,1\n")
    assert "looks like a summary" in refusal(PLUME | {"carbon_table": "carbons.csv"}, {"carbon": "gac"})
