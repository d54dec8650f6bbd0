"""Turns a drawing into the bytes of a PNG and an SVG file. pyplot never hears of it."""

import io
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, BboxTransformFrom

from . import formats
from .canvas import MARGIN, WIDTH, Chart, Drawing, NothingToDraw, Scene, draw, fit, style
from .lettering import DPI
from .recording import RecordingCanvas, extent
from .stamping import StampingAxes

# The replay leans on how matplotlib sets text and ticks, which any release may change without an error.
# Raise this once tests/report/test_rendering.py passes with a newer one.
_NEWEST_CHECKED = (3, 11)


@dataclass(frozen=True)
class Rendered:
    chart: Chart
    files: dict[str, bytes]  # by format


def rendered(drawing: Drawing, scene: Scene) -> Rendered | str:
    """The figure, or the sentence that stands in for it."""
    try:
        chart, files = render(drawing, scene)
    except NothingToDraw as reason:
        return str(reason)
    if scene.missing:  # a browser brings its own fonts to an SVG, but a PNG would show only boxes
        files["png"] = render(drawing, Scene(scene))[1]["png"]
    return Rendered(chart, files)


def render(drawing: Drawing, scene: Scene) -> tuple[Chart, dict[str, bytes]]:
    with style(scene), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        if mpl.__version_info__[:2] <= _NEWEST_CHECKED:
            with suppress(NotImplementedError):
                return replayed(drawing, scene)
        return saved(drawing, scene)


def replayed(drawing: Drawing, scene: Scene) -> tuple[Chart, dict[str, bytes]]:
    """The quick way. It raises `NotImplementedError` for what it would not draw as matplotlib does."""
    figure = Figure((WIDTH, 1), dpi=DPI)
    recorder = RecordingCanvas(figure).get_renderer()
    ax = figure.add_axes((0, 0, 1, 1), axes_class=StampingAxes)
    chart = draw(drawing, scene, ax)
    if figure.get_children() != [figure.patch, ax]:
        raise NotImplementedError("anything beside one Axes")
    figure.set_size_inches(WIDTH, chart.height)
    ax.draw(recorder)
    page = Bbox(np.rint(extent(recorder.marks, ax.bbox).padded(MARGIN * DPI).get_points()))
    files = {"png": formats.png(recorder.marks, page), "svg": formats.svg(recorder.marks, page)}
    return replace(chart, box=tuple(ax.bbox.transformed(BboxTransformFrom(page)).bounds)), files


def saved(drawing: Drawing, scene: Scene) -> tuple[Chart, dict[str, bytes]]:
    """matplotlib's own way."""
    figure, png, svg = Figure((WIDTH, 1), dpi=DPI), io.BytesIO(), io.BytesIO()
    ax = figure.add_axes((0, 0, 1, 1))
    chart = draw(drawing, scene, ax)
    fit(figure, ax, chart.height)
    figure.savefig(png, format="png")
    figure.savefig(svg, format="svg", metadata=formats.UNSIGNED)
    return replace(chart, box=ax.get_position().bounds), {"png": png.getvalue(), "svg": svg.getvalue()}
