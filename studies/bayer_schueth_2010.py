"""Fig. 2 to 5 of Bayer and Schüth (2010): palladium on zeolite against carbon, at 1 m³/h."""

import sys
from typing import Any

import numpy as np
import pandas as pd
from _output import COLOURS, Figures, Tables, panels, write
from matplotlib.figure import Figure

from uncertain_treat.models import gac, pd_zeolite, stripping_gac
from uncertain_treat.models.money import Discounting

TARGET, RATES, STRIPPER = 0.01, (0.7, 3.7, 19.7), 10_000  # mg/L, 1/min, EUR
# zeolite, palladium, recycling ratio, peroxide
PRICES = {"low": (80, 5140, 0.2, 1), "central": (100, 7720, 0.35, 1.5), "high": (120, 10290, 0.5, 2)}
CAPACITY = {"PCE": (0.4, 1), "TCE": (0.4, 1), "cis-DCE": (0.5, 2)}  # the gas-phase defaults' ranges
INFLUENT = np.geomspace(0.02, 100, 60)  # mg/L


def bought(years: Any, interval: float) -> Discounting:
    """Counts whole every purchase made before `years`."""
    return Discounting(0.07, 0.02, np.ceil(years / interval) * interval)


def catalyst_cost(influent: Any, rate: float, prices: str = "central", years: Any = 15) -> Any:
    mass = pd_zeolite.catalyst_mass(1, influent, TARGET, rate)
    return sum(pd_zeolite.cost(mass, bought(years, 3).every(3), *PRICES[prices], bought(years, 1)).values())


def carbon_cost(kd: Any, years: Any = 15) -> Any:
    use = gac.carbon_use(1, 1, TARGET, kd, 1)  # an isotherm with n = 1 has Kd = K
    return gac.cost(gac.fill_mass(use, 0.25), 2, 0.25, bought(years, 0.25))["carbon"]


def kd_range(contaminant: str, phase: str) -> pd.DataFrame:
    """Loading over the concentration in the water: across the carbons, or across the capacity factor."""
    if phase == "water":
        k, n = np.transpose(list(gac.ISOTHERMS[contaminant].values()))
        kd = gac.distribution_coefficient(INFLUENT[:, None], k, n)
    else:
        isotherm, factor = stripping_gac.ISOTHERMS[contaminant], np.array(CAPACITY[contaminant])
        kd = stripping_gac.gas_loading(INFLUENT[:, None], *isotherm, 30, factor) / INFLUENT[:, None]
    spread = {"low_L_g": kd.min(1), "geometric_mean_L_g": np.exp(np.log(kd).mean(1)), "high_L_g": kd.max(1)}
    return pd.DataFrame({"contaminant": contaminant, "phase": phase, "influent_mg_L": INFLUENT, **spread})


def tables() -> Tables:
    years = np.arange(1, 61) / 4
    cumulative = {"year": years, "pd_zeolite_EUR": catalyst_cost(1, 3.7, years=years)}
    even = carbon_cost(1) / catalyst_cost(1, 3.7)
    cumulative |= {f"gac_kd_{kd:.3g}_EUR": carbon_cost(kd, years) for kd in (12.6, even, 48.4)}
    break_even = pd.concat(
        pd.DataFrame(
            {"rate_per_min": rate, "influent_mg_L": INFLUENT}
            | {f"{prices}_L_g": carbon_cost(1) / catalyst_cost(INFLUENT, rate, prices) for prices in PRICES}
        )
        for rate in RATES
    )
    ranges = [kd_range(contaminant, phase) for phase in ("water", "gas") for contaminant in CAPACITY]
    per_minute = catalyst_cost(INFLUENT, np.log(2))  # the cost is proportional to the half-life
    indifference = pd.concat(
        kd[["contaminant", "phase", "influent_mg_L"]].assign(
            fixed_EUR=fixed,
            cost_EUR=carbon_cost(kd.geometric_mean_L_g) + fixed,
            half_life_min=lambda table: table.cost_EUR / per_minute,
        )
        for kd in ranges
        for fixed in ((0, STRIPPER) if kd.phase[0] == "gas" else (0,))
    )
    return {
        "cumulative_cost": pd.DataFrame(cumulative),
        "break_even_kd": break_even,
        "kd_ranges": pd.concat(ranges),
        "indifference": indifference,
    }


