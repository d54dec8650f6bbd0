"""Tables 3 and 4 and Fig. 5 of Sajtar and Bagley (2009): electrodialysis reversal at 10,000 m³/d."""

import sys
from typing import Any

import numpy as np
import pandas as pd
from _output import Figures, Tables, panels, write

from uncertain_treat.models import edr, money

BASE = {
    "daily_flow": 10_000,
    "removal": 1000,
    "capital_factor": 1,
    "facility_life": 10,
    "electricity_factor": 1,
    "electricity_price": 0.07,
    "labor_cost": 0.1115,
    "chemical_cost": 0.007,
    "membrane_cost": 0.022,
    "parts_cost": 0.0285,
    "recovery": 1,
    "disposal_price": 0,
}
ELECTRICITY, LABOR = {"base": 1, "high": 2, "low": 0.5}, {"base": 0.1115, "high": 0.223, "low": 0.056}
COLUMNS = [f"{life}_yr_{level}_capital" for life in (5, 10, 15) for level in ("base", "high", "low")]
PLANTS = {"facility_life": np.repeat([5, 10, 15], 3), "capital_factor": np.tile([1, 1.25, 0.75], 3)}
# disposal price -> the costs and the shares at 80 and 99.5 % recovery
PUBLISHED = {1: ((0.56, 0.38), (34, 1)), 30: ((6.38, 0.54), (94, 28))}


def per_m3(**changes: Any) -> pd.DataFrame:
    """A column a part, in USD per m³ of feed: one undiscounted year, over its volume."""
    parts = edr.cost(**BASE | changes, discounting=money.Discounting(0, 0, 1))
    return pd.DataFrame(parts) / money.yearly_volume(BASE["daily_flow"] / 24)


def percent(parts: pd.DataFrame, name: str) -> pd.Series:
    return 100 * parts[name] / parts.sum(axis=1)


def by_plant(rows: dict[str, pd.Series]) -> pd.DataFrame:
    return pd.DataFrame(rows).set_axis(COLUMNS).T.reset_index(names="case")


def tables() -> Tables:
    cases = {
        **{
            ("both", k): per_m3(**PLANTS, electricity_factor=x, labor_cost=LABOR[k])
            for k, x in ELECTRICITY.items()
        },
        **{("electricity", k): per_m3(**PLANTS, electricity_factor=x) for k, x in ELECTRICITY.items()},
        **{("labor", k): per_m3(**PLANTS, labor_cost=x) for k, x in LABOR.items()},
    }
    costs = {
        f"{part} {level}": parts.sum(axis=1)
        for (part, level), parts in cases.items()
        if part == "both" or level != "base"
    }
    shares = {
        f"{part} {level}": percent(parts, part) for (part, level), parts in cases.items() if part != "both"
    }
    shares["capital"] = percent(cases["both", "base"], "capital")
    recovery, curves = np.linspace(80, 99.5, 40), []
    for price in (1, 5, 30):
        parts = per_m3(recovery=recovery / 100, disposal_price=price)
        curve = {"cost_USD_m3": parts.sum(axis=1), "disposal_percent": percent(parts, "disposal")}
        curves.append(pd.DataFrame({"disposal_USD_m3": price, "recovery_percent": recovery, **curve}))
    return {"table3_USD_m3": by_plant(costs), "table4_percent": by_plant(shares), "fig5": pd.concat(curves)}


def figures(tables: Tables) -> Figures:
    figure, axes = panels("Disposal can outweigh the whole plant unless recovery is very high", 2)
    for panel, (ax, column) in enumerate(zip(axes, ("cost_USD_m3", "disposal_percent"), strict=True)):
        for price, curve in tables["fig5"].groupby("disposal_USD_m3"):
            ax.plot(curve.recovery_percent, curve[column], label=f"disposal at {price} USD/m³")
        points = np.ravel([values[panel] for values in PUBLISHED.values()])
        ax.plot([80, 99.5] * 2, points, "ko", markersize=4, label="published, which fits without spare parts")
        ax.set(xlabel="Recovery (%)", xticks=[80, 85, 90, 95, 100], ylim=0)
    axes[0].set_ylabel("Cost (2007 USD per m³ of feed)")
    axes[1].set_ylabel("Disposal's share of the cost (%)")
    axes[0].legend()
    return {"fig5": figure}


if __name__ == "__main__":
    write(sys.modules[__name__])
