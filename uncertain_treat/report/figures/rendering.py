"""Turns a drawing into the bytes of a PNG and an SVG file. pyplot never hears of it."""

import io
import struct
import warnings
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from .canvas import WIDTH, Chart, Drawing, NothingToDraw, Scene, draw, fit, style

_DPI = 200
_MOST_SIZES = 4096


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
        figure = Figure((WIDTH, 1), dpi=_DPI)
        canvas = _Canvas(figure)
        ax = figure.add_axes((0, 0, 1, 1))
        chart = draw(drawing, scene, ax)
        fit(figure, ax, chart.height)
        canvas.draw()
        png = _png(np.asarray(canvas.buffer_rgba()))
        figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return replace(chart, box=tuple(ax.get_position().bounds)), {"png": png, "svg": svg.getvalue()}


_sizes: dict[tuple[Any, ...], tuple[float, float, float]] = {}


class _Renderer(RendererAgg):
    """Remembers the sizes of texts, which matplotlib forgets with each new figure and each change of size."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        key = s, prop.copy(), ismath, self.dpi
        if (size := _sizes.get(key)) is None:
            if len(_sizes) > _MOST_SIZES:
                _sizes.clear()
            size = _sizes[key] = super().get_text_width_height_descent(s, prop, ismath)
        return size


class _Canvas(FigureCanvasAgg):
    def get_renderer(self) -> RendererAgg:
        width, height = self.get_width_height(physical=True)
        known = getattr(self, "renderer", None)
        if known is None or (known.width, known.height) != (width, height):
            self.renderer = _Renderer(width, height, _DPI)
        return self.renderer


def _png(pixels: np.ndarray) -> bytes:
    """From RGBA. Pillow filters each row, which takes four times as long and makes a chart no smaller."""
    height, width, _ = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))  # each starts with its filter: none
    per_metre = round(_DPI / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data, 3),
        b"IEND",
    )
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
