"""A counter-current packed tower, sized from Henry's constant.

The design rules are those of Kuo 2014 and of US EPA's ETDOT. The prices are as given in WaterTAP-REFLO.
Henry's constant is the dimensionless ratio of the concentration in air to that in water.
"""

from typing import Any

import numpy as np

from ..spec import Array
from .indices import Prices
from .iron import ZERO_CELSIUS

__all__ = ["HENRY", "area", "effluent", "henry", "out_of_reach", "power", "price", "transfer_units"]

# (constant at 10 °C, temperature slope [K]), from Sander's compilation as fitted in the package thermo.
HENRY = {
    "PCE": (0.337, 4128),
    "TCE": (0.213, 3834),
    "cis-DCE": (0.102, 3705),
    "VC": (0.626, 2879),
    "EDB": (0.0143, 3894),
    "benzene": (0.151, 3303),
    "MTBE": (0.0133, 5617),
    "1,4-dioxane": (0.00007, 6164),
    "1,2,3-TCP": (0.0045, 5454),
}
LEAST_HENRY = 0.01  # we assume that no tower is built for less
HEIGHT_OVER_PACKING = 1.2
_WATER_LOAD, _AIR_LOAD = 49.0, 1800.0  # m/h, at most
_LARGEST_TOWER = 10.5  # m²
_BLOWER_EFFICIENCY = 0.35
_CARBON_PRESSURE = 1500.0  # Pa across the off-gas beds, assumed
_HEATING = 1.2 * 1005 * 11  # J/m³, to warm the air by an assumed 11 K and so halve its humidity
_INCH, _FOOT = 0.0254, 0.3048  # m
_TINY = 1e-100  # turns 0/0 into its limit, where the stripping factor is 1


def henry(henry_constant: Array, henry_slope: Array, temperature: Array) -> Array:
    """`henry_constant` moved from 10 °C to `temperature` [°C]."""
    given, kelvin = ZERO_CELSIUS + 10, ZERO_CELSIUS + temperature
    return henry_constant * given / kelvin * np.exp(henry_slope * (1 / given - 1 / kelvin))


def out_of_reach(influent: Array, target: Array, stripping_factor: Array) -> Any:
    """Even air that leaves saturated takes no more than the share `stripping_factor` of the influent."""
    return influent - target > stripping_factor * influent


def transfer_units(influent: Array, target: Array, stripping_factor: Array) -> Array:
    """S/(S − 1) · ln{[(C/target)(S − 1) + 1]/S}, for a stripping factor S of Henry's constant × air/water."""
    slack = 1 - 1 / stripping_factor + _TINY
    excess = np.maximum(influent / target - 1, 0)
    return np.log1p(np.maximum(excess * slack, 1e-12 - 1)) / slack  # finite even where it is out of reach


def effluent(influent: Array, transfer_units: Array, stripping_factor: Array) -> Array:
    """What so many `transfer_units` leave of `influent`."""
    slack = 1 - 1 / stripping_factor + _TINY
    return influent / (1 + np.expm1(np.minimum(transfer_units * slack, 500)) / slack)


def area(flow: Array, air_flow: Array) -> Array:
    """The cross-section [m²] of all towers, for water and air in m³/h."""
    return np.maximum(flow / _WATER_LOAD, air_flow / _AIR_LOAD)


def price(tower_area: Array, packing_height: Array, air_flow: Array, prices: Prices) -> Array:
    """Shells, internals and blowers [USD], without the packing. Sizes are in m², m and m³/h."""
    count = np.maximum(tower_area / _LARGEST_TOWER, 1)
    inches = np.sqrt(4 / np.pi * tower_area / count) / _INCH
    shell = (45.2 + inches * (3.5 - 0.0077 * inches)) * packing_height * (HEIGHT_OVER_PACKING / _FOOT)
    internals = 795.5 + inches * (8.35 + 0.4743 * inches)
    blower = 4450 + 57 * (air_flow / count) ** 0.8
    return count * ((shell + internals) * prices.since(1991) + blower * prices.since(2010))


def power(tower_area: Array, packing_height: Array, air_flow: Array) -> Array:
    """The blower and the air heater [kW], with off-gas carbon."""
    air = air_flow / 3600
    pressure = 50 * packing_height + 275 * (air / tower_area) ** 2 + _CARBON_PRESSURE
    return air * (pressure / _BLOWER_EFFICIENCY + _HEATING) / 1000
