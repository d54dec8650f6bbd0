"""Which factors flip the winner, and which drive each cost?"""

from typing import Any

import numpy as np
import xarray as xr

from ..engine.design import REPLICATES
from ..engine.order import ROUNDING
from ..engine.redraw import pairs
from ..engine.sums import Sums
from . import intervals
from .context import Context, text
from .intervals import Estimate
from .sampling import Sampled

_HEAVY_KURTOSIS = 50  # a normal has 3, an exponential 9
_FACTOR = ("factor",)


def analyse(context: Context, sampled: Sampled) -> xr.Dataset:
    sums, samples = sampled.sums, context.samples
    flips = sums["flips"].sum(axis=-2)
    flip = intervals.proportion(flips, samples)
    means = {key: value * (REPLICATES / samples) for key, value in sums.items() if not key.startswith("kept")}
    effects = np.zeros((len(context.problem.options), len(flips), 2, REPLICATES))
    effects[pairs(context.problem)] = means["cost effects"]
    indices = {
        "winner_": _winner_indices(means, flips * (REPLICATES / samples), flip, samples),
        "": _variance_indices(effects, means["cost sum"][:, None], means["cost squares"][:, None]),
    }
    ratio_spread = 0.0
    if sampled.leaders:
        indices["log_ratio_"] = _variance_indices(
            *(means[f"ratio {key}"] for key in ("effects", "sum", "squares"))
        )
        ratio_spread = float(_spread(means, "ratio"))
    rank_flip = intervals.proportion(sums["rank flips"], samples)
    winner_varies = bool(np.count_nonzero(sums["winners"].sum(axis=-1)) > 1)
    return assemble(
        context, sampled, flip, rank_flip, indices, winner_varies, _spread(means, "cost"), ratio_spread
    )


def _variance(total: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """Over A and B together."""
    return squares / 2 - (total / 2) ** 2


def _spread(means: Sums, name: str) -> np.ndarray:
    return np.sqrt(_variance(means[f"{name} sum"].mean(-1), means[f"{name} squares"].mean(-1)).clip(0))


def _variance_indices(
    effects: np.ndarray, total: np.ndarray, squares: np.ndarray
) -> tuple[Estimate, Estimate]:
    def share(part: np.ndarray, total: np.ndarray, squares: np.ndarray) -> np.ndarray:
        return part / _variance(total, squares)

    first = intervals.around(*intervals.jackknife(share, effects[..., 0, :], total, squares))
    whole, interval = intervals.around(*intervals.jackknife(share, effects[..., 1, :] / 2, total, squares))
    return first, (whole, interval.clip(0))


def _winner_indices(
    means: Sums, flips: np.ndarray, flip: Estimate, samples: int
) -> tuple[Estimate, Estimate]:
    """P(W(B) = W(A)) stands for 1 − G in S1, so that a factor that flips nothing gets exactly 0."""

    def share(part: np.ndarray, winners: np.ndarray) -> np.ndarray:
        return part / (1 - (winners**2).sum(axis=0))

    diversity = 1 - (means["winners"].mean(axis=-1) ** 2).sum()
    rare = intervals.few(flip[0] * samples, samples)
    # The counts behind an index are no surer than those behind its flip.
    floor = np.where(rare, flip[1][:, 1] - flip[0], intervals.UNSEEN / samples) / diversity
    found = []
    for part in (means["agreement"], flips):
        value, half = intervals.jackknife(share, part, means["winners"])
        half = np.where(np.isfinite(half), np.maximum(half, floor), np.maximum(1, abs(value)))
        found.append(intervals.around(value, half))
    return found[0], (found[1][0], found[1][1].clip(0))


def assemble(
    context: Context,
    sampled: Sampled,
    flip: Estimate,
    rank_flip: Estimate,
    indices: dict[str, tuple[Estimate, Estimate]],
    winner_varies: bool,
    spread: np.ndarray,
    ratio_spread: float,
) -> xr.Dataset:
    """The dataset of either engine. An index that has no meaning is NaN, and a note says why."""
    options, costs = context.problem.options, sampled.kept.reshape(len(spread), -1)
    finite = np.isfinite(spread) & np.isfinite(indices[""][1][0]).all(axis=-1)
    steady = spread <= ROUNDING * np.abs(costs[:, 0])
    notes: dict[str, Any] = {
        "": np.select([steady, ~finite], ["it does not vary", "it is infeasible in some draws"], ""),
        "winner_": "" if winner_varies else "the winner is the same in every draw",
        "log_ratio_": "there is only one option",
    }
    if sampled.leaders:
        positive = np.isfinite(indices["log_ratio_"][1][0]).all() and costs[list(sampled.leaders)].min() > 0
        notes["log_ratio_"] = (
            "it does not vary"
            if ratio_spread <= ROUNDING
            else ""
            if positive and np.isfinite(ratio_spread)
            else "a leader is zero, negative or infeasible in some draws"
        )
    blank = intervals.around(np.zeros_like(flip[0]), np.zeros_like(flip[0]))
    data = {
        **intervals.variables("flip", _FACTOR, flip),
        "few_flips": (_FACTOR, intervals.few(flip[0] * context.samples, context.samples)),
        **intervals.variables("rank_flip", _FACTOR, rank_flip),
        "note": (("option",), text(notes[""])),
    }
    for prefix, note in notes.items():
        dims = _FACTOR if prefix else ("option", "factor")
        null = np.where(np.array(note) != "", np.nan, 0.0)[..., None]
        for name, (value, interval) in zip(("s1", "st"), indices.get(prefix, (blank, blank)), strict=True):
            data |= intervals.variables(prefix + name, dims, (value + null, interval + null[..., None]))
    _warn_of_heavy_tails(context, costs, notes[""] == "")
    attrs = {"winner_note": notes["winner_"], "log_ratio_note": notes["log_ratio_"]}
    attrs["log_ratio_of"], attrs["log_ratio_to"] = (
        [options[i] for i in sampled.leaders] if sampled.leaders else ("", "")
    )
    return xr.Dataset(data, context.options | context.factors | intervals.BOUND, attrs)


def _warn_of_heavy_tails(context: Context, costs: np.ndarray, analysed: np.ndarray) -> None:
    for name, draws, is_analysed in zip(context.problem.options, costs, analysed, strict=True):
        squares = np.square((draws - draws.mean()) / np.abs(draws).max())
        if is_analysed and np.square(squares).mean() / squares.mean() ** 2 > min(
            _HEAVY_KURTOSIS, len(draws) / 2
        ):
            context.warnings.append(
                f"The {context.study.criterion} of {name} is heavy-tailed: a few draws carry its "
                "variance, so its mean and its Sobol indices are unstable. Rely on the indices of the "
                "winner and of the log ratio."
            )
