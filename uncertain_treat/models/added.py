"""The costs that any option may add, each a small model of its own."""

from dataclasses import replace

from ..spec import Array, Default, Input, Model, Parts
from .money import Discounting
from .site import FINANCE

ADDED_COSTS = {
    "equipment_cost": Input("any further cost, paid once", "EUR", Default("0 EUR", "assumed", "none added")),
    "annual_cost": Input(
        "any further cost, paid yearly", "EUR/yr", Default("0 EUR/yr", "assumed", "none added")
    ),
}


def _equipment(equipment_cost: Array) -> Parts:
    return {"equipment": equipment_cost}


def _annual(annual_cost: Array, discounting: Discounting) -> Parts:
    return {"annual": annual_cost * discounting.yearly}


def added_model(key: str, currency: str) -> Model:
    """The model that prices the input `key` of `ADDED_COSTS`, in the study's currency."""
    wanted = replace(ADDED_COSTS[key], unit=str(ADDED_COSTS[key].unit).replace("EUR", currency))
    if key == "equipment_cost":
        return Model(key, "", {key: wanted}, {"cost": _equipment})
    return Model(key, "", {key: wanted} | FINANCE, {"cost": _annual})
