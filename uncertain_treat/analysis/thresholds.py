"""At what value of a factor does the winner change, and how does P(best) move along it?"""

from dataclasses import dataclass
from itertools import compress, pairwise

import numpy as np
import xarray as xr

from ..engine import order
from ..engine.problem import Problem
from ..engine.sums import FAILED, Sums
from ..engine.sweep import Sweep, background_design
from .axes import Scale
from .context import Context, text
from .sobol import ROUNDING

_SCAN = 2049
_ZOOM = 16  # pieces into which a suspect stretch is cut, round after round
_ROUNDS = 6  # 2048 · 16^6 puts a switch within 1e-10 of the range
_NEAR_MISSES = 8  # followed in each round
_MOST_SWITCHES = 1000
_CURVE = 33


@dataclass(frozen=True)
class _Switches:
    """For each input, with the others nominal: rows of value, winner below and winner above."""

    problem: Problem
    scales: list[Scale]

    def __call__(self, unit: int, _: int) -> Sums:
        problem, scale = self.problem, self.scales[unit]
        name = scale.variable.name
        nominal, plan = problem.evaluate(problem.nominal_draw()), problem.plan([name])

        failed = np.zeros(len(problem.options))

        def costs_at(values: np.ndarray) -> np.ndarray:
            updated = problem.update(nominal, {name: values}, plan)
            failed[:] += problem.count_failures(updated, values.shape)
            return problem.costs(updated, values.shape)

        if scale.choices is not None:
            return {name: order.winner(costs_at(scale.choices)), FAILED: failed}
        by_quantile = scale.variable.distribution.ppf((np.arange(512) + 0.5) / 512)
        scans = [scale.grid(_SCAN), np.linspace(scale.low, scale.high, _SCAN), by_quantile]
        values = np.unique(scale.inside(np.concatenate(scans)))
        costs = costs_at(values)
        for _ in range(_ROUNDS):
            if not len(stretches := _suspects(costs)[: 2 * _MOST_SWITCHES]):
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


def analyse(context: Context) -> xr.Dataset:
    problem, study, workers = context.problem, context.study, context.workers
    factor_of = {member: factor for factor in problem.factors for member in factor.members}
    scales = [Scale.of(study, name) for name in problem.uncertain]
    seconds = context.pilot.seconds * 3 * _SCAN
    found = workers.total("Switches", _Switches(problem, scales), 0, len(scales), 1, seconds)
    design = background_design(problem, context.seed, context.samples)

    switches, choices, curves = [], [], []
    for scale in scales:
        name, grid = scale.variable.name, scale.grid(_CURVE)
        p_best = (
            Sweep(problem, {name: scale.inside(grid)}, design)
            .run(workers, f"P(best) along {name}", context.pilot)
            .T
        )
        if factor_of[name].rank_correlation:  # setting one member is not the same as learning it
            p_best = p_best * np.nan
        if scale.choices is not None:
            rows = zip(scale.choices, found[name], p_best, strict=True)
            choices += [(name, scale.variable.label(c), context.winner_name(w), p) for c, w, p in rows]
            continue
        curves.append((name, scale.log, grid, p_best))
        if len(found[name]) > _MOST_SWITCHES:
            context.warnings.append(
                f"The winner changes over {_MOST_SWITCHES} times along {name}; only the first are listed."
            )
        ties = [
            ", ".join(compress(problem.options, row)) * bool(row.sum() > 1) for row in found[f"{name} ties"]
        ]
        switches += [
            (name, x, context.winner_name(int(a)), context.winner_name(int(b)), *ties[i : i + 2])
            for i, (x, a, b) in enumerate(found[name][:_MOST_SWITCHES])
        ]

    def column(rows: list, position: int, *shape: int) -> np.ndarray:
        return np.array([row[position] for row in rows], dtype=float).reshape(len(rows), *shape)

    options = len(problem.options)
    return xr.Dataset(
        {
            "switch_input": ("switch", text(row[0] for row in switches)),
            "switch_value": ("switch", column(switches, 1)),
            "below": ("switch", text(row[2] for row in switches)),
            "above": ("switch", text(row[3] for row in switches)),
            "tie_below": ("switch", text(row[4] for row in switches)),
            "tie_above": ("switch", text(row[5] for row in switches)),
            "choice_input": ("choice", text(row[0] for row in choices)),
            "choice_label": ("choice", text(row[1] for row in choices)),
            "choice_winner": ("choice", text(row[2] for row in choices)),
            "choice_p_best": (("choice", "option"), column(choices, 3, options), {"units": "1"}),
            "curve_log": ("input", column(curves, 1).astype(bool)),
            "curve_value": (("input", "point"), column(curves, 2, _CURVE)),
            "curve_p_best": (
                ("input", "point", "option"),
                column(curves, 3, _CURVE, options),
                {"units": "1"},
            ),
        },
        context.options | {"input": text(row[0] for row in curves)},
        {"draws": design.cell},
    )
