"""Finds where the winner changes along one input, by scanning and then zooming in."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from . import order
from .order import ROUNDING
from .problem import Problem
from .sums import FAILED, Sums

_ZOOM = 16  # pieces into which a suspect stretch is cut, round after round
_ROUNDS = 6  # 2048 · 16^6 puts a switch within 1e-10 of the range
_NEAR_MISSES = 8  # followed in each round
MOST_SWITCHES = 1000


@dataclass(frozen=True)
class Switches:
    """For each input, with the others nominal: rows of value, winner below and winner above."""

    problem: Problem
    scans: list[
        tuple[str, np.ndarray, bool]
    ]  # an input, its values to start from, and whether they are choices

    def __call__(self, unit: int, _: int) -> Sums:
        problem, (name, values, categorical) = self.problem, self.scans[unit]
        nominal, plan = problem.evaluate(problem.nominal_draw()), problem.plan([name])

        failed = np.zeros(len(problem.options))

        def costs_at(values: np.ndarray) -> np.ndarray:
            updated = problem.update(nominal, {name: values}, plan)
            failed[:] += problem.count_failures(updated, values.shape)
            return problem.costs(updated, values.shape)

        if categorical:
            return {name: order.winner(costs_at(values)), FAILED: failed}
        costs = costs_at(values)
        for _ in range(_ROUNDS):
            if not len(stretches := _suspects(costs)[: 2 * MOST_SWITCHES]):
                break
            finer = np.linspace(values[stretches], values[stretches + 1], _ZOOM + 1)[1:-1].ravel()
            values, first = np.unique(np.concatenate([values, finer]), return_index=True)
            costs = np.concatenate([costs, costs_at(finer)], axis=1)[:, first]
        winners = _without_touches(tied := _tied_for_best(costs))
        at = np.flatnonzero(winners[1:] != winners[:-1])
        throughout = np.logical_and.reduceat(tied, np.r_[0, at + 1], axis=1).T  # (stretch, option)
        return {
            name: np.column_stack([(values[at] + values[at + 1]) / 2, winners[at], winners[at + 1]]),
            f"{name} ties": throughout,
            FAILED: failed,
        }


def _tied_for_best(costs: np.ndarray) -> np.ndarray:
    """Costs that differ only by rounding are equal. A last row stands for "none is feasible"."""
    best = costs.min(axis=0)
    return np.vstack([(costs <= best + ROUNDING * np.abs(best)) & (best < np.inf), best == np.inf])


def _without_touches(tied: np.ndarray) -> np.ndarray:
    """The winners, less any that only ties on the way, as where two options touch or three meet."""
    winners = tied.argmax(axis=0)
    for start, stop in pairwise(np.flatnonzero(np.diff(winners)) + 1):
        if tied[winners[start - 1], start:stop].all():
            winners[start:stop] = winners[start - 1]
    return winners


def _suspects(costs: np.ndarray) -> np.ndarray:
    """The stretches in which the winner changes, and those around the runner-up's nearest approaches."""
    winners = _tied_for_best(costs).argmax(axis=0)
    changes = np.flatnonzero(winners[1:] != winners[:-1])
    if len(costs) == 1:
        return changes
    gaps = costs - costs.min(axis=0)
    middle = gaps[:, 1:-1]
    drop = np.maximum(gaps[:, :-2], gaps[:, 2:]) - middle
    # A dip can hide a crossing only if it is steep for its distance from the winner.
    dips = (middle < gaps[:, :-2]) & (middle <= gaps[:, 2:]) & (middle > 0) & (middle < _ZOOM * drop)
    _, at = np.nonzero(dips)
    at = at[np.argsort(middle[dips], kind="stable")[:_NEAR_MISSES]]
    return np.unique(np.concatenate([changes, at, at + 1]))