def cumulative_figure(table: pd.DataFrame) -> Figure:
    figure, ax = panels("Palladium is paid in a few large steps, carbon in many small ones")
    notes = ["", " (the paper's break-even)", " (our break-even)", " (TCE on TL830)"]
    for column, note in zip(table.columns[1:], notes, strict=True):
        label = f"carbon, Kd = {column.split('_')[2]} L/g{note}" if note else "palladium, k = 3.7/min"
        ax.stairs(table[column], [0, *table.year], baseline=None, label=label, linewidth=1.5)
    ax.set(xlabel="Time (yr)", ylabel="Cumulative present cost (EUR)", xlim=(0, 15), ylim=0)
    ax.set_title("1 m³/h, from 1 to 0.01 mg/L")
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.legend()
    return figure


def kd_figure(tables: Tables, phase: str, title: str, band: str) -> Figure:
    figure, axes = panels(title, 3, sharey=True)
    ranges = tables["kd_ranges"]
    for ax, (contaminant, kd) in zip(
        axes, ranges[ranges.phase == phase].groupby("contaminant", sort=False), strict=True
    ):
        ax.fill_between(INFLUENT, kd.low_L_g, kd.high_L_g, color="0.82", linewidth=0, label=band)
        for colour, (rate, even) in zip(
            COLOURS, tables["break_even_kd"].groupby("rate_per_min"), strict=False
        ):
            ax.plot(INFLUENT, even.central_L_g, color=colour, label=f"break-even at k = {rate}/min")
            ax.fill_between(INFLUENT, even.low_L_g, even.high_L_g, color=colour, alpha=0.25, linewidth=0)
        ax.set(
            title=contaminant, xscale="log", yscale="log", xlabel="Influent (mg/L)", xlim=INFLUENT[[0, -1]]
        )
    axes[0].set_ylabel("Kd (L of water per g of carbon)")
    note = "Palladium is cheaper where the grey band lies below a line. Coloured bands span its prices."
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, title=note)
    return figure


def contour_figure(indifference: pd.DataFrame) -> Figure:
    figure, axes = panels(
        "Palladium is cheaper left of each curve, against carbon of geometric-mean Kd", 2, sharey=True
    )
    half_life = np.geomspace(0.004, 5, 60)
    cost = catalyst_cost(INFLUENT[:, None], np.log(2) / half_life)
    for ax, phase in zip(axes, ("water", "gas"), strict=True):
        ax.set(xscale="log", yscale="log", xlabel="Half-life on the catalyst (min)", xlim=half_life[[0, -1]])
        ax.set_title(f"Carbon in the {phase} phase")
        levels = np.array([1e3, 3e3, 1e4, 3e4, 1e5])
        heights = (30, 30, 2.5 if phase == "water" else 52, 0.15, 0.3)  # at which labels clear the curves
        lines = ax.contour(half_life, INFLUENT, cost, levels, colors="0.6", linewidths=0.7)
        at = [
            (level / catalyst_cost(height, np.log(2)), height)
            for level, height in zip(levels, heights, strict=True)
        ]
        ax.clabel(lines, fmt="{:,.0f}".format, fontsize=8, colors="0.35", manual=at)
        for (name, fixed), curve in indifference[indifference.phase == phase].groupby(
            ["contaminant", "fixed_EUR"], sort=False
        ):
            colour, label = COLOURS[list(CAPACITY).index(name)], f"{name}{', with stripper' * bool(fixed)}"
            ax.plot(curve.half_life_min, INFLUENT, "--" if fixed else "-", color=colour, label=label)
    axes[0].set_ylabel("Influent (mg/L)")
    note = f"Grey contours give the cost of palladium in EUR. The stripper costs {STRIPPER:,} EUR."
    figure.legend(*axes[1].get_legend_handles_labels(), loc="outside lower center", ncols=3, title=note)
    return figure


def figures(tables: Tables) -> Figures:
    water = "In water, palladium gains on carbon as the influent rises"
    gas = "Palladium also gains on carbon in the gas phase (stand-in isotherms; stripper not counted)"
    return {
        "fig2_cumulative_cost": cumulative_figure(tables["cumulative_cost"]),
        "fig3_water": kd_figure(tables, "water", water, "published carbons"),
        "fig4_gas": kd_figure(tables, "gas", gas, "gas-phase carbon"),
        "fig5_contours": contour_figure(tables["indifference"]),
    }


if __name__ == "__main__":
    write(sys.modules[__name__])
