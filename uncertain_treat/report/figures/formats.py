"""Writes recorded marks as PNG and as SVG. `page` is the part of the plane that is shown, in whole pixels."""

import io
import struct
import zlib
from collections.abc import Iterable
from itertools import groupby

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform
from PIL import Image

from .lettering import DPI, lettering
from .recording import Mark, Shape, Words

UNSIGNED = {"Date": None, "Creator": None}  # so that the same figure is the same SVG file
_ANCHORS = {"left": 0, "center": 0.5, "right": 1}


def png(marks: Iterable[Mark], page: Bbox) -> bytes:
    return encoded(_pixels(marks, page, paper=(255, 255, 255, 255)))


def svg(marks: Iterable[Mark], page: Bbox) -> bytes:
    scale, file = Affine2D().scale(72 / DPI), io.StringIO()
    place = Affine2D().translate(-page.x0, -page.y0).scale(72 / DPI)
    width, height = place.transform(page.max)
    renderer = RendererSVG(width, height, file, image_dpi=DPI, metadata=UNSIGNED)
    pen = renderer.new_gc()
    pen.set_linewidth(0)
    renderer.draw_path(pen, Path.unit_rectangle(), Affine2D().scale(width, height), (1, 1, 1))
    # It tells a browser which end of a line to hold still, should its font be of another width.
    anchor = Text(transform=IdentityTransform(), rotation_mode="anchor")
    for rasterized, group in groupby(marks, lambda mark: mark.rasterized):
        if rasterized:
            renderer.draw_image(pen, 0, 0, _pixels(group, page, paper=(255, 255, 255, 0))[::-1])
            continue
        for mark in group:
            if isinstance(mark, Shape):
                _draw(renderer, mark, place, scale)
                continue
            x, y = place.transform(mark.at(_ANCHORS[mark.align] * lettering(mark.text, mark.font).width, 0))
            anchor.set_position((x, y))
            anchor.set_horizontalalignment(mark.align)
            renderer.draw_text(mark.pen, x, height - y, mark.text, mark.font, mark.angle, mtext=anchor)
    renderer.finalize()
    return file.getvalue().encode()


def _pixels(marks: Iterable[Mark], page: Bbox, paper: tuple[int, int, int, int]) -> np.ndarray:
    renderer = RendererAgg(int(page.width), int(page.height), DPI)
    pixels = np.asarray(renderer.buffer_rgba())
    pixels.view(np.uint32)[:] = np.array(paper, np.uint8).view(np.uint32)
    place, scale = Affine2D().translate(-page.x0, -page.y0), Affine2D()
    for mark in marks:
        if isinstance(mark, Shape):
            _draw(renderer, mark, place, scale)
        else:
            _write(renderer, mark, *np.subtract(mark.start, page.min))
    return pixels


def _draw(renderer: RendererBase, shape: Shape, place: Affine2D, scale: Affine2D) -> None:
    shape.pen.set_clip_rectangle(None if shape.clip is None else Bbox(place.transform(shape.clip)))
    if shape.places is None:
        renderer.draw_path(shape.pen, shape.path, place, shape.fill)
    else:
        renderer.draw_markers(shape.pen, shape.path, scale, shape.places, place, shape.fill)


def _write(renderer: RendererAgg, words: Words, x: float, y: float) -> None:
    if words.angle:
        renderer.draw_text(words.pen, x, renderer.height - y, words.text, words.font, words.angle)
        return
    *_, ink, (left, bottom) = lettering(words.text, words.font)
    image = np.empty((*ink.shape, 4), np.uint8)
    image[..., :3], image[..., 3] = np.rint(255 * np.array(words.pen.get_rgb()[:3])), ink[::-1]
    renderer.draw_image(words.pen, round(x + left), round(y + bottom), image)


def encoded(pixels: np.ndarray) -> bytes:
    """From opaque RGBA. Pillow's own filters take four times as long, and make a chart no smaller."""
    height, width, _ = pixels.shape
    # A row must start with a zero, for no filter. That is the padding of the row before it.
    rows = Image.fromarray(pixels).tobytes("raw", "RGB", 3 * width + 1)
    packer, per_metre = zlib.compressobj(1), round(DPI / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + packer.compress(b"\0") + packer.compress(memoryview(rows)[:-1]) + packer.flush(),
        b"IEND",
    )
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
