"""The TCE plume's ranking at the palladium prices of Bayer and Schüth (2010), and at recent ones.

The recent prices are the lowest and highest USGS yearly means for 2016 to 2021. Nothing else is escalated,
and dollars are converted at the paper's 0.80 EUR.
"""

import sys

import numpy as np
import pandas as pd
from _output import Figures, Tables, panels, write

import uncertain_treat as ut

PRICES = {
    "the paper's: 200 to 400 USD/ozt": {},
    "recent low: 617 USD/ozt": {"pd_zeolite.palladium_price": "617 USD/ozt"},
    "recent high: 2,419 USD/ozt": {"pd_zeolite.palladium_price": "2419 USD/ozt"},
}


def ranking(price: str) -> pd.DataFrame:
    study = ut.load_study("tce-plume", overrides=PRICES[price])
    data = ut.run(study, samples=2**16, analyses=[], jobs=1).data["ranking"].to_dataset()
    table = data[["p_best", "mean"]].to_dataframe().rename(columns={"mean": "mean_EUR"}).reset_index()
    table.insert(0, "palladium_price", price)
    return table


def tables() -> Tables:
    return {"ranking": pd.concat(map(ranking, PRICES))}


def figures(tables: Tables) -> Figures:
    figure, ax = panels("Recent palladium prices cut the catalyst's chances; carbon stays first")
    for offset, (price, table) in zip(
        (-0.28, 0, 0.28), tables["ranking"].groupby("palladium_price", sort=False), strict=True
    ):
        columns = np.arange(len(table))
        ax.bar_label(ax.bar(columns + offset, 100 * table.p_best, 0.28, label=price), fmt="%.0f", padding=2)
    ax.set_xticks(columns, table.option)
    ax.set(title="TCE plume at 20 m³/h", ylabel="Chance of being cheapest (%)")
    ax.legend(title="Price of palladium")
    return {"ranking": figure}


if __name__ == "__main__":
    write(sys.modules[__name__])
