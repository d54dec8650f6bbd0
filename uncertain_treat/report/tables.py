"""A result as long-form CSV tables."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import xarray as xr

from ..study.tables import inert
from .result import Result

_INDICES = ("s1", "st")
# file -> the node that it comes from, its variables, and any headings that differ from their names
_TABLES: dict[str, tuple[str, Sequence[str], dict[str, str]]] = {
    "ranking": (
        "ranking",
        (
            "nominal",
            "nominal_per_m3",
            "mean",
            "p05",
            "p50",
            "p95",
            "tail_mean",
            "p_best",
            "p_infeasible",
            "expected_regret",
        ),
        {},
    ),
    "ranks": ("ranking", ("p_rank",), {}),
    "beats": ("ranking", ("p_beats",), {}),
    "parts": ("ranking", ("part_mean",), {"part_mean": "mean"}),
    "flips": (
        "sobol",
        ("flip", "few_flips", "rank_flip", "winner_s1", "winner_st", "log_ratio_s1", "log_ratio_st"),
        {},
    ),
    "sobol": ("sobol", (*_INDICES, "note"), {}),
    "second_order": ("sobol", ("s2",), {}),
    "second_order_winner": ("sobol", ("winner_s2", "log_ratio_s2"), {}),
    "morris": (
        "morris",
        ("mu_star", "sigma", "flip", "note"),
        {f"flip{end}": f"morris_flip{end}" for end in ("", "_low", "_high")},
    ),
    "information": ("information", ("evppi", "few_changes"), {}),
    "switches": (
        "thresholds",
        ("switch_input", "switch_value", "below", "above", "tie_below", "tie_above"),
        {"switch_input": "input", "switch_value": "value"},
    ),
    "choices": (
        "thresholds",
        ("choice_input", "choice_label", "choice_winner", "choice_p_best"),
        {
            "choice_input": "input",
            "choice_label": "choice",
            "choice_winner": "nominal_winner",
            "choice_p_best": "p_best",
        },
    ),
    "curves": (
        "thresholds",
        ("curve_value", "curve_p_best"),
        {"curve_value": "value", "curve_p_best": "p_best"},
    ),
    "shapes": ("shapes", ("p_best", "mean", "recommended"), {}),
    "inputs": (
        "inputs",
        ("value", "unit", "nominal", "low", "high", "basis", "source", "meaning", "factor"),
        {},
    ),
    "sizing": ("sizing", ("option", "quantity", "unit", "nominal", "p05", "p95"), {}),
}


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8, with no cell that a spreadsheet would run. A number with no value is an empty cell."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [_cell(value) for value in row] for row in (header, *rows)
    )
    return text.getvalue().encode()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return "" if value is None else inert(str(value))


def tables(result: Result) -> Iterator[tuple[str, bytes]]:
    data = result.data
    unit_of = data["inputs"].to_dataset().unit.to_series()
    for file, (node, names, headings) in _TABLES.items():
        if node not in data.children:
            continue
        source = data[node].to_dataset()
        if file == "ranking":
            source = source.assign(
                {f"p{round(100 * q):02}": source.quantiles.sel(level=q, drop=True) for q in (0.05, 0.5, 0.95)}
            )
        if not (names := [name for name in names if name in source]):
            continue
        frame = _flat(source, names).rename(columns=headings)
        if file == "parts":
            frame = frame.dropna()
        if file in ("switches", "curves"):
            frame["unit"] = frame["input"].map(unit_of)
        elif file in ("ranking", "parts", "morris", "information", "shapes"):
            frame["unit"] = result._metadata["unit"]
        yield f"tables/{file}.csv", to_csv(list(frame), frame.itertuples(index=False))
    maps = data["maps"].children if "maps" in data.children else {}
    for name, grid in maps.items():
        frame = _flat(grid.to_dataset().transpose("x", "y", ...), ["p_best"])
        yield f"tables/map_{name}.csv", to_csv(list(frame), frame.itertuples(index=False))
    if maps:
        axes = {name: [grid.attrs[f"{side}_input"] for side in "xy"] for name, grid in maps.items()}
        rows = (
            [name, x, unit_of[x], y, unit_of[y], maps[name].attrs["draws"]] for name, (x, y) in axes.items()
        )
        yield "tables/maps.csv", to_csv(["map", "x", "x_unit", "y", "y_unit", "draws"], rows)


def _flat(source: xr.Dataset, names: Sequence[str]) -> Any:
    """A column for each labelled dimension and each variable, with an interval's ends beside it."""
    columns = {}
    for name in names:
        columns[name] = source[name]
        if f"{name}_ci" in source:
            columns |= {
                f"{name}_{end}": source[f"{name}_ci"].sel(bound=end, drop=True) for end in ("low", "high")
            }
    dims = list(dict.fromkeys(dim for column in columns.values() for dim in column.dims))
    frame = xr.Dataset(columns).to_dataframe(dim_order=dims).reset_index()
    return frame[[*(dim for dim in dims if dim in source.coords), *columns]]
