"""A matplotlib renderer that only notes what it is told to draw.

Laying a figure out takes far longer than painting it. With these notes, one pass serves to find the
figure's size and to write both of its files.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox, Transform

from .lettering import DPI, lettering

_POINT = DPI / 72


@dataclass(frozen=True)
class Shape:
    """All places are in pixels, from the lower left of the Axes."""

    pen: GraphicsContextBase
    clip: np.ndarray | None  # two corners
    path: Path
    fill: Any
    places: Path | None  # at each of which `path` is a marker
    rasterized: bool

    def corners(self) -> np.ndarray:
        if self.clip is not None:
            return self.clip
        points = np.asarray(self.path.vertices)
        if self.path.codes is not None:
            points = points[self.path.codes != Path.CLOSEPOLY]
        return _corners(points) + (0 if self.places is None else _corners(np.asarray(self.places.vertices)))


@dataclass(frozen=True)
class Words:
    """One line."""

    pen: GraphicsContextBase
    start: tuple[float, float]  # of the baseline
    text: str
    font: FontProperties
    angle: float
    align: Literal["left", "center", "right"]
    rasterized = False

    def at(self, along: Any, above: Any) -> np.ndarray:
        cos, sin = np.cos(np.radians(self.angle)), np.sin(np.radians(self.angle))
        return np.array([along * cos - above * sin, along * sin + above * cos]).T + self.start

    def corners(self) -> np.ndarray:
        width, height, descent, *_ = lettering(self.text, self.font)
        return self.at(np.array([0, width, 0, width]), np.array([0, 0, height, height]) - descent)


Mark = Shape | Words


def _corners(points: np.ndarray) -> np.ndarray:
    """Of the finite ones, and NaN if there is none."""
    finite = points[np.isfinite(points).all(axis=1)]
    return np.array([finite.min(axis=0), finite.max(axis=0)]) if len(finite) else np.full((2, 2), np.nan)


def extent(marks: list[Mark], least: Bbox) -> Bbox:
    return Bbox(_corners(np.vstack([least.get_points(), *(mark.corners() for mark in marks)])))


class Recorder(RendererBase):
    """It knows what our figures use. For the rest, such as an image, it raises `NotImplementedError`."""

    def __init__(self) -> None:
        super().__init__()
        self.marks: list[Mark] = []
        self._rasterized = False

    def flipy(self) -> bool:
        return False

    def points_to_pixels(self, points: Any) -> Any:
        return points * _POINT

    def start_rasterizing(self) -> None:
        self._rasterized = True

    def stop_rasterizing(self) -> None:
        self._rasterized = False

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        if ismath:
            raise NotImplementedError("mathematics")
        return lettering(s, prop.copy())[:3]

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        self._note(gc, transform.transform_path(path), rgbFace, None)

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        self._note(gc, marker_trans.transform_path(marker_path), rgbFace, trans.transform_path(path))

    def _note(self, gc: GraphicsContextBase, path: Path, fill: Any, places: Path | None) -> None:
        if gc.get_clip_path()[0] is not None:
            raise NotImplementedError("a clip that is no rectangle")
        box, pen = gc.get_clip_rectangle(), self.new_gc()
        pen.copy_properties(gc)  # a collection changes `gc` for its next path
        clip = None if box is None else box.get_points().copy()
        self.marks.append(Shape(pen, clip, path, fill, places, self._rasterized))

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        if (
            gc.get_clip_rectangle() is not None
            or gc.get_clip_path()[0] is not None
            or gc.get_rgb()[3:] != (1,)
        ):
            raise NotImplementedError("text that is clipped or translucent")
        is_anchored = mtext is not None and (not angle or mtext.get_rotation_mode() == "anchor")
        align = mtext.get_horizontalalignment() if mtext and is_anchored else "left"
        if s.strip():
            self.marks.append(Words(gc, (x, y), s, prop.copy(), angle, align))


class RecordingCanvas(FigureCanvasBase):
    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self._recorder = Recorder()

    def get_renderer(self) -> Recorder:
        return self._recorder
