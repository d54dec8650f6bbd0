"""Electrodialysis reversal: one input at a time, as in Sajtar and Bagley (2009), beside Sobol indices.

Both use the same published ranges. A swing is the change in cost between the ends of one range, with the
rest nominal. Its share of the squared swings is what one at a time offers in place of a variance share.
"""

import sys
from typing import Any

import numpy as np
import pandas as pd
from _output import Figures, Tables, panels, write

import uncertain_treat as ut

SITE = {
    "flow": "10000 m3/d",
    "feed_tds": "1500 mg/L",
    "target_tds": "500 mg/L",
    "discount_rate": "0 %",
    "inflation": "0 %",
    "electricity_price": "0.07 USD/kWh",
    "stage_rejection": "50 %",
}
CASES = {"plant alone": {"disposal_price": "0 USD/m3", "recovery": "79 %"}, "with disposal": {}}


def run(inputs: dict[str, str], options: dict[str, Any], samples: int, *analyses: str) -> ut.Result:
    return ut.run(ut.Study(inputs, options, currency="USD"), samples=samples, analyses=analyses, jobs=1)


def compare(case: str) -> pd.DataFrame:
    site = SITE | CASES[case]
    data = run(site, {"edr": "edr"}, 2**15, "sobol").data
    indices = data["sobol"].to_dataset().sel(option="edr")
    ranges = data["inputs"].to_dataset().to_dataframe().loc[indices.factor.values]
    table = ranges[["low", "nominal", "high"]].astype(float).assign(unit=ranges.unit)
    table.index = table.index.str.removeprefix("edr.")
    for end in ("low", "high"):
        options = {name: {"model": "edr", name: (row[end], row.unit)} for name, row in table.iterrows()}
        table[f"cost_at_{end}_USD_m3"] = run(site, options, 32).data["ranking"]["nominal_per_m3"].values
    squares = (table.cost_at_high_USD_m3 - table.cost_at_low_USD_m3) ** 2
    table = table.assign(swing_share=squares / squares.sum(), s1=indices.s1.values, st=indices.st.values)
    table = table.sort_values("swing_share", ascending=False).reset_index()
    table.insert(0, "case", case)
    return table


def tables() -> Tables:
    return {"indices": pd.concat(map(compare, CASES))}


def figures(tables: Tables) -> Figures:
    figure, axes = panels(
        "One at a time gets the order right, but misses that price and recovery interact", 2, sharex=True
    )
    measures = {
        "swing_share": "one at a time: share of squared swings",
        "s1": "Sobol, first order",
        "st": "Sobol, total",
    }
    for ax, (case, table) in zip(axes, tables["indices"].groupby("case"), strict=True):
        rows = np.arange(len(table))
        for offset, (column, label) in zip((-0.27, 0, 0.27), measures.items(), strict=True):
            bars = ax.barh(rows + offset, table[column], 0.27, label=label)
            ax.bar_label(bars, fmt="%.2f", padding=2, fontsize=7)
        ax.set_yticks(rows, table.input.str.replace("_", " "))
        ax.set(
            title=case.capitalize(),
            xlabel="Share of the variation in cost",
            xlim=(0, 1),
            ylim=(rows[-1] + 0.6, -0.6),
        )
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return {"indices": figure}


if __name__ == "__main__":
    write(sys.modules[__name__])
