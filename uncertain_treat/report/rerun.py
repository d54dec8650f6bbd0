"""The command that runs a stored study again, from its results folder."""

from ..results.record import Metadata
from .questions import LISTED


def rerun_command(run: Metadata, out: str) -> str:
    """With the analyses and flags that the run had. The seed and the samples are in the stored study."""
    ran = [name for name, question in LISTED.items() if question.view.node in run.analyses]
    return (
        f"uncertain-treat run study/study.toml --out {out}"
        + f" --only {','.join(ran)}" * (len(ran) < len(LISTED))
        + f" --engine {run.engine}" * (run.engine != "native")
        + f" --tolerance {run.tolerance}" * bool(run.tolerance)
        + " --allow-code" * run.runs_code
    )
