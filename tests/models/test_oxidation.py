import math

import pytest
from scipy import integrate

from uncertain_treat.models import oxidation as ox

P, T, V, F, A, E = 30, 1.5, 2000, 20, 4, 850


def test_each_form_of_each_figure_is_the_formula_of_bolton_et_al():
    """From 500 to 5 mg/L, which at 125 g/mol is from 4e-3 to 4e-5 mol/L."""
    for water in ((500, 5), (4e-3, 4e-5, 125)):
        assert ox.eem_batch(P, T, V, *water) == pytest.approx(P * T * 1e6 / (V * 495))
        assert ox.eem_flow(P, F, *water) == pytest.approx(P * 1e3 / (F * 495))
        assert ox.acm_batch(A, E, T, V, *water) == pytest.approx(A * E * T * 1e3 / (V * 495))
        assert ox.acm_flow(A, E, F, *water) == pytest.approx(A * E / (F * 495))
    assert ox.eeo_batch(P, T, V, 500, 5) == pytest.approx(P * T * 1e3 / (V * 2))
    assert ox.eeo_flow(P, F, 500, 5) == pytest.approx(P / (F * 2))
    assert ox.aco_batch(A, E, T, V, 500, 5) == pytest.approx(A * E * T / (V * 2))
    assert ox.aco_flow(A, E, F, 500, 5) == pytest.approx(A * E / (1e3 * F * 2))
    assert ox.aco_flow(A, E, F, 500, 5, "cstr") == pytest.approx(A * E * math.log(10) / (1e3 * F * 99))


LAMP = {"power": 2, "photon_flow": 1e-3, "absorbed": 0.75, "quantum_yield": 0.9}
WATER = {"rate_constant": 4.2e9, "scavenging": 1.6e5}
REACTOR = {"power": 2, "volume": 50, "radical_yield": 1e-3 * 0.75 * 0.9 / 2, **WATER}


@pytest.mark.parametrize("influent", [0.1, 10, 1000])
def test_the_energy_is_what_the_rate_law_gives_in_plug_flow_and_in_a_stirred_tank(influent):
    first, last = influent / 131e3, 0.01 / 131e3  # mol/L
    seconds = {
        "plug": integrate.quad(
            lambda x: math.exp(x) / ox.removal_rate(math.exp(x), **REACTOR), math.log(last), math.log(first)
        )[0],
        "cstr": (first - last) / ox.removal_rate(last, **REACTOR),
    }
    eeo, eem = ox.theoretical_eeo(**LAMP, **WATER), ox.theoretical_eem(**LAMP, molar_mass=131)
    for reactor, time in seconds.items():
        energy = ox.demand(eeo, eem, ox.orders(influent, 0.01, reactor), influent, 0.01)
        assert energy == pytest.approx(2 * time / 3600 / 0.05)


def test_the_first_order_limit_joins_equations_4_5_9_and_11():
    rate = ox.first_order_rate(**REACTOR)
    assert rate == pytest.approx(60 * ox.removal_rate(1e-14, **REACTOR) / 1e-14)
    assert ox.eeo_from_rate(2, 50, rate) == pytest.approx(ox.theoretical_eeo(**LAMP, **WATER))
    assert ox.eeo_from_rate(1, 1, 1) == pytest.approx(38.4, abs=0.05)


def test_a_misspelt_reactor_is_not_taken_for_plug_flow():
    with pytest.raises(ValueError, match="CSTR"):
        ox.eeo_flow(P, F, 500, 5, "CSTR")
