"""What the scripts share: a look for their figures, and a way to write a folder.

A script has `tables()`, which computes, and `figures(tables)`, which only draws.
"""

import argparse
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

Tables: TypeAlias = dict[str, pd.DataFrame]
Figures: TypeAlias = dict[str, Figure]

# Okabe and Ito's palette, which stays distinct to colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
STYLE = {
    "axes.prop_cycle": mpl.cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "figure.titleweight": "bold",
    "font.size": 9,
    "legend.frameon": False,
}


def panels(title: str, columns: int = 1, **shared: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(min(4.5 + 2.3 * columns, 10.5), 4.2), layout="constrained")
    figure.suptitle(title)
    return figure, figure.subplots(1, columns, **shared)


def write(*scripts: ModuleType) -> None:
    """Each script's tables and figures go to a folder of its name, under the one on the command line."""
    parser = argparse.ArgumentParser(description="Write tables and figures, a folder a script.")
    parser.add_argument("out", type=Path, nargs="?", default=Path("results/studies"))
    out = parser.parse_args().out
    for script in scripts:
        folder = out / Path(str(script.__file__)).stem
        folder.mkdir(parents=True, exist_ok=True)
        tables = script.tables()
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index=False, float_format="%.6g", lineterminator="\n")
        with mpl.rc_context(STYLE):
            for name, figure in script.figures(tables).items():
                figure.savefig(folder / f"{name}.png", dpi=150, metadata={"Software": None})
        print(folder)
