"""Morris screening through SALib, on the quantiles of each factor."""

import warnings

import numpy as np
import xarray as xr

from ..engine import order
from ..engine.problem import Problem
from ..engine.sweep import Rows
from . import intervals
from .context import Context, Nodes, text
from .salib_sobol import salib_problem, salib_seed

_MOST_NUMBERS = 2**22


def _levels(problem: Problem) -> int:
    """An even number, large enough for the grid to visit the least likely choice."""
    rarest = min(d.rarest for d in problem.distributions.values())
    return 2 * int(np.clip(np.ceil(0.5 / rarest - 1e-9), 4, 256))


def analyse(context: Context) -> Nodes:
    return {"morris": _screening(context)} if context.problem.factors else {}


def _screening(context: Context) -> xr.Dataset:
    from SALib.sample import morris as sampler

    problem, seed = context.problem, salib_seed(context.seed)
    factors, options, levels = len(problem.factors), len(problem.options), _levels(problem)
    room = _MOST_NUMBERS // ((factors + 1) * max(len(problem.uncertain), options))
    trajectories = int(np.clip(context.samples // 64, 64, 256).clip(None, max(room, 16)))
    grid = sampler.sample(salib_problem(problem), trajectories, num_levels=levels, seed=seed)
    # SALib's grid runs from 0 to 1, where an unbounded input is infinite, so level k goes to (k + ½)/levels.
    costs = Rows(problem, (np.rint(grid.T * (levels - 1)) + 0.5) / levels).run(
        context.workers, "Morris", context.pilot
    )

    paths = grid.reshape(trajectories, -1, grid.shape[1])
    moved = paths[:, 1:] != paths[:, :-1]
    first_members = [problem.dimension[factor.members[0]] for factor in problem.factors]
    # Unless the draws have ties too, one on the grid is a mere crossing, and counts as no outcome of its own.
    tied = (order.outcome(context.sampled.kept, problem.floor) > options).any()
    winners = (order.outcome if tied else order.winner)(costs, problem.floor).reshape(trajectories, -1)
    flips = (moved[..., first_members] & (winners[:, 1:] != winners[:, :-1])[..., None]).sum(axis=(0, 1))

    notes, effects = [], np.full((3, options, factors), np.nan)
    for option, output in enumerate(costs):
        if not np.isfinite(output).all():
            notes.append("it is infeasible in some draws")
        elif np.ptp(output) <= order.slack(output[0], problem.floor):
            notes.append("it does not vary on Morris's grid")
        else:
            notes.append("")
            effects[:, option] = _effects(problem, grid, output, levels, seed)[:, :factors]
    mu_star, half, sigma = effects * (levels / (levels - 1))  # per unit of quantile, not of SALib's grid
    value, interval = intervals.around(mu_star, half)
    unit, dims = context.study.unit, ("option", "factor")
    return xr.Dataset(
        {
            **intervals.variables("mu_star", dims, (value, interval.clip(0)), unit),
            "sigma": (dims, sigma, {"units": unit}),
            **intervals.variables(
                "flip", ("factor",), (flips / trajectories, intervals.exact_binomial(flips, trajectories))
            ),
            "note": (("option",), text(notes)),
        },
        context.options | context.factors | intervals.BOUND,
        {"trajectories": trajectories, "levels": levels},
    )


def _effects(problem: Problem, grid: np.ndarray, output: np.ndarray, levels: int, seed: int) -> np.ndarray:
    """μ*, its half-width and σ. A group has no σ, since its members step in different directions."""
    from SALib.analyze import morris as analyser

    with warnings.catch_warnings(action="ignore"):
        found = analyser.analyze(salib_problem(problem), grid, output, num_levels=levels, seed=seed)
    return np.array(
        [np.ma.filled(found[key], np.nan) for key in ("mu_star", "mu_star_conf", "sigma")], dtype=float
    )
