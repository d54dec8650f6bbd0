"""Every question that a run answers: its analysis and its view. They run in this order."""

from dataclasses import dataclass
from importlib import import_module

from ..analysis.questions import Analysis
from ..errors import InputError
from ..results.record import Record
from ..results.summary import Summary, summarise
from .findings import Findings
from .view import View


@dataclass(frozen=True)
class Question:
    name: str  # of its module in `analysis`, and in --only
    analyse: Analysis
    view: View
    listed: bool  # the others always run, and users never name them


def _question(analysis: str, *, view: str, listed: bool = True) -> Question:
    """From the names of two modules, one in `analysis` and one in `report.views`."""
    analyse = import_module(f"..analysis.{analysis}", __package__).analyse
    return Question(analysis, analyse, import_module(f".views.{view}", __package__).VIEW, listed)


QUESTIONS = (
    _question("inputs", view="inputs", listed=False),
    _question("monitoring", view="monitoring", listed=False),
    _question("ranking", view="ranking"),
    _question("draws", view="sizing", listed=False),
    _question("cash_flows", view="cash_flows", listed=False),
    _question("water", view="water", listed=False),
    _question("convergence", view="convergence", listed=False),
    _question("sobol", view="sobol"),
    _question("morris", view="morris"),
    _question("information", view="information"),
    _question("switches", view="switches"),
    _question("maps", view="maps"),
    _question("shapes", view="shapes"),
    _question("boundary", view="boundary"),
    _question("rules", view="rules"),
    _question("measurements", view="measurements"),
    _question("what_if", view="what_if", listed=False),
)
LISTED = {question.name: question for question in QUESTIONS if question.listed}


def summary_of(record: Record) -> Summary:
    return summarise(record, [question.view.summary for question in QUESTIONS])


def findings_of(result: Record) -> Findings:
    if not isinstance(result, Record):
        cure = "Get one from ut.run(study) or ut.load_result(folder)."
        raise InputError(f"A {type(result).__name__} is not a result. {cure}")
    return Findings(result, summary_of(result))


def views_of(found: Findings) -> list[View]:
    """Those that have something to show, in the reader's order."""
    shown = (question.view for question in QUESTIONS if question.view.node in found.nodes)
    return sorted(shown, key=lambda view: view.place)
