"""Bayer et al. (2005): bed mass, cost and impacts against the number of fills, and the best service life."""

import sys

import numpy as np
import pandas as pd
from _output import Figures, Tables, panels, write

from uncertain_treat.models import gac, gac_refill

HORIZON, FILLS = 10, np.arange(1, 61)
CRITERIA = ("cost", *gac_refill.IMPACTS)
PUBLISHED_LIFE = {2: 1.7, 15: 0.7}  # discount rate [%] -> yr


def water(contaminant: str) -> dict[str, float]:
    k, n = gac.ISOTHERMS[contaminant]["TL830"]
    return {"flow": 50, "influent": 1, "target": 0.01, "freundlich_k": k, "freundlich_n": n}


def by_fills(contaminant: str) -> pd.DataFrame:
    case = water(contaminant)
    mass = gac_refill.bed_mass(HORIZON / FILLS, **case)
    totals = {name: gac_refill.total(FILLS, name, horizon=HORIZON, **case) for name in CRITERIA}
    return pd.DataFrame({"contaminant": contaminant, "fills": FILLS, "bed_kg": mass, **totals})


def tables() -> Tables:
    case = water("PCE") | {"horizon": HORIZON}
    optima = pd.DataFrame(
        {"criterion": CRITERIA, "unit": ["EUR", *(i.unit for i in gac_refill.IMPACTS.values())]}
    )
    optima["fills"] = [gac_refill.optimal_fills(name, **case) for name in CRITERIA]
    optima["total"] = [gac_refill.total(row.fills, row.criterion, **case) for row in optima.itertuples()]
    rates = np.linspace(2, 15, 131)
    life = pd.DataFrame({"discount_rate_percent": rates})
    for name, exponent in {"bulk_discount_yr": -0.1, "flat_price_yr": 0}.items():
        money = {"discount_rate": rates / 100, "inflation": 0.02, "price_exponent": exponent}
        life[name] = HORIZON / gac_refill.optimal_fills(**case, **money)
    return {"by_fills": pd.concat(map(by_fills, ("PCE", "cis-DCE"))), "optima": optima, "service_life": life}


def figures(tables: Tables) -> Figures:
    fills, (mass, cost, impacts) = panels(
        "More fills need a smaller bed, and each criterion has its own flat optimum", 3
    )
    for contaminant, table in tables["by_fills"].groupby("contaminant", sort=False):
        look = {"color": "k", "linestyle": "-" if contaminant == "PCE" else "--"}
        mass.plot(FILLS, table.bed_kg / 1000, label=contaminant, **look)
        cost.plot(FILLS, table.cost, marker="o", markevery=[table.cost.argmin()], **look)
    pce = tables["by_fills"].query("contaminant == 'PCE'")
    for name, impact in gac_refill.IMPACTS.items():
        best = pce[name].argmin()
        label = f"{impact.meaning} ({FILLS[best]})"
        impacts.plot(FILLS, pce[name] / pce[name].min(), marker="o", markevery=[best], label=label)
    mass.set(title="Bed (TL830, 50 m³/h, 1 mg/L)", ylabel="Bed mass (t)", yscale="log")
    cost.set(
        title="Cost; dots mark the optima", ylabel="Undiscounted cost (EUR)", yscale="log", ylim=(1e4, 1e6)
    )
    impacts.set(title="Impacts for PCE (optimal fills)", ylabel="Impact over its minimum", ylim=(0.97, 2.2))
    for ax in (mass, cost, impacts):
        ax.set(xlabel=f"Fills in {HORIZON} yr", xscale="log")
        ax.set_xticks([1, 2, 5, 10, 20, 50], ["1", "2", "5", "10", "20", "50"])
    mass.legend()
    fills.legend(*impacts.get_legend_handles_labels(), loc="outside lower right", ncols=3)

    life, ax = panels("A higher discount rate favours a shorter service life")
    table = tables["service_life"]
    ax.step(
        table.discount_rate_percent,
        table.bulk_discount_yr,
        where="mid",
        label="price per kg falls with the fill (α = −0.1)",
    )
    ax.step(table.discount_rate_percent, table.flat_price_yr, where="mid", label="flat price (α = 0)")
    ax.plot(list(PUBLISHED_LIFE), list(PUBLISHED_LIFE.values()), "ko", label="published")
    ax.set(xlabel="Discount rate (%), at 2 % inflation", ylabel="Cost-optimal service life (yr)", ylim=(0, 2))
    ax.set_title(f"PCE on TL830, with a whole number of fills in {HORIZON} yr")
    ax.legend()
    return {"fills": fills, "service_life": life}


if __name__ == "__main__":
    write(sys.modules[__name__])
