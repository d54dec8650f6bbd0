"""The tables of the report, as text."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np

from .view import View
from .words import digits_apart, figure, percent, percent_interval

_FEW = "* From few or no events: trust the interval, not the value."
_ASSUMED = "† Its range is assumed."
_MOST_STRETCHES = 12


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Container[int] = ()  # columns
    notes: Iterable[str] = ()
    colours: dict[str, str] = field(default_factory=dict)  # of the options in the first column


def _by_option(
    view: View, columns: dict[str, Sequence[str]], *, numeric: bool, notes: Iterable[str] = ()
) -> Table:
    """`columns` are in the study's order, and the rows in the verdict's."""
    cells = dict(zip(view.options, zip(*columns.values(), strict=True), strict=True))
    return Table(
        ["Option", *columns],
        [[option, *cells[option]] for option in view.verdict.order],
        range(1, len(columns) + 1) if numeric else (),
        notes,
        {option: view.colour(option) for option in view.options},
    )


def _cost(value: float, digits: int = 3) -> str:
    return "infeasible" if value == np.inf else figure(value, digits)


def _starred(texts: Iterable[str], few: np.ndarray) -> list[str]:
    return [text + " *" * bool(rare) for text, rare in zip(texts, few, strict=True)]


def options(view: View) -> Table:
    data, unit, columns = view.ranking, view.unit, dict[str, Sequence[str]]()
    infeasible = data.p_infeasible.values
    if view.factors:
        means = zip(data["mean"].values, infeasible, strict=True)
        columns[f"Mean ({unit})"] = ["none" if 0 < share < 1 else _cost(mean) for mean, share in means]
        spans = data["quantiles"].sel(level=[0.05, 0.95]).values
        columns["5 to 95 % of draws"] = [" to ".join(dict.fromkeys(map(_cost, span))) for span in spans]
    else:
        columns[f"{view.criterion.capitalize()} ({unit})"] = [_cost(x, 6) for x in data["mean"].values]
    if np.isfinite(data.nominal_per_m3.values).any():
        heading = f"Nominal ({unit}/m³)" if view.factors else f"{unit}/m³"
        columns[heading] = [_cost(x) for x in data.nominal_per_m3.values]
    if not view.factors:
        return _by_option(view, columns, numeric=True)
    if infeasible.any():
        columns["Infeasible"] = [percent(share) for share in infeasible]
    columns["P(best)"] = _starred(map(percent, data.p_best.values), data.few_wins.values)
    columns["95 % interval"] = [percent_interval(ends) for ends in data.p_best_ci.values]
    return _by_option(view, columns, numeric=True, notes=[_FEW] * bool(data.few_wins.any()))


def risks(view: View) -> Table:
    headings = {
        "nominal": "Nominal",
        "tail_mean": "Mean of the worst 5 %",
        "expected_regret": "Expected regret",
    }
    columns: dict[str, Sequence[str]] = {
        f"{heading} ({view.unit})": [
            (_cost if key == "nominal" else figure)(x) for x in view.ranking[key].values
        ]
        for key, heading in headings.items()
    }
    notes = ["Regret is what an option loses against the winner of each draw."]
    notes += ["A dash: the option can be infeasible."] * bool(view.ranking.p_infeasible.any())
    return _by_option(view, columns, numeric=True, notes=notes)


def boundaries(view: View) -> Table:
    data = view.nodes["options"]
    models = [
        f"{t} ({m})" if t and t != m else m for m, t in zip(data.model.values, data.title.values, strict=True)
    ]
    columns: dict[str, Sequence[str]] = {"Model": models}
    for key, heading in (
        ("boundary", "Cost boundary"),
        ("prices", "Years of default prices"),
        ("source", "Source"),
    ):
        columns[heading] = [text or "not stated" for text in data[key].values.tolist()]
    return _by_option(view, columns, numeric=False)


def factors(view: View) -> Table:
    """Every factor, with whichever measures the run took."""
    nodes = {
        name: view.nodes[name].sel(factor=view.factors)
        for name in ("sobol", "morris", "information")
        if name in view.nodes
    }
    columns, notes = dict[str, Sequence[str]](), []
    if (data := nodes.get("sobol")) is not None:
        columns["Flip"] = _starred(map(percent, data.flip.values), data.few_flips.values)
        columns["95 % interval"] = [percent_interval(ends) for ends in data.flip_ci.values]
        columns["Any rank flips"] = [percent(share) for share in data.rank_flip.values]
    if (data := nodes.get("morris")) is not None:
        columns["Morris steps that flip"] = [percent(share) for share in data.flip.values]
    if (data := nodes.get("information")) is not None and data.evpi > 0:
        columns[f"EVPPI ({view.unit})"] = _starred(map(figure, data.evppi.values), data.few_changes.values)
        columns["Its 95 % interval"] = [
            f"{figure(low)} to {figure(high)}" for low, high in data.evppi_ci.values
        ]
    names = [factor + " †" * view.assumed(factor) for factor in view.factors]
    notes += [_ASSUMED] * any(map(view.assumed, view.factors))
    notes += [_FEW] * any(cell.endswith("*") for column in columns.values() for cell in column)
    rows = list(zip(names, *columns.values(), strict=True)) if columns else []
    return Table(["Factor", *columns], rows, range(1, len(columns) + 1), notes)


def switches(view: View) -> Table:
    """The nominal winner along each input that changes it."""
    data, rows = view.node("thresholds"), []
    found = zip(
        *(data[key].values.tolist() for key in ("switch_input", "switch_value", "below", "above")),
        strict=True,
    )
    for name, group in groupby(found, key=lambda switch: switch[0]):
        _, values, below, above = zip(*group, strict=True)
        digits = digits_apart(values, view.digits(name) + 1, 12)
        at, unit = [figure(value, digits) for value in values], view.inputs[name]["unit"]
        spans = [f"below {at[0]}", *(f"{a} to {b}" for a, b in pairwise(at)), f"above {at[-1]}"]
        stretches = [
            [name, f"{span} {unit}", winner] for span, winner in zip(spans, (below[0], *above), strict=True)
        ]
        if len(stretches) > _MOST_STRETCHES:
            stretches[_MOST_STRETCHES - 1 :] = [
                [name, f"above {at[_MOST_STRETCHES - 2]} {unit}", "see tables/switches.csv"]
            ]
        rows += stretches
    choices: dict[str, dict[str, list[str]]] = {}
    for name, label, winner in zip(
        *(data[f"choice_{key}"].values.tolist() for key in ("input", "label", "winner")), strict=True
    ):
        choices.setdefault(name, {}).setdefault(winner, []).append(label)
    for name, winners in choices.items():
        if len(winners) > 1:
            rows += [
                [name, f"{', '.join(labels)} {view.inputs[name]['unit']}", winner]
                for winner, labels in winners.items()
            ]
    rows.sort(key=lambda row: view.factors.index(view.inputs[row[0]]["factor"]))
    return Table(["Input", "Its value", "Winner, with the other inputs nominal"], _once(rows))


def inputs(view: View) -> Table:
    """A line break in a cell starts its small print."""
    rows = []
    for name, row in view.inputs.items():
        group = f"In the group {row['factor']}." if row["factor"] not in ("", name) else ""
        span = f"; {row['low']} to {row['high']}".replace("inf", "∞") * bool(row["low"])
        value = f"{row['value']} {row['unit']}" + f"\nnominal {row['nominal']}{span} {row['unit']}" * bool(
            row["factor"]
        )
        rows.append(
            [
                f"{name}\n{'. '.join(filter(None, [row['meaning'], group]))}",
                value,
                row["basis"],
                row["source"],
            ]
        )
    return Table(["Input", "Value or distribution", "Basis", "Source"], rows)


def sizing(view: View) -> Table:
    data = view.nodes["sizing"]
    keys = ("option", "quantity", "unit", "nominal", "p05", "p95")
    rows = [
        [option, quantity.replace("_", " "), unit, figure(nominal), f"{figure(low)} to {figure(high)}"]
        for option, quantity, unit, nominal, low, high in zip(
            *(data[key].values.tolist() for key in keys), strict=True
        )
    ]
    header = ["Option", "Quantity", "Unit", "Nominal", "5 to 95 % of draws"][: 5 if view.factors else 4]
    colours = {option: view.colour(option) for option in view.options}
    return Table(header, _once([row[: len(header)] for row in rows]), (3, 4), colours=colours)


def _once(rows: list[list[str]]) -> list[list[str]]:
    """With a first cell left blank where it repeats the one above."""
    return [["" if i and row[0] == rows[i - 1][0] else row[0], *row[1:]] for i, row in enumerate(rows)]
