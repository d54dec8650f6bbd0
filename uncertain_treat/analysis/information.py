"""What would it be worth to know a factor before choosing?"""

import numpy as np
import xarray as xr

from ..engine.design import REPLICATES, Design
from ..engine.nested import POINTS, Gains
from ..engine.problem import Values
from ..engine.sums import Sums, joined, power_of_two_below
from . import intervals, ranking
from .context import Context, Nodes

_WITNESSES = 64  # for each option
_MOST_SAMPLES = 2**18  # beyond this, the nested design stops growing


def _witnesses(context: Context, sums: Sums) -> Values:
    """Some of the kept draws at which each option is infeasible."""
    kept = joined(sums, "kept")
    rows = np.unique(np.concatenate([np.flatnonzero(costs == np.inf)[:_WITNESSES] for costs in kept]))
    if not rows.size:
        return {}
    problem, points = context.problem, context.design.cells(0, kept.shape[1] // context.design.cell)
    return {
        name: x[rows] for factor in problem.factors for name, x in problem.draw_factor(factor, points).items()
    }


def analyse(context: Context) -> Nodes:
    return {"information": _worth(context, context.sampled.sums)}


def _worth(context: Context, sums: Sums) -> xr.Dataset:
    problem, samples, unit = context.problem, context.samples, context.study.unit
    choice, factors = ranking.recommended(sums), len(problem.factors)
    evpi, evpi_interval = (part[choice] for part in ranking.regret(sums, samples))
    value, interval, rare = np.zeros(factors), np.zeros((factors, 2)), np.ones(factors, bool)
    note = ""
    if not np.isfinite(evpi):
        evpi, note = np.nan, "every option is infeasible in some draws, so none has a finite mean"
    elif evpi == 0:  # no knowledge of one factor can be worth more than knowledge of all
        interval[:] = evpi_interval
        note = "no draw favours another option" if len(problem.options) > 1 else "there is only one option"
    elif factors:
        # Sixteen times the samples, shared between values of the factor and draws of the others.
        size = min(samples, _MOST_SAMPLES)
        outer = max(power_of_two_below(size**0.5 / 2), POINTS)
        inner, dimensions = max(size // 2 // outer, 4), len(problem.uncertain)
        work = Gains(
            problem,
            Design.scrambled(dimensions, outer, POINTS, (context.seed, 2)),
            Design.scrambled(2 * dimensions, inner, inner, (context.seed, 3)),
            ranking.expectation(sums, "cost", samples),
            _witnesses(context, sums),
            choice,
        )
        readers = np.mean([len(plan.options) for plan in problem.plans])
        seconds = context.pilot.seconds * readers * REPLICATES * 2 * POINTS * inner
        total = context.workers.total("Value of information", work, 0, factors * outer // POINTS, 1, seconds)
        crossed, together, changes = total["gains"] / outer
        (value, lower), (_, upper) = intervals.mean(crossed), intervals.mean(together)
        # Pricing on other draws errs low and pricing on the same errs high, so the interval spans both.
        interval = np.stack([lower[:, 0], np.maximum(lower[:, 1], upper[:, 1])], axis=-1)
        trials = outer * REPLICATES
        rare = changes.mean(axis=-1) * trials < intervals.FEW_EVENTS
        loss = evpi / max(1 - sums["wins"][choice].sum() / samples, 1 / samples)  # when the choice is wrong
        interval[:, 1] += rare * intervals.UNSEEN / trials * loss
        value, interval = value.clip(0, evpi), interval.clip(0, evpi_interval[1])
        interval[:, 0] = np.minimum(interval[:, 0], value)
    if np.isnan(evpi):
        value, interval = value * np.nan, interval * np.nan
    elif not np.isfinite(value).all():
        note = "an option is infeasible too rarely for its risk to be priced"
    return xr.Dataset(
        {
            **intervals.variables("evpi", (), (evpi, evpi_interval), unit),
            **intervals.variables("evppi", ("factor",), (value, interval), unit),
            "few_changes": (("factor",), rare),
        },
        context.factors | intervals.BOUND,
        {"note": note},
    )
