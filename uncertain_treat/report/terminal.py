"""The verdict, for the terminal."""

import io

from rich.console import Console

from .console import console, say, table
from .result import Result
from .verdict import verdict
from .words import figure, percent, percent_interval


def print_verdict(result: Result, out: Console) -> None:
    summary, found = result.summary(), verdict(result)
    unit, uncertain = summary["unit"], bool(summary["factors"])
    say(out, summary["title"], "dim")
    out.print()
    say(out, found.choice, "bold")
    for doubt in found.doubts:
        say(out, doubt)
    out.print()

    def spread(option: dict) -> str:
        return " to ".join("infeasible" if option[q] is None else figure(option[q]) for q in ("p05", "p95"))

    options = [summary["options"][name] for name in found.order]
    means = [
        "infeasible" if o["p_infeasible"] == 1 else figure(o["mean"], 3 if uncertain else 6) for o in options
    ]
    columns = {
        "Option": found.order,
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

    if found.leads:
        out.print()
        say(out, "What flips the winner (the chance that redrawing the factor alone changes it)", "bold")
        out.print(
            table(
                ["", "", ""],
                [[lead.name, percent(lead.flip), lead.advice] for lead in found.leads],
                range(1, 2),
            )
        )
        if any(lead.advice for lead in found.leads) and "thresholds" in summary["analyses"]:
            say(out, "Switch values hold the other inputs at their nominal values.", "dim")
    if found.stakes:
        out.print()
    for sentence in found.stakes:
        say(out, sentence)
    out.print()
    say(out, "Caveats", "bold")
    for caveat in found.caveats:
        say(out, f"- {caveat}")


def as_text(result: Result) -> str:
    text = io.StringIO()
    out = console(file=text)
    print_verdict(result, out)
    for warning in result.summary()["warnings"]:
        say(out, f"- {warning}")
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())
