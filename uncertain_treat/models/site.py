"""Site-wide inputs, for which one draw serves every option."""

from dataclasses import replace
from typing import Any

from ..spec import OTHER, POSITIVE, Array, Default, Input, Range, Step
from .money import Discounting, discounted_volume, yearly_volume

CONTAMINANT = "contaminant"  # the input that selects among a model's defaults
ORGANICS = "a dissolved organic contaminant"
SALTS = "dissolved salts"

BS = "Bayer and Schüth 2010"
BH = "Bayer et al. 2005"
IU = "Bolton et al. 2001"
SB = "Sajtar and Bagley 2009"
LO = "Loraine et al. 2002"

_RATE = Range(-1, 1, open_low=True, open_high=True)

SITE = {
    "flow": Input("feed flow", "m3/h", possible=POSITIVE),
    "influent": Input("concentration in the feed", "mg/L"),
    "target": Input(
        "concentration to reach",
        "mg/L",
        {
            **dict.fromkeys(("PCE", "TCE", "cis-DCE"), Default("10 µg/L", "published", f"{BH}, Table 3")),
            "VC": Default("3 µg/L", "published", f"{BH}, Table 3"),
            "EDB": Default("0.02 µg/L", "published", LO),
            OTHER: Default("10 µg/L", "assumed", "the target for chlorinated ethenes"),
        },
        POSITIVE,
    ),
    "feed_tds": Input("total dissolved solids in the feed", "mg/L"),
    "target_tds": Input("total dissolved solids to reach", "mg/L", possible=POSITIVE),
    "horizon": Input("time over which costs are counted", "yr", Default("15 yr", "published", BS), POSITIVE),
    "discount_rate": Input(
        "yearly discount rate",
        "fraction",
        Default("triangular(2, 7, 15) %", "published", f"{BS} (7 %); {BH} (2 to 15 %)"),
        _RATE,
    ),
    "inflation": Input("yearly price rise", "fraction", Default("2 %", "published", f"{BS}; {BH}"), _RATE),
    "carbon_price": Input(
        "price of activated carbon",
        "EUR/kg",
        Default("triangular(1.4, 2.0, 2.2) EUR/kg", "derived", f"{BS}; {BH}, Eq. 1 at 10 t and 100 kg"),
    ),
    "peroxide_price": Input(
        "price of hydrogen peroxide",
        "EUR/kg",
        Default("triangular(1, 1.5, 2) EUR/kg", "published", f"{BS}, Table 2"),
    ),
    "electricity_price": Input(
        "price of electricity",
        "EUR/kWh",
        Default("triangular(0.07, 0.08, 0.15) USD/kWh", "assumed", f"{SB} (0.07); {IU} (0.08); top ours"),
    ),
    "temperature": Input(
        "water temperature", "°C", Default("uniform(10.2, 12.0) °C", "published", LO), Range(0, 100)
    ),
    "disposal_price": Input(
        "price of disposal, per m³ of concentrate",
        "USD/m3",
        Default("loguniform(1, 30) USD/m3", "published", f"{SB}, section 4.3"),
    ),
}


def site_inputs(*names: str) -> dict[str, Input]:
    return {name: SITE[name] for name in names}


FINANCE = site_inputs("horizon", "discount_rate", "inflation")
SAME_JOB = ("flow", "horizon")  # options that differ in these cannot be compared by their totals
PLUME = site_inputs("flow", "influent", "target") | FINANCE
DOLLAR_PRICES = site_inputs("disposal_price") | {
    "electricity_price": replace(SITE["electricity_price"], unit="USD/kWh")
}


def _whole_volume(flow: Array, horizon: Array) -> Array:
    return yearly_volume(flow) * horizon


# A cost per m³ discounts the water as it does the money. Impacts are not discounted, so nor is their water.
STEPS = {
    "discounting": Step(Discounting),
    "discounted_volume": Step(discounted_volume),
    "whole_volume": Step(_whole_volume),
}


def below_target(influent: Array, target: Array) -> Any:
    return influent <= target


def fresh_enough(feed_tds: Array, target_tds: Array) -> Any:
    return feed_tds <= target_tds
