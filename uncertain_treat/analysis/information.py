"""What would it be worth to know a factor before choosing?

For each of many values of the factor, two independent sets of draws of the other factors give each
option's conditional mean. One set makes the choice and the other prices it. Choosing and pricing on
the same draws would take noise for knowledge, and make every factor look worth measuring.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from ..engine.design import REPLICATES, Design
from ..engine.problem import Problem, Values
from ..engine.stream import power_of_two_below
from ..engine.sums import Sums
from . import intervals, ranking
from .context import Context
from .sampling import Sampled
from .sobol import ROUNDING

_POINTS = 4  # values of the factor, in each replicate, that make one unit of work
_WITNESSES = 64  # for each option
_MOST_SAMPLES = 2**18  # beyond this, the nested design stops growing


@dataclass(frozen=True)
class _Gains:
    """Arrays here have the axes (option,) replicate, set, value of the factor (, draw of the others)."""

    problem: Problem
    outer: Design
    inner: Design
    means: np.ndarray  # (option, replicate), from the main pass
    witnesses: Values  # draws at which options are infeasible
    choice: int  # the option that is chosen without the knowledge

    @cached_property
    def _background(self) -> tuple[Values, np.ndarray]:
        problem, points = self.problem, self.inner.cells(0, REPLICATES)
        sets = [problem.draw(points, offset) for offset in (0, len(problem.uncertain))]
        drawn = {
            name: np.stack([s[name].reshape(REPLICATES, 1, -1) for s in sets], axis=1) for name in sets[0]
        }
        values = problem.evaluate(drawn)
        return values, problem.costs(values, (REPLICATES, 2, 1, self.inner.cell)).mean(axis=-1)

    @cached_property
    def _at_witnesses(self) -> Values:
        return self.problem.evaluate(self.witnesses)

    def _made_safe(self, option: int, factor: int, pinned: Values) -> Any:
        """Whether knowing the factor cures the draws at which the option is known to be infeasible.

        A rare infeasibility can slip through the sets of draws, and would make any factor look a cure.
        """
        problem = self.problem
        if not self.witnesses or np.isfinite(problem.cost(self._at_witnesses, option)).all():
            return False
        after = problem.cost(problem.update(self._at_witnesses, pinned, problem.plans[factor]), option)
        return np.isfinite(after).all(axis=-1)

    def __call__(self, unit: int, _: int) -> Sums:
        problem, (background, unconditional) = self.problem, self._background
        run, i = divmod(unit, len(problem.factors))
        points = self.outer.cells(run * REPLICATES, (run + 1) * REPLICATES)
        known = problem.draw_factor(problem.factors[i], points)
        pinned = {name: values.reshape(REPLICATES, 1, _POINTS, 1) for name, values in known.items()}
        values = problem.update(background, pinned, problem.plans[i])

        # An option that does not read the factor keeps its mean.
        pooled = self.means.mean(axis=1, keepdims=True)
        for_choosing, for_pricing = (
            np.tile(m[:, :, None, None], (1, REPLICATES // m.shape[1], 2, _POINTS))
            for m in (pooled, self.means)
        )
        for option in problem.plans[i].options:
            conditional = np.broadcast_to(
                problem.cost(values, option).mean(axis=-1), (REPLICATES, 2, _POINTS)
            )
            if not np.isfinite(conditional).all() or not np.isfinite(pooled[option, 0]):
                feasible = np.isfinite(conditional).all(axis=1, keepdims=True)
                feasible &= np.isfinite(pooled[option, 0]) or self._made_safe(option, i, pinned)
                for_choosing[option] = for_pricing[option] = np.where(feasible, conditional, np.inf)
                continue
            weight = _control_weight(conditional, unconditional[option])
            for estimate in (for_choosing, for_pricing):
                estimate[option] = (
                    conditional + weight * (estimate[option] - unconditional[option])
                    if weight
                    else conditional
                )
        sums = np.zeros((3, len(problem.factors), REPLICATES))
        crossed = self._gain(for_choosing[:, :, ::-1], for_pricing)
        together = self._gain(
            for_choosing.mean(axis=2, keepdims=True), for_pricing.mean(axis=2, keepdims=True)
        )
        sums[:, i] = [gain.mean(axis=1).sum(axis=-1) for gain in (crossed, together, crossed != 0)]
        return {"gains": sums}

    def _gain(self, for_choosing: np.ndarray, for_pricing: np.ndarray) -> np.ndarray:
        kept = for_choosing[self.choice]
        changes = for_choosing.min(axis=0) < kept - ROUNDING * np.abs(kept)
        price = np.take_along_axis(for_pricing, for_choosing.argmin(axis=0)[None], axis=0)[0]
        return np.where(changes, for_pricing[self.choice] - price, 0.0)


def _control_weight(conditional: np.ndarray, unconditional: np.ndarray) -> float:
    """How far a set's error in the overall mean, which is known, carries into its conditional means.

    This is 1 for an inert factor, whose conditional means then equal the overall mean exactly.
    """
    own, control = (np.diff(means.mean(axis=-1), axis=1) for means in (conditional, unconditional))
    weight = (own * control).sum() / (control * control).sum()
    return float(weight.clip(0, 2)) if np.isfinite(weight) else 0.0


def _witnesses(context: Context, kept: np.ndarray) -> Values:
    """Some of the kept draws at which each option is infeasible."""
    options, cell = len(kept), context.design.cell
    in_order = kept.reshape(options, REPLICATES, -1, cell).swapaxes(1, 2).reshape(options, -1)
    rows = np.unique(np.concatenate([np.flatnonzero(costs == np.inf)[:_WITNESSES] for costs in in_order]))
    if not rows.size:
        return {}
    problem, points = context.problem, context.design.cells(0, in_order.shape[1] // cell)
    return {
        name: x[rows] for factor in problem.factors for name, x in problem.draw_factor(factor, points).items()
    }


def analyse(context: Context, sampled: Sampled) -> xr.Dataset:
    problem, samples, unit, sums = context.problem, context.samples, context.study.unit, sampled.sums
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
        outer = max(power_of_two_below(size**0.5 / 2), _POINTS)
        inner, dimensions = max(size // 2 // outer, 4), len(problem.uncertain)
        work = _Gains(
            problem,
            Design.scrambled(dimensions, outer, _POINTS, (context.seed, 2)),
            Design.scrambled(2 * dimensions, inner, inner, (context.seed, 3)),
            ranking.expectation(sums, "cost", samples),
            _witnesses(context, sampled.kept),
            choice,
        )
        readers = np.mean([len(plan.options) for plan in problem.plans])
        seconds = context.pilot.seconds * readers * REPLICATES * 2 * _POINTS * inner
        total = context.workers.total("Value of information", work, 0, factors * outer // _POINTS, 1, seconds)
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
