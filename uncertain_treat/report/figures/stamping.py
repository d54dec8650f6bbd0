"""Axes that stamp a single tick at every place, where matplotlib's make five artists for each.

They are for the report alone, which draws a figure once and never edits it.
They raise `NotImplementedError` for minor ticks, labels at the right or above, and a tick of its own style.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, Tick, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox


class _Stamping(Axis):
    axes: Axes
    minorTicks: Any = []  # noqa: RUF012

    def get_major_ticks(self, numticks: int | None = None) -> list[Tick]:
        return super().get_major_ticks(1)

    def get_minor_ticks(self, numticks: int | None = None) -> list[Tick]:
        return []

    def get_majorticklabels(self) -> Any:
        raise NotImplementedError("a label for each tick")

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        (tick,) = self.get_major_ticks()
        if not isinstance(self.get_minor_locator(), NullLocator):
            raise NotImplementedError("minor ticks")
        if tick.label2.get_visible() or self.get_label_position() in ("top", "right"):
            raise NotImplementedError("labels at the right or above")
        places, formatter = self.get_majorticklocs(), self.get_major_formatter()
        low, high = np.sort(self.get_transform().transform(self.get_view_interval()))
        shares = (self.get_transform().transform(np.asarray(places, float)) - low) / (high - low)
        taken = [self.axes.bbox]
        for place, share, label in zip(places, shares, formatter.format_ticks(list(places)), strict=True):
            if -1e-10 <= share <= 1 + 1e-10:
                tick.update_position(place)
                tick.label1.set_text(label)
                tick.draw(renderer)
                if self.label.get_text() or isinstance(self, XAxis):
                    taken.append(tick.label1.get_window_extent(renderer))
        self._place_labels(Bbox.union(taken), self.axes.figure.dpi / 72)
        self.label.draw(renderer)
        self.offsetText.set_text(formatter.get_offset())
        self.offsetText.draw(renderer)

    def _place_labels(self, taken: Bbox, point: float) -> None:
        raise NotImplementedError


class _XAxis(_Stamping, XAxis):
    def _place_labels(self, taken: Bbox, point: float) -> None:
        self.label.set_y(taken.y0 - self.labelpad * point)
        self.offsetText.set_y(taken.y0 - self.OFFSETTEXTPAD * point)


class _YAxis(_Stamping, YAxis):
    def _place_labels(self, taken: Bbox, point: float) -> None:
        self.label.set_x(taken.x0 - self.labelpad * point)
        self.offsetText.set_y(self.axes.bbox.y1 + self.OFFSETTEXTPAD * point)


class StampingAxes(Axes):
    def _init_axis(self) -> None:
        """Where a projection makes its own."""
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)
