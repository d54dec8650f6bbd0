"""Each model's cost through a study, against the same case worked out here with direct sums."""

import math

import pytest

import uncertain_treat as ut

PLUME = {"contaminant": "TCE", "flow": "20 m3/h", "influent": "5 mg/L", "electricity_price": "0.1 EUR/kWh"}
SALT = {"flow": "2400 m3/d", "feed_tds": "3500 mg/L", "target_tds": "500 mg/L", "disposal_price": "4 USD/m3"}
VOLUME = 20 * 8760


def every(interval):
    """At the nominal 7 % and 2 %, over 15 years."""
    return sum((1.02 / 1.07) ** (n * interval) for n in range(round(15 / interval)))


def nominal(site, option, **settings):
    result = ut.run(ut.Study(site, {"it": option}, **settings), samples=32, analyses=[], jobs=1)
    return result.data["ranking"]["nominal"].item()


def test_the_palladium_base_case_and_its_break_even():
    """Bayer and Schüth's base case, as recomputed independently from Eq. 1 to 12."""
    site = {"contaminant": "TCE", "flow": "1 m3/h", "influent": "1 mg/L"}
    palladium = nominal(site, {"model": "pd_zeolite", "rate_constant": "3.7 1/min"})
    assert ut.models.pd_zeolite.catalyst_mass(1, 1, 0.01, 3.7) == pytest.approx(20.744, abs=5e-4)
    assert palladium == pytest.approx(10_464.5, abs=0.05)
    low, high = (
        nominal(site, {"model": "gac", "freundlich_k": kd, "freundlich_n": 1}) for kd in (18.025, 18.035)
    )
    assert low > palladium > high


def test_gac():
    assert nominal(PLUME, "gac") == pytest.approx(2 * VOLUME * 5 / (48.4 * 5**0.59) / 4 * every(0.25))


def test_stripping_gac():
    carbon = 2 * VOLUME * 5 / (0.8 * 463.5 * (5 / 30) ** 0.396) / 4 * every(0.25)
    option = {"model": "stripping_gac", "capacity_factor": 0.8}
    assert nominal(PLUME, option) == pytest.approx(carbon + 10_000 * 20**0.6)


@pytest.mark.parametrize(("reactor", "orders"), [("plug", math.log10(500)), ("cstr", 499 / math.log(10))])
def test_uv_peroxide(reactor, orders):
    power = 20 * (0.5 * orders + 10 * 4.99e-3)
    yearly = power * (8760 * 0.1 + 235.5 * 0.8 * 0.33278) + 1.5 * VOLUME * 15e-3
    option = {"model": "uv_peroxide", "eeo": "0.5 kWh/m3", "eem": "10 kWh/kg", "reactor": reactor}
    assert nominal(PLUME, option) == pytest.approx(yearly * every(1))


def test_solar_aop():
    area = (8 * math.log10(500) + 56.7 * 4.99e-3) * 20 * 1000 / 200
    option = {
        "aco": "8 m2*h/m3",
        "collector_price": "100 USD/m2",
        "irradiance": "200 W/m2",
        "collector_life": "5 yr",
    }
    assert nominal(PLUME, {"model": "solar_aop", **option}) == pytest.approx(80 * area * every(5))


def test_zvi():
    rate = 0.0177 * math.exp(55_000 / 8.314462618 * (1 / 284.15 - 1 / 293.15))
    iron = 20 / 60 * math.log(22 / 29.53 * 5 / 2e-5) / rate / 0.53 * 2714
    site = PLUME | {"contaminant": "EDB", "temperature": "20 °C", "activation_energy": "55 kJ/mol"}
    assert nominal(site, {"model": "zvi", "iron_life": "5 yr"}) == pytest.approx(0.8 * iron * every(5))


@pytest.mark.parametrize(("currency", "per_dollar"), [("USD", 1), ("EUR", 0.8)])
def test_edr_with_electricity_priced_in_euros(currency, per_dollar):
    per_m3 = (6e-4 * 3000 + 0.1153) * 0.1 / 0.8 + 0.1115 + 0.007 + 0.022 + 0.0285 + 4 * 0.25
    dollars = (949 * 2400 + 1e6) * every(5) + per_m3 * 2400 * 365 * every(1)
    option = {"model": "edr", "recovery": "75 %", "facility_life": "5 yr", "electricity_price": "0.1 EUR/kWh"}
    assert nominal(SALT, option, currency=currency) == pytest.approx(dollars * per_dollar)


def test_a_quote_is_per_product_and_its_disposal_per_concentrate():
    option = {
        "model": "quote",
        "specific_capital": "24000 EUR/(m3/h)",
        "facility_life": "5 yr",
        "running_cost": "0.2 EUR/m3",
        "energy_use": "1.5 kWh/m3",
        "recovery": "75 %",
    }
    yearly = VOLUME * (0.75 * (0.2 + 1.5 * 0.1) + 0.25 * 4)
    site = PLUME | {"disposal_price": "4 EUR/m3"}
    assert nominal(site, option) == pytest.approx(24_000 * 15 * every(5) + yearly * every(1))


def test_a_quote_that_recovers_nothing_is_disposal_untreated():
    option = {"model": "quote", "recovery": "0 %", "running_cost": "9 USD/m3"}
    assert nominal(SALT, option, currency="USD") == pytest.approx(4 * 2400 * 365 * every(1))


@pytest.mark.parametrize("criterion", ["cost", "gwp"])
def test_gac_refill_makes_up_only_the_loss_beyond_ten_percent(criterion):
    mass = ut.models.gac_refill.bed_mass(3, 20, 5, 0.01, 48.4, 0.59)
    expected = {
        "cost": 3.5 * mass**0.9 * (1 + (0.5 + 0.05) * (every(3) - 1)),
        "gwp": mass * (11 + 4 * (1.17 + 0.05 * 11) + 5 * 0.11),
    }
    option = {"model": "gac_refill", "refill_interval": "3 yr", "reactivation_loss": "15 %"}
    assert nominal(PLUME, option, criterion=criterion) == pytest.approx(expected[criterion])
