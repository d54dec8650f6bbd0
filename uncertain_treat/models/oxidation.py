"""Figures of merit for advanced oxidation (Bolton et al. 2001)."""

import numpy as np

from ._declare import Array, Default, Input
from ._site import IU

__all__ = ["demand", "orders"]

REACTOR = Input(
    "plug flow, or a stirred tank",
    "",
    Default("plug", "published", IU),
    choices=("plug", "cstr"),
)


def orders(influent: Array, target: Array, reactor: str | np.ndarray = "plug") -> Array:
    """Orders of removal to pay for: lg(ci/cf), or (ci/cf − 1)/ln 10 in a stirred tank (note 20)."""
    ratio = np.maximum(influent / target, 1)
    stirred = reactor == "cstr"
    if not np.any(stirred):
        return np.log10(ratio)
    return np.where(stirred, (ratio - 1) / np.log(10), np.log10(ratio))


def demand(per_order: Array, per_mass: Array, orders: Array, influent: Array, target: Array) -> Array:
    """What 1 m³ needs in both kinetic regimes together (Eq. 4, integrated); concentrations in mg/L.

    With EEO [kWh/m³] and EEM [kWh/kg] this is energy [kWh/m³]; with ACO and ACM it is [m²·h/m³].
    """
    return per_order * orders + per_mass * (np.maximum(influent - target, 0) / 1000)
