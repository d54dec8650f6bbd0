"""95 % intervals from the spread of the replicates, which are the last axis of every sum."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from ..engine.design import REPLICATES

BOUND = {"bound": ["low", "high"]}
FEW_EVENTS = 20
UNSEEN = -np.log(0.025)  # how many events may be expected where none was seen
_T = special.stdtrit(REPLICATES - 1, 0.975)

Estimate = tuple[np.ndarray, np.ndarray]  # a value, and its interval on a last axis of two


def jackknife(statistic: Callable[..., np.ndarray], *means: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A statistic of the pooled means, and its half-width. For a plain mean this is Student's interval."""
    pooled = [mean.mean(axis=-1, keepdims=True) for mean in means]
    without = statistic(
        *((REPLICATES * all_ - own) / (REPLICATES - 1) for all_, own in zip(pooled, means, strict=True))
    )
    return statistic(*pooled)[..., 0], _T * np.sqrt((REPLICATES - 1) * without.var(axis=-1))


def around(value: np.ndarray, half: np.ndarray) -> Estimate:
    return value, np.stack([value - half, value + half], axis=-1)


def mean(means: np.ndarray) -> Estimate:
    return around(*jackknife(lambda x: x, means))


def exact_binomial(events: np.ndarray, trials: int) -> np.ndarray:
    """Clopper and Pearson's interval."""
    low = np.where(events > 0, special.betaincinv(events, trials - events + 1, 0.025), 0)
    high = np.where(events < trials, special.betaincinv(events + 1, trials - events, 0.975), 1)
    return np.stack([low, high], axis=-1)


def few(events: np.ndarray, trials: int) -> np.ndarray:
    return np.minimum(events, trials - events) < FEW_EVENTS


def proportion(counts: np.ndarray, samples: int) -> Estimate:
    """Replicates that all agree prove little, so the interval is never narrower than what they could miss.

    With few events, or few exceptions, their spread says nothing and the exact binomial interval is used.
    """
    events = counts.sum(axis=-1)
    half = np.maximum(_T * counts.std(axis=-1, ddof=1) * np.sqrt(REPLICATES), UNSEEN)
    value, interval = around(events / samples, half / samples)
    rare = few(events, samples)
    distinct, position = np.unique(events[rare].clip(0, samples), return_inverse=True)
    interval[rare] = exact_binomial(distinct, samples)[position]
    return value.clip(0, 1), interval.clip(0, 1)


def variables(name: str, dims: tuple[str, ...], estimate: Estimate, units: str = "1") -> dict[str, Any]:
    """An estimate as the two variables of a dataset, `name` and `name_ci`."""
    attrs = {"units": units}
    return {name: (dims, estimate[0], attrs), f"{name}_ci": ((*dims, "bound"), estimate[1], attrs)}
