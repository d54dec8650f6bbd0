"""What a result means, in sentences made from its numbers. The terminal and the report share them."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import xarray as xr

from ..engine.order import shares
from ..models._declare import TREATMENT_STEP, WHOLE_PLANT
from .result import Result
from .words import amount, digits_apart, figure, listing, percent

_LEADING = 5
_WORTH_NAMING = 0.005  # a flip probability
_CLEAR, _LIKELY = 0.95, 0.8  # P(best); the contours of the maps
_SMALL_STAKE = 0.01  # expected regret, as a share of the mean
_MOST_SWITCHES = 4
_BOUNDARIES = {
    TREATMENT_STEP: "the treatment step only (media, reagents, energy; no vessels, buildings or labour)",
    WHOLE_PLANT: "the whole plant",
}

SIDES = ("below", "above")
Summary = dict[str, Any]


@dataclass(frozen=True)
class Lead:
    """A factor that flips the winner."""

    name: str
    flip: float
    flip_ci: list[float]
    assumed: bool
    advice: str  # where the winner changes, and what knowing the factor is worth


@dataclass(frozen=True)
class Verdict:
    choice: str  # one sentence: what to choose, and how sure that is
    doubts: list[str]  # what speaks against it
    order: list[str]  # the options, the recommended first and then by mean
    leads: list[Lead]  # largest first
    stakes: list[str]  # that nothing flips, what full knowledge is worth, and whether the shapes matter
    caveats: list[str]


def verdict(result: Result) -> Verdict:
    summary = result.summary()
    options = summary["options"]
    means = dict(zip(options, result.data["ranking"]["mean_if_feasible"].fillna(0).values, strict=True))
    order = sorted(
        options, key=lambda name: (name != summary["recommended"], options[name]["p_infeasible"], means[name])
    )
    flipping = sorted(
        (name for name, f in summary["factors"].items() if f["flip"]),
        key=lambda name: -summary["factors"][name]["flip"],
    )
    leads = [
        Lead(name, factor["flip"], factor["flip_ci"], factor["assumed"], _advice(name, summary, result))
        for rank, name in enumerate(flipping[:_LEADING])
        if (factor := summary["factors"][name])["flip"] >= _WORTH_NAMING or rank == 0
    ]
    return Verdict(
        _choice(summary, order),
        _doubts(result, summary, order),
        order,
        leads,
        _stakes(summary, leads),
        _caveats(result, summary, leads),
    )


def _choice(summary: Summary, order: list[str]) -> str:
    name, criterion, unit = summary["recommended"], summary["criterion"], summary["unit"]
    if name is None:
        return "No option can be recommended: none is feasible in any draw."
    best = summary["options"][name]
    if best["mean"] is None:
        share = percent(best["p_infeasible"])
        return f"No option is always feasible. {name} is infeasible least often, in {share} of draws."
    mean = amount(best["mean"], unit)
    if len(order) == 1:
        return f"{name} is the only option. Its {'mean ' * bool(summary['factors'])}{criterion} is {mean}."
    if not summary["factors"]:
        rival = summary["options"][order[1]]["mean"]
        against = (
            f"{order[1]} is infeasible" if rival is None else f"{order[1]} is next, at {amount(rival, unit)}"
        )
        return f"Choose {name}: its {criterion} is {mean}, and {against}. No input is uncertain."
    p_best = best["p_best"]
    if p_best >= _LIKELY:
        sureness = "a clear choice" if p_best >= _CLEAR else "a likely choice"
    elif best["expected_regret"] <= _SMALL_STAKE * abs(best["mean"]):
        sureness = f"with under {100 * _SMALL_STAKE:g} % to gain from knowing more"
    else:
        sureness = "but the choice is open"
    grounds = f"it has the lowest mean {criterion} ({mean}) and wins {percent(p_best)} of draws"
    return f"Choose {name}, {sureness}: {grounds}."


def _doubts(result: Result, summary: Summary, order: list[str]) -> list[str]:
    options, unit, name = summary["options"], summary["unit"], summary["recommended"]
    if name is None:
        return []
    best, doubts = options[name], []
    finite = [rival for rival in order[1:] if options[rival]["mean"] is not None]
    if equal := [rival for rival in finite if options[rival]["mean"] == best["mean"]]:
        doubts.append(f"It ties with {listing(equal)} on the mean, and is only the first listed.")
    elif finite and result.data["ranking"].to_dataset().excess_ci.sel(option=finite[0], bound="low") <= 0:
        doubts.append(
            f"The mean of {finite[0]} is within sampling error of it; more samples may settle this."
        )
    winners = np.count_nonzero(shares(result.data["draws"].to_dataset().cost.values), axis=0)
    if summary["factors"] and (tied := float(np.mean(winners > 1))):
        doubts.append(f"Options tie in {percent(tied)} of draws, and share those in P(best).")
    frequent = max(order, key=lambda option: options[option]["p_best"])
    if options[frequent]["p_best"] > best["p_best"] + 1e-9:
        share = percent(options[frequent]["p_best"])
        doubts.append(f"{frequent} wins more often ({share}), but loses by more when it loses.")
    tails = {option: tail for option in (name, *finite) if (tail := options[option]["tail_mean"]) is not None}
    if name in tails and tails[safest := min(tails, key=tails.__getitem__)] < tails[name]:
        both = f"{amount(tails[safest], unit)} against {figure(tails[name])}"
        doubts.append(f"{safest} has the safer tail: its worst 5 % of draws average {both}.")
    nominal = {option: cost for option in order if (cost := options[option]["nominal"]) is not None}
    if nominal and nominal.get(name, np.inf) > min(nominal.values()):
        doubts.append(f"With every input nominal, {min(nominal, key=nominal.__getitem__)} would win.")
    return doubts


def _advice(name: str, summary: Summary, result: Result) -> str:
    factor, clauses = summary["factors"][name], []
    for source, group in groupby(factor["switches"] or [], key=lambda switch: switch["input"]):
        first, *later = switches = [
            s | {side: side_name(s[side], s[f"tie_{side}"]) for side in SIDES} for s in group
        ]
        apart = digits_apart([s["value"] for s in switches], 3, 9)
        digits = max(apart, digits_of(result.data["thresholds"].to_dataset(), source))
        steps = [
            f"{s['above']} above {amount(s['value'], s['unit'], digits)}" for s in switches[:_MOST_SWITCHES]
        ]
        more = (
            f", and {len(switches) - _MOST_SWITCHES} more switches" if len(switches) > _MOST_SWITCHES else ""
        )
        text = f"the winner is {first['below']} at the low end, then {', '.join(steps)}{more}"
        if not later and not first["tie_above"]:
            value = amount(first["value"], first["unit"], digits)
            text = f"above {value}, {first['above']} wins in place of {first['below']}"
        clauses.append(text if source == name else f"for {source}, {text}")
    for source, group in groupby(factor["choices"] or [], key=lambda choice: choice["input"]):
        by_winner: dict[str, list[str]] = {}
        for choice in group:
            by_winner.setdefault(choice["winner"], []).append(choice["choice"])
        if len(by_winner) > 1:
            *rarer, usual = sorted(by_winner, key=lambda winner: len(by_winner[winner]))
            text = ", ".join(
                f"with {listing(by_winner[w], 4, 'or')}, {w} wins" for w in rarer[:_MOST_SWITCHES]
            )
            text += f", otherwise {usual if len(rarer) <= _MOST_SWITCHES else 'others'}"
            clauses.append(text if source == name else f"for {source}, {text}")
    if not clauses and factor["switches"] is not None:
        clauses.append(f"no switch {_scanned(name, factor['unit'], result)}")
    if factor["evppi"] is not None:
        worth = f"knowing it is worth up to {amount(factor['evppi'], summary['unit'], 2)}"
        clauses.append(
            worth if factor["evppi_ci"][0] else "knowing it alone is unlikely to change the choice"
        )
    return "; ".join(clauses) + "." * bool(clauses)


def side_name(winner: str, tie: str | None) -> str:
    return f"a tie ({tie})" if tie else winner


def _scanned(name: str, unit: str | None, result: Result) -> str:
    curves = result.data["thresholds"].to_dataset()
    if name not in curves.input:
        return "while all else is nominal"
    (low, high), digits = curves.curve_value.sel(input=name).values[[0, -1]], digits_of(curves, name)
    return f"from {figure(low, digits)} to {amount(high, unit, digits)}"


def digits_of(thresholds: xr.Dataset, name: str) -> int:
    """Enough to place a value of a numeric input within its range, however narrow that is."""
    low, high = thresholds.curve_value.sel(input=name).values[[0, -1]]
    return 3 + int(np.clip(np.log10(max(abs(low), abs(high)) / (high - low)) + 0.3, 0, 9))


def _stakes(summary: Summary, leads: list[Lead]) -> list[str]:
    stakes: list[str] = []
    flips = [factor for factor in summary["factors"].values() if factor["flip"] is not None]
    if (name := summary["recommended"]) is None:
        return stakes
    drivers = {key: factor["sobol"][name]["st"] or 0 for key, factor in summary["factors"].items()}
    if not leads and (
        main := [key for key in sorted(drivers, key=lambda key: -drivers[key]) if drivers[key] >= 0.01]
    ):
        named = listing([f"{key} ({drivers[key]:.2f})" for key in main[:_LEADING]])
        stakes.append(f"By total Sobol index, the {summary['criterion']} of {name} is driven by {named}.")
    if len(summary["options"]) == 1:
        return stakes
    if flips and not leads:
        top = max(factor["flip_ci"][1] for factor in flips)
        stakes.append(f"No factor flipped the winner; the chance for each is below {figure(100 * top, 2)} %.")
    if summary["evpi"]:
        stakes.append(
            f"Knowing every input first is worth up to {amount(summary['evpi'], summary['unit'], 2)}."
        )
    shapes = summary["shapes"] or {}
    if len(shapes) > 1:
        p_best = [shape["p_best"][name] for shape in shapes.values()]
        low, high = percent(min(p_best)), percent(max(p_best))
        moves = f"Across shapes, P(best) of {name} is {low if low == high else f'{low} to {high}'}"
        others: dict[str, list[str]] = {}
        for shape, found in shapes.items():
            if found["recommended"] != name:
                others.setdefault(found["recommended"], []).append(shape)
        changes = "; ".join(
            f"read as {' or '.join(read)}, they favour {other}" for other, read in others.items()
        )
        tried = listing(list(shapes)[1:], joint="or")
        finding = (
            f"depends on the shape of the ranges: {changes}"
            if others
            else f"survives reading the ranges as {tried}"
        )
        stakes.append(
            f"The choice {finding}. {moves}{f'; {note}' if (note := summary['shapes_note']) else ''}."
        )
    return stakes


def _caveats(result: Result, summary: Summary, leads: list[Lead]) -> list[str]:
    caveats, described = [], result.data["options"].to_dataset()
    by_boundary: dict[str, list[str]] = {}
    for name, option in summary["options"].items():
        by_boundary.setdefault(option["boundary"], []).append(name)
    if summary["criterion"] == "cost":
        clauses = [
            _BOUNDARIES.get(boundary, "whatever your model counts")
            + (f" for {listing(names)}" if len(by_boundary) > 1 else "")
            for boundary, names in by_boundary.items()
        ]
        added = [
            name
            for name, option in summary["options"].items()
            if {"equipment", "annual"} & set(option["parts"])
        ]
        caveats.append(
            f"Cost boundary: {'; '.join(clauses)}."
            + f" The study adds costs to {listing(added)}." * bool(added)
        )
        if any(described.prices.values):
            caveats.append("Default prices are those of their sources' years; none is escalated to today.")
        if result._metadata["exchanges"]:
            caveats.append(
                f"Currencies are converted at {result._metadata['study']['eur_per_usd']:g} EUR per USD."
            )
    else:
        caveats.append(f"Options are ranked by {summary['criterion']} alone; cost plays no part.")
    if assumed := [lead.name for lead in leads if lead.assumed]:
        ranges = "range of {} is" if len(assumed) == 1 else "ranges of {} are"
        caveats.append(
            f"The {ranges.format(listing(assumed))} only assumed, yet can flip the winner: check that first."
        )
    if count := len(summary["warnings"]):
        caveats.append(
            f"Read the {'warning' if count == 1 else f'{count} warnings'} before you rely on this."
        )
    return caveats
