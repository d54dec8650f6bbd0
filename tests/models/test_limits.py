"""What users are told of the models: refusals, ranges of validity and defaults."""

import re
from pathlib import Path

import pytest

import uncertain_treat as ut
from uncertain_treat.models import plant
from uncertain_treat.models.catalogue import CATALOGUE, PLANTS
from uncertain_treat.models.contaminants import NAMES

PLUME = {"contaminant": "TCE", "flow": "20 m3/h", "influent": "5 mg/L"}
SALT = {"flow": "10000 m3/d", "feed_tds": "1500 mg/L", "target_tds": "500 mg/L"}


@pytest.mark.parametrize(
    ("site", "model", "missing"),
    [
        (PLUME, "edr", "feed_tds.*target_tds"),
        (SALT, "gac", "contaminant.*influent"),
        (PLUME, "solar_aop", "aco.*collector_price"),
        (PLUME | {"contaminant": "cis-DCE"}, "zvi", "cis-DCE.*surface_rate"),
        (PLUME | {"contaminant": "EDB"}, "stripping_gac", "EDB.*gas_k"),
        (PLUME | {"contaminant": "atrazine"}, "gac_refill", "atrazine.*freundlich_k"),
    ],
)
def test_a_model_that_cannot_treat_the_water_is_refused_by_name(site, model, missing):
    with pytest.raises(ut.InputError, match=rf"options\.mine.*{model}.*{missing}"):
        ut.Study(site, {"mine": model})


def test_desalting_is_not_ranked_against_removing_organics():
    with pytest.raises(ut.InputError, match=r"edr.*salts"):
        ut.Study(PLUME | SALT, {"a": "edr", "b": "gac"})


def test_a_model_that_lacks_the_criterion_is_refused_by_name():
    with pytest.raises(ut.InputError, match=r"pd_zeolite.*gwp"):
        ut.Study(PLUME, {"a": "gac_refill", "b": "pd_zeolite"}, criterion="gwp")


def outside(site):
    result = ut.run(ut.Study(site, {"plant": "edr", "offer": "quote"}), samples=1024, analyses=[], jobs=1)
    found = (re.search(r"(\w+): (\w+) is outside.* in ([\d,]+) of", w) for w in result.summary()["warnings"])
    return {(m[1], m[2]): int(m[3].replace(",", "")) for m in found if m}


def test_draws_outside_the_range_of_validity_are_counted():
    """A quarter of the flows lie above 38,000 m³/d, and half of the feeds above 10,000 mg/L."""
    site = SALT | {"flow": "uniform(8000, 48000) m3/d", "feed_tds": "uniform(8, 12) g/L"}
    assert outside(site) == {("plant", "flow"): 256, ("plant", "feed_tds"): 512}


@pytest.mark.parametrize(("flow", "count"), [(99, 1024), (100, 0), (38_000, 0), (38_001, 1024)])
def test_the_ends_of_a_range_of_validity_are_within_it(flow, count):
    assert sum(outside(SALT | {"flow": f"{flow} m3/d"}).values()) == count


@pytest.mark.parametrize("contaminant", ["PCE", "TCE", "cis-DCE", "VC", "EDB"])
def test_every_contaminant_has_defaults_for_carbon_palladium_and_uv(contaminant):
    options = {name: name for name in ("gac", "gac_refill", "pd_zeolite", "uv_peroxide")}
    study = ut.Study(PLUME | {"contaminant": contaminant}, options)
    cost = ut.run(study, samples=32, analyses=[], jobs=1).data["ranking"]["nominal"]
    assert (cost > 0).all()


def test_the_manual_gives_every_default_as_it_is():
    docs = Path(__file__).parents[2] / "docs"
    pages = "".join((docs / name).read_text(encoding="utf-8") for name in ("models.md", "plants.md"))
    models = (*CATALOGUE.values(), *PLANTS.values(), plant.WORKS, plant.OPERATION)
    inputs = [
        wanted for model in models for key, wanted in model.inputs.items() if not key.startswith("henry")
    ]
    defaults = {wanted.default_for(name) for wanted in inputs for name in (*NAMES, None)}
    defaults = (defaults | {wanted.for_plants for wanted in inputs}) - {None}
    assert [default for default in defaults if f" {default.value} | {default.basis} |" not in pages] == []
    assert [
        name
        for name, (h, b) in ut.models.tower.HENRY.items()
        if f"| {name} | {h:.5f}".rstrip("0") + f" | {b} |" not in pages
    ] == []
