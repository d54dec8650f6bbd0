"""Air stripping, then activated carbon in the gas phase (Bayer and Schüth 2010, Eq. 5-6)."""

import numpy as np

from ..spec import OTHER, POSITIVE, TREATMENT_STEP, Array, Default, Input, Model, Parts, Step
from . import gac
from .money import Discounting, yearly_volume
from .site import BS, ORGANICS, PLUME, below_target

__all__ = ["ISOTHERMS", "air_flow", "carbon_use", "cost", "gas_loading", "stripper_capital"]

# Freundlich (K, n) for q in mg/g and C in mg/L of air. They stand in for the paper's, which we lack.
ISOTHERMS = {"PCE": (672.4, 0.244), "TCE": (463.5, 0.396), "cis-DCE": (98.3, 0.201)}


def gas_loading(
    concentration: Array, gas_k: Array, gas_n: Array, air_water_ratio: Array, capacity_factor: Array
) -> Array:
    """Loading [mg/g] of carbon in the off-gas, when all of `concentration` [mg/L of water] is stripped."""
    return capacity_factor * gac.loading(concentration / air_water_ratio, gas_k, gas_n)


def carbon_use(
    flow: Array,
    influent: Array,
    target: Array,
    gas_k: Array,
    gas_n: Array,
    air_water_ratio: Array,
    capacity_factor: Array,
) -> Array:
    """Carbon spent [kg/yr] on `flow` [m³/h] at `influent` [mg/L]; none at or below `target` [mg/L]."""
    loading = gas_loading(np.maximum(influent, target), gas_k, gas_n, air_water_ratio, capacity_factor)
    return yearly_volume(flow) * influent / loading * (influent > target)


def air_flow(flow: Array, air_water_ratio: Array) -> Array:
    """Air [m³/h] for `flow` [m³/h] of water."""
    return flow * air_water_ratio


def stripper_capital(
    flow: Array, influent: Array, target: Array, stripper_cost: Array, stripper_exponent: Array
) -> Array:
    """A stripper's price for `flow` [m³/h], from `stripper_cost` at 1 m³/h; none if the target is met."""
    return stripper_cost * flow**stripper_exponent * (influent > target)


_ETDOT = "dry-air estimate in an example of US EPA's ETDOT"
_FITTED = f"fitted to the two cis-DCE break-even points of {BS}"
_HUMID = Default("loguniform(0.4, 1)", "assumed", "stands for humidity")


def _constant(contaminant: str, value: float) -> Default:
    if contaminant == "cis-DCE":
        return Default(str(value), "derived", _FITTED)
    return Default(str(value), "assumed", _ETDOT)


INPUTS = {
    "gas_k": Input(
        "gas-phase Freundlich K, for q in mg/g and C in mg/L of air",
        "",
        {name: _constant(name, k) for name, (k, _) in ISOTHERMS.items()},
        POSITIVE,
    ),
    "gas_n": Input(
        "gas-phase Freundlich exponent",
        "",
        {name: _constant(name, n) for name, (_, n) in ISOTHERMS.items()},
        gac.EXPONENT,
    ),
    "capacity_factor": Input(
        "share of the isotherm's loading that is reached",
        "",
        {"cis-DCE": Default("loguniform(0.5, 2)", "derived", _FITTED), OTHER: _HUMID},
        POSITIVE,
    ),
    "air_water_ratio": Input(
        "volume of air per volume of water", "", Default("30", "published", BS), POSITIVE
    ),
    "stripper_cost": Input(
        "price of a stripper for 1 m³/h",
        "EUR",
        Default("triangular(5000, 10000, 20000) EUR", "assumed", f"our range around the 10,000 of {BS}"),
    ),
    "stripper_exponent": Input(
        "how the stripper's price scales with flow", "", Default("0.6", "assumed", "our economy of scale")
    ),
}


def cost(
    bed_mass: Array, stripper: Array, carbon_price: Array, refill_interval: Array, discounting: Discounting
) -> Parts:
    """Net present value of the carbon, as for `gac.cost`, and of the `stripper`, bought once."""
    return gac.cost(bed_mass, carbon_price, refill_interval, discounting) | {"stripper": stripper}


MODEL = Model(
    name="stripping_gac",
    title="Air stripping, then activated carbon in the gas phase",
    inputs=PLUME | INPUTS | gac.FILL_INPUTS,
    steps={
        "carbon_use": Step(carbon_use, "kg/yr"),
        "bed_mass": Step(gac.fill_mass, "kg"),
        "air_flow": Step(air_flow, "m3/h"),
        "stripper": Step(stripper_capital),
    },
    criteria={"cost": cost},
    currency="EUR",
    boundary=TREATMENT_STEP,
    treats=ORGANICS,
    needless=below_target,
    source=BS,
    prices="2005 and 2010",
)
