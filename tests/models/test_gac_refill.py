"""Figures for the base case of Bayer et al. (2005) are from an independent recomputation of its equations."""

import numpy as np
import pytest
from scipy import optimize, special

from uncertain_treat.models import gac_refill

PCE = {"flow": 50, "influent": 1, "target": 0.01, "freundlich_k": 106.2, "freundlich_n": 0.52}
CASE = PCE | {"horizon": 10}


@pytest.mark.parametrize("target", [1e-6, 0.01, 0.5, 0.99])
def test_the_bed_is_the_root_of_rosens_breakthrough_curve(target):
    retardation, year = 106_200 * 1.2 * 0.47, 365 * 86400

    def leak(mass):
        theta = mass / 400 / (50 / 3600)
        width = 2 * np.sqrt(retardation * theta * 1e-6 / 15e-12)
        return special.erfc((theta * (0.53 + retardation) - year) / width) / 2

    expected, case = optimize.brentq(lambda mass: leak(mass) - target, 1, 1e6), PCE | {"target": target}
    assert gac_refill.bed_mass(1, **case) == pytest.approx(expected)
    assert gac_refill.service_life(expected, **case) == pytest.approx(1)


def test_a_short_bed_leaks_at_once_and_clean_water_never_spends_one():
    assert gac_refill.service_life(1, **PCE) == 0
    assert gac_refill.service_life(1, **PCE | {"influent": 0.01}) == np.inf


def test_the_base_case():
    assert gac_refill.bed_mass(1, **PCE) == pytest.approx(3402, abs=0.5)
    assert gac_refill.total(6, **CASE) == pytest.approx(28_385, abs=0.5)
    optima = {name: gac_refill.optimal_fills(name, **CASE) for name in ("cost", *gac_refill.IMPACTS)}
    assert optima == {"cost": 6, "htp": 4, "tep": 7, "pocp": 10, "der": 15, "ap": 16, "gwp": 42}


def test_optimal_fills_broadcast():
    found = gac_refill.optimal_fills(
        **CASE | {"flow": np.array([[5], [50]])}, discount_rate=np.array([0.02, 0.15]), inflation=0.02
    )
    assert found.tolist() == [[6, 11], [6, 11]]


def test_a_fill_that_outlasts_the_horizon_is_still_made_and_delivered_once():
    parts = gac_refill.impact(
        gac_refill.IMPACTS["gwp"], 100, refill_interval=20, horizon=10, reactivation_loss=0.1
    )
    assert parts == pytest.approx({"virgin": 1100, "reactivated": 0, "transport": 11})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"criterion": "gwp", "most": 41}, "still falls at 41"),
        ({"criterion": "co2"}, "co2"),
        ({"flow": np.nan}, "NaN"),
    ],
)
def test_what_is_no_optimum_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        gac_refill.optimal_fills(**CASE | changes)
