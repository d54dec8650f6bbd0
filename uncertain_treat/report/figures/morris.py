"""The Morris screening plot."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..blocks import ASSUMED
from . import marks
from .canvas import INK, MUTED, Chart, Scene
from .sobol import of_an_option

_NAMED = 8


def morris(scene: Scene, ax: Axes, option: str | None = None) -> Chart:
    data, subject, colour = of_an_option(scene, scene.node("morris"), option, "Morris effects on")
    mean, spread, ends = data.mu_star.values, data.sigma.values, data.mu_star_ci.values
    order = np.argsort(-mean, kind="stable")[: np.count_nonzero(mean > 0)]
    factors, keys = data.factor.values.tolist(), marks.Keys()
    style: dict[str, Any] = {"ms": 6, "mfc": colour, "mec": INK, "mew": 0.5, "clip_on": False, "zorder": 3}
    for i, marker in zip(order[:_NAMED], marks.MARKERS, strict=False):
        if np.isnan(spread[i]):
            line = ax.axvline(mean[i], color=colour, ls=":", markevery=[1], marker=marker, **style)
        else:
            ax.plot(ends[i], [spread[i]] * 2, color=INK, lw=0.8)
            (line,) = ax.plot(mean[i], spread[i], ls="", marker=marker, **style)
        keys.append((line, scene.factor_label(factors[i])))
    if (rest := order[_NAMED:]).size:
        keys.append(
            (ax.plot(mean[rest], spread[rest], ".", color=MUTED, clip_on=False)[0], f"{rest.size} more")
        )
    right = 1.06 * np.nanmax(ends)
    top = 1.1 * np.nanmax([*spread, right / 3])
    keys.append((ax.plot([0, right], [0, right], color=MUTED, lw=0.6, ls="--")[0], "σ = μ*"))
    ax.set(xlim=(0, right), ylim=(0, top))
    ax.set_xlabel(scene.plain(f"μ*, mean absolute effect ({scene.unit})"))
    ax.set_ylabel(scene.plain(f"σ, spread of the effects ({scene.unit})"))
    marks.numeric(ax.xaxis, 0, right)
    marks.numeric(ax.yaxis, 0, top)
    marks.legend(ax, keys)
    marks.footnote(ax, ASSUMED * any(scene.assumed(factors[i]) for i in order[:_NAMED]))
    caption = (
        f"A screening from {data.trajectories} trajectories, with steps measured in quantiles. Further right "
        "is a stronger factor, with the 95 % interval of μ*. Higher up, its effect is less even: it is "
        "curved, or depends on other factors. Factors with no effect are left out."
    )
    caption += " A group has no σ: it is a dotted line, marked at the top." * bool(
        np.isnan(spread[order[:_NAMED]]).any()
    )
    return Chart(
        f"The strongest effect on {subject} is that of {marks.strongest(scene, factors, mean, ends)}", caption
    )
