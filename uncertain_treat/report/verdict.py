"""What a result means, in sentences made from its numbers. The terminal and the report share them."""

from dataclasses import dataclass

from ..results.summary import Summary
from .findings import Findings
from .questions import views_of
from .words import amount, listing, percent

_CLEAR, _LIKELY = 0.95, 0.8  # P(best); the contours of the maps
_SMALL_STAKE = 0.01  # expected regret, as a share of the mean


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
    basis: list[str]  # what the costs count
    leads: list[Lead]  # largest first
    stakes: list[str]  # that nothing flips, what full knowledge is worth, and whether the shapes matter
    caveats: list[str]


def verdict(found: Findings) -> Verdict:
    views, leads = views_of(found), []
    for name in found.leads:
        factor = found.summary["factors"][name]
        advice = "; ".join(clause for view in views for clause in view.advice(found, name))
        leads.append(
            Lead(name, factor["flip"], factor["flip_ci"], factor["assumed"], advice and f"{advice}.")
        )
    has_choice = found.summary["recommended"] is not None
    return Verdict(
        choice=_choice(found.summary, found.order),
        doubts=[sentence for view in views for sentence in view.doubts(found)],
        basis=[sentence for view in views for sentence in view.basis(found)],
        leads=leads,
        stakes=[sentence for view in views if has_choice for sentence in view.stakes(found)],
        caveats=[sentence for view in views for sentence in view.caveats(found)] + _to_check(found, leads),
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


def _to_check(found: Findings, leads: list[Lead]) -> list[str]:
    caveats = []
    if assumed := [lead.name for lead in leads if lead.assumed]:
        ranges = "range of {} is" if len(assumed) == 1 else "ranges of {} are"
        caveats.append(
            f"The {ranges.format(listing(assumed))} only assumed, yet can flip the winner: check that first."
        )
    if count := len(found.summary["warnings"]):
        caveats.append(
            f"Read the {'warning' if count == 1 else f'{count} warnings'} before you rely on this."
        )
    return caveats
