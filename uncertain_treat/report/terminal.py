"""The verdict, for the terminal."""

import io

from rich.console import Console

from ..results.record import Record
from .console import console, say, table
from .questions import findings_of
from .verdict import verdict
from .words import figure, percent, percent_interval


def print_verdict(record: Record, out: Console) -> None:
    found = findings_of(record)
    summary, order, said = found.summary, found.order, verdict(found)
    unit, uncertain = summary["unit"], bool(summary["factors"])
    say(out, summary["title"], "dim")
    out.print()
    say(out, said.choice, "bold")
    for sentence in said.doubts + said.basis:
        say(out, sentence)
    out.print()

    def spread(option: dict) -> str:
        return " to ".join("infeasible" if option[q] is None else figure(option[q]) for q in ("p05", "p95"))

    options = [summary["options"][name] for name in order]
    means = [
        "infeasible" if o["p_infeasible"] == 1 else figure(o["mean"], 3 if uncertain else 6) for o in options
    ]
    columns = {
        "Option": order,
        f"{'Mean' if uncertain else summary['criterion'].capitalize()} {unit}": means,
    }
    if uncertain:
        columns["5 to 95 % of draws"] = [spread(option) for option in options]
    if any(option["nominal_per_m3"] is not None for option in options):
        columns[f"{'Nominal ' * uncertain}{unit}/m3"] = [
            figure(option["nominal_per_m3"]) for option in options
        ]
    if uncertain and len(options) > 1:
        columns["P(best)"] = [percent(option["p_best"]) for option in options]
        columns["95 % interval"] = [percent_interval(option["p_best_ci"]) for option in options]
    out.print(
        table(
            list(columns), [list(row) for row in zip(*columns.values(), strict=True)], range(1, len(columns))
        )
    )

    if said.leads:
        out.print()
        say(out, "What flips the winner (the chance that redrawing the factor alone changes it)", "bold")
        out.print(
            table(
                ["", "", ""],
                [[lead.name, percent(lead.flip), lead.advice] for lead in said.leads],
                range(1, 2),
            )
        )
        if any(lead.advice for lead in said.leads) and "switches" in found.nodes:
            say(out, "Switch values hold the other inputs at their nominal values.", "dim")
    if said.stakes:
        out.print()
    for sentence in said.stakes:
        say(out, sentence)
    out.print()
    say(out, "Caveats", "bold")
    for caveat in said.caveats:
        say(out, f"- {caveat}")


def as_text(record: Record) -> str:
    text = io.StringIO()
    out = console(file=text)
    print_verdict(record, out)
    for warning in record.metadata.all_warnings:
        say(out, f"- {warning}")
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())
