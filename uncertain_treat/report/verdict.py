"""What a result means, in sentences made from its numbers. The terminal and the report share them."""

from dataclasses import dataclass

from .choice import opening
from .findings import Findings
from .questions import views_of
from .words import listing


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
    choice: str  # what to choose, and how sure that is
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
        choice=opening(found),
        doubts=[sentence for view in views for sentence in view.doubts(found)],
        basis=[sentence for view in views for sentence in view.basis(found)],
        leads=leads,
        stakes=[sentence for view in views if has_choice for sentence in view.stakes(found)],
        caveats=[sentence for view in views for sentence in view.caveats(found)] + _to_check(found, leads),
    )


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
