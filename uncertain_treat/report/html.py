"""The report, as one HTML file that needs no network, and the verdict as a notebook shows it."""

import base64
import re
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from . import listings
from .result import Result
from .summary import all_warnings
from .view import View
from .words import percent, percent_interval, printable

_SIGN = re.compile(r" (?=%|[†*]$)")


def report_files(result: Result) -> dict[str, bytes]:
    """report.html, and each of its figures as PNG and SVG, by their paths in the results folder."""
    # A notebook's view of the verdict does without matplotlib.
    from .figures.canvas import NothingToDraw, Scene, render
    from .sections import Figure, sections

    scene, files = Scene(result, keep_glyphs=True), dict[str, bytes]()

    def drawn(figure: Figure) -> dict[str, Any] | str:
        try:
            chart, formats = render(figure.drawing, scene)
        except NothingToDraw as reason:
            return str(reason)
        if scene.missing:  # a browser brings its own fonts to an SVG, but a PNG would show only boxes
            formats["png"] = render(figure.drawing, Scene(result))[1]["png"]
        files.update({f"figures/{figure.name}.{kind}": content for kind, content in formats.items()})
        image = Markup(base64.b64encode(formats["svg"]).decode())
        return {"chart": chart, "name": figure.name, "number": len(files) // len(formats), "image": image}

    content = {
        title: [drawn(block) if isinstance(block, Figure) else block for block in blocks]
        for title, blocks in sections(scene).items()
    }
    return {"report.html": _filled("report.html", scene, sections=content).encode(), **files}


def notebook_view(result: Result) -> str:
    return _filled("notebook.html", View(result))


def _filled(template: str, view: View, **more: Any) -> str:
    leads = view.verdict.leads
    flips = listings.Table(
        ["Factor", "Flip", "95 % interval", "What to know"],
        [
            [lead.name + " †" * lead.assumed, percent(lead.flip), percent_interval(lead.flip_ci), lead.advice]
            for lead in leads
        ],
        (1, 2),
        [
            "A flip is the chance that redrawing the factor alone changes the winner.",
            "Switch values hold the other inputs nominal." * ("thresholds" in view.nodes),
            "† Its range is assumed." * any(lead.assumed for lead in leads),
        ],
    )
    page = _templates().get_template(template)
    return page.render(
        run=view.metadata,
        verdict=view.verdict,
        options=listings.options(view),
        flips=flips,
        warnings=all_warnings(view.metadata),
        **more,
    )


def _text(value: Any) -> Any:
    """Text loses its control characters, and a sign stays on the line of what it follows."""
    return (
        _SIGN.sub("\u00a0", printable(value))
        if type(value) is not Markup and isinstance(value, str)
        else value
    )


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
