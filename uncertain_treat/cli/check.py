"""What `check` prints: the study as understood."""

from rich.console import Console

from ..report.console import say, table
from ..study.resolved import Resolved
from ..study.understood import input_rows


def print_study(study: Resolved, out: Console) -> None:
    inputs = input_rows(study)
    say(out, study.title, "bold")
    say(
        out,
        f"Ranked by {study.criterion} [{study.unit}]; {study.samples:,} samples; "
        f"seed {study.seed}; {study.eur_per_usd:g} EUR per USD.",
    )
    out.print()
    options = [[o.name, o.reference or o.model.name, o.model.boundary] for o in study.options]
    out.print(table(["Option", "Model", "Cost boundary"], options))
    out.print()
    sources = {
        source: number
        for number, source in enumerate(dict.fromkeys(r["source"] for r in inputs if r["source"]), 1)
    }
    rows = [
        [
            row["input"],
            f"{row['value']} {row['unit']}",
            f"{row['low']} to {row['high']}" if row["low"] else "",
            row["nominal"] if row["factor"] else "",
            row["basis"] + (f" [{sources[row['source']]}]" if row["source"] else ""),
        ]
        for row in inputs
    ]
    out.print(table(["Input", "Value", "Range", "Nominal", "Basis"], rows))
    out.print()
    for source, number in sources.items():
        say(out, f"[{number}] {source}", "dim")
    for factor in study.factors:
        if factor.is_group:
            correlation = (
                f", with rank correlations {[list(r) for r in factor.rank_correlation]}"
                if factor.rank_correlation
                else ""
            )
            say(out, f"Group {factor.name}: {', '.join(factor.members)}{correlation}")
    for request in study.maps:
        say(out, f"Map {request.name}: {request.x.variable} against {request.y.variable}")
    for note in study.notes:
        say(out, note)
    say(out, f"The study is sound. Options: {len(study.options)}. Factors: {len(study.factors)}.", "bold")
