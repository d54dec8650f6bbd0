"""Quantiles of the costs and the mean of their dearest draws, each with its interval."""

from dataclasses import dataclass

import numpy as np

from ..engine.design import REPLICATES
from ..engine.sums import count
from . import intervals
from .intervals import Estimate

QUANTILES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
_NORMAL = 1.96
_TAIL = 20  # the tail is one draw in this many


@dataclass(frozen=True)
class Tails:
    kept: np.ndarray  # (option, replicate, point)
    ordered: np.ndarray  # (option, draw)

    @classmethod
    def of(cls, kept: np.ndarray) -> "Tails":
        return cls(kept, np.sort(kept.reshape(len(kept), -1)))

    def quantiles(self) -> Estimate:
        """Woodruff's interval: that of the share of draws below the quantile, read off the ordered draws.

        An end is NaN where it lies beyond the draws.
        """
        draws = self.ordered.shape[1]
        expected = np.array(QUANTILES) * draws
        places = expected.astype(int)
        value = self.ordered[:, places]
        # The two counts differ where many draws are equal, and each end depends on the step on its own side.
        counts = [
            [count(compare(self.kept, level[:, None, None])) for level in value.T]
            for compare in (np.less, np.less_equal)
        ]
        total, interval = intervals.mean(REPLICATES * np.array(counts))
        # Few draws beyond a quantile say nothing of their own spread, so they are taken as independent.
        binomial = _NORMAL * np.sqrt(expected * (1 - expected / draws)) + 1
        least = np.where(intervals.few(expected, draws), binomial, intervals.UNSEEN)
        below, above = np.maximum(interval[..., 1] - total, least[:, None]).swapaxes(1, 2)
        ends = np.stack([np.ceil(expected - below - 1), np.floor(expected + above)], axis=-1).astype(int)
        found = np.take_along_axis(self.ordered[:, None], ends.clip(0, draws - 1), axis=-1)
        fixed = self.ordered[:, :1, None] == self.ordered[:, -1:, None]
        return value, np.where(fixed | (ends >= 0) & (ends < draws), found, np.nan)

    def mean(self) -> Estimate:
        """To first order, its error is that of the mean excess over the cost at which the tail begins."""
        draws = self.ordered.shape[1]
        tail = max(round(draws / _TAIL), 1)
        value, edge = self.ordered[:, -tail:].mean(axis=1), self.ordered[:, -tail - 1, None, None]
        excess = np.maximum(self.kept - edge, 0).mean(axis=-1) * (draws / tail)
        _, half = intervals.jackknife(lambda x: x, excess)
        value, interval = intervals.around(value, half)
        if tail < intervals.FEW_EVENTS:  # too few to say how dear the draws that were missed may be
            interval[np.ptp(self.ordered, axis=1) > 0, 1] = np.nan
        return value, interval
