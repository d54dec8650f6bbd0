"""Catalytic dechlorination by palladium on zeolite Y (Bayer and Schüth 2010, Eq. 8-12)."""

from dataclasses import replace

import numpy as np

from ..spec import OTHER, POSITIVE, SHARE, TREATMENT_STEP, Array, Default, Input, Model, Parts, Step
from .money import Discounting
from .site import BS, ORGANICS, PLUME, below_target, site_inputs

__all__ = ["catalyst_mass", "cost", "peroxide_use"]

BULK_DENSITY = 500.0  # kg/m³
POROSITY = 0.5
PALLADIUM_FRACTION = 0.004  # of the catalyst's mass
# The bed is regenerated every second day with two pore volumes of peroxide at 10 kg/m³.
FLUSHES_PER_YEAR = 365 / 2
PEROXIDE_PER_PORE_VOLUME = 2 * 10.0  # kg/m³


def catalyst_mass(flow: Array, influent: Array, target: Array, rate_constant: Array) -> Array:
    """Catalyst [kg] that takes `flow` [m³/h] from `influent` to `target` at `rate_constant` [1/min]."""
    contact_minutes = np.log(np.maximum(influent / target, 1)) / rate_constant
    return flow / 60 * BULK_DENSITY / POROSITY * contact_minutes


def peroxide_use(catalyst_mass: Array) -> Array:
    """Peroxide [kg/yr] that regenerates `catalyst_mass` [kg]."""
    return catalyst_mass * (POROSITY / BULK_DENSITY * PEROXIDE_PER_PORE_VOLUME * FLUSHES_PER_YEAR)


def _fills(catalyst_life: Array, discounting: Discounting) -> Array:
    return discounting.every(catalyst_life)


_RATE = Default("loguniform(0.7, 19.7) 1/min", "published", BS)

INPUTS = {
    "rate_constant": Input(
        "first-order rate constant",
        "1/min",
        dict.fromkeys(("PCE", "TCE", "cis-DCE"), _RATE)
        | {OTHER: replace(_RATE, basis="assumed", source=f"the range of {BS} for PCE, TCE and cis-DCE")},
        POSITIVE,
    ),
    "catalyst_life": Input(
        "time until the catalyst is replaced",
        "yr",
        Default("triangular(2, 3, 5) yr", "published", BS),
        POSITIVE,
    ),
    "palladium_price": Input(
        "price of palladium",
        "EUR/kg",
        Default(
            "triangular(5140, 7720, 10290) EUR/kg",
            "published",
            f"{BS}; USGS yearly means for 2016-2021 (617 to 2,419 USD/ozt) are far higher",
        ),
    ),
    "recycling_ratio": Input(
        "price of recycled palladium, as a share of new",
        "fraction",
        Default("triangular(20, 35, 50) %", "published", BS),
        SHARE,
    ),
    "zeolite_price": Input(
        "price of the zeolite", "EUR/kg", Default("triangular(80, 100, 120) EUR/kg", "published", BS)
    ),
}


def cost(
    catalyst_mass: Array,
    fills: Array,
    zeolite_price: Array,
    palladium_price: Array,
    recycling_ratio: Array,
    peroxide_price: Array,
    discounting: Discounting,
) -> Parts:
    """Net present value of `catalyst_mass` [kg], with prices per kg.

    `fills` is `discounting.every(catalyst_life)`. The first fill's palladium is new and the rest is
    recycled. This follows the paper's text: its printed Eq. 10 would price the first fill as pure metal
    and charge for recycling at time 0.
    """
    metal_fills = 1 + recycling_ratio * np.maximum(fills - 1, 0)
    return {
        "zeolite": zeolite_price * catalyst_mass * fills,
        "palladium": palladium_price * PALLADIUM_FRACTION * catalyst_mass * metal_fills,
        "peroxide": peroxide_price * peroxide_use(catalyst_mass) * discounting.yearly,
    }


MODEL = Model(
    name="pd_zeolite",
    title="Palladium on zeolite Y",
    inputs=PLUME | INPUTS | site_inputs("peroxide_price"),
    steps={
        "catalyst_mass": Step(catalyst_mass, "kg"),
        "peroxide_use": Step(peroxide_use, "kg/yr"),
        "fills": Step(_fills),
    },
    criteria={"cost": cost},
    currency="EUR",
    boundary=TREATMENT_STEP,
    treats=ORGANICS,
    needless=below_target,
    source=BS,
    prices="2010",
)
