"""Turns a drawing into the bytes of a PNG and an SVG file. pyplot never hears of it."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, BboxTransformFrom

from . import formats
from .canvas import MARGIN, WIDTH, Chart, Drawing, NothingToDraw, Scene, draw, style
from .lettering import DPI
from .recording import RecordingCanvas, extent
from .stamping import StampingAxes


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
        figure = Figure((WIDTH, 1), dpi=DPI)
        recorder = RecordingCanvas(figure).get_renderer()
        ax = figure.add_axes((0, 0, 1, 1), axes_class=StampingAxes)
        chart = draw(drawing, scene, ax)
        figure.set_size_inches(WIDTH, chart.height)
        ax.draw(recorder)
        page = Bbox(np.rint(extent(recorder.marks, ax.bbox).padded(MARGIN * DPI).get_points()))
        files = {"png": formats.png(recorder.marks, page), "svg": formats.svg(recorder.marks, page)}
    return replace(chart, box=tuple(ax.bbox.transformed(BboxTransformFrom(page)).bounds)), files
