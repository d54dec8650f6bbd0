"""The report, as one HTML file that needs no network, and the verdict as a notebook shows it."""

import base64
import re
from functools import cache, partial
from typing import Any

import jinja2
from markupsafe import Markup

from ...results.record import Record
from ..blocks import ASSUMED, Figure, Table
from ..findings import Findings
from ..painters import Painting
from ..questions import findings_of
from ..verdict import verdict
from ..views.ranking import options_table
from ..words import percent, percent_interval, printable
from .interactive import script_hash, with_script
from .sections import figures_in, sections

_SIGN = re.compile(r" (?=%|[†*]$)")


def report_files(record: Record, painting: Painting | None = None) -> dict[str, bytes]:
    """report.html, and each of its figures as PNG and SVG, by their paths in the results folder."""
    # A notebook's view of the verdict does without matplotlib.
    from ..figures.canvas import Scene
    from ..figures.rendering import rendered

    painting = painting or Painting(findings_of(record))
    scene, files = Scene(painting.found, keep_glyphs=True), dict[str, bytes]()
    listed = sections(scene)
    pictures = iter(painting.finish([partial(rendered, each.drawing, scene) for each in figures_in(listed)]))

    def drawn(figure: Figure) -> dict[str, Any] | str:
        if isinstance(picture := next(pictures), str):
            return picture
        chart, formats = picture.chart, picture.files
        files.update({f"figures/{figure.name}.{kind}": content for kind, content in formats.items()})
        image = Markup(base64.b64encode(formats["svg"]).decode())
        return {"chart": chart, "name": figure.name, "number": len(files) // len(formats), "image": image}

    content = {
        title: [drawn(block) if isinstance(block, Figure) else block for block in blocks]
        for title, blocks in listed.items()
    }
    page = with_script(_filled("report.html", scene, sections=content, script_hash=script_hash()), scene)
    return {"report.html": page.encode(), **files}


def notebook_view(record: Record) -> str:
    return _filled("notebook.html", findings_of(record))


def _filled(template: str, found: Findings, **more: Any) -> str:
    said = verdict(found)
    leads = said.leads
    flips = Table(
        ["Factor", said.measure.name, "95 % interval", "What to know"],
        [
            [
                lead.name + " †" * lead.assumed,
                percent(lead.share),
                percent_interval(lead.share_ci),
                lead.advice,
            ]
            for lead in leads
        ],
        (1, 2),
        [
            f"{said.measure.name}: {said.measure.meaning}.",
            "Switch values hold the other inputs nominal." * ("switches" in found.nodes),
            ASSUMED * any(lead.assumed for lead in leads),
        ],
    )
    page = _templates().get_template(template)
    return page.render(
        run=found.metadata,
        verdict=said,
        options=options_table(found),
        flips=flips,
        warnings=found.metadata.all_warnings,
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
