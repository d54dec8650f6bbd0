"""Winners and ranks among costs of shape (option, ...), by whole-row comparisons.

These are several times faster than argmin or argsort along a short axis. Options are numbered in bytes,
and the number of options stands for "none is feasible".
"""

import numpy as np

ROUNDING = 1e-12  # a difference below this share of a cost is rounding noise


def winner(costs: np.ndarray) -> np.ndarray:
    """The cheapest option at each draw; the first listed among equals."""
    count, best = len(costs), costs.min(axis=0)
    priority = np.arange(count, 0, -1, dtype=np.uint8).reshape(-1, *[1] * best.ndim)
    return count - ((costs == best).view(np.uint8) * priority).max(axis=0) * (best < np.inf).view(np.uint8)


def shares(costs: np.ndarray) -> np.ndarray:
    """Each option's share of the win at each draw: booleans, or fractions if there are ties."""
    best = costs.min(axis=0)
    feasible = best < np.inf
    wins = (costs == best) & feasible
    if np.count_nonzero(wins) == np.count_nonzero(feasible):
        return wins
    return wins / np.maximum(tally(wins), 1)


def tally(flags: np.ndarray) -> np.ndarray:
    """How many options are flagged at each draw."""
    return np.add.reduce(flags.view(np.uint8), axis=0, dtype=np.uint8)


def position(costs: np.ndarray, option: int, cost: np.ndarray) -> np.ndarray:
    """Where `option` would stand in the order at `cost`: 0 is first, and equals keep their listed order."""
    ahead = np.empty((len(costs) - 1, costs.shape[1]), bool)
    np.less_equal(costs[:option], cost, out=ahead[:option])
    np.less(costs[option + 1 :], cost, out=ahead[option:])
    return tally(ahead)
