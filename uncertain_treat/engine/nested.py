"""What knowing a factor saves, by nested sampling.

For each of many values of the factor, two independent sets of draws of the other factors give each
option's conditional mean. One set makes the choice and the other prices it. Choosing and pricing on
the same draws would take noise for knowledge, and make every factor look worth measuring.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .design import REPLICATES, Design, Travels
from .order import ROUNDING
from .problem import Problem, Values
from .sums import Sums

POINTS = 4  # values of the factor, in each replicate, that make one unit of work


@dataclass(frozen=True)
class Gains(Travels):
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
        pinned = {name: values.reshape(REPLICATES, 1, POINTS, 1) for name, values in known.items()}
        values = problem.update(background, pinned, problem.plans[i])

        # An option that does not read the factor keeps its mean.
        pooled = self.means.mean(axis=1, keepdims=True)
        for_choosing, for_pricing = (
            np.tile(m[:, :, None, None], (1, REPLICATES // m.shape[1], 2, POINTS))
            for m in (pooled, self.means)
        )
        for option in problem.plans[i].options:
            conditional = np.broadcast_to(problem.cost(values, option).mean(axis=-1), (REPLICATES, 2, POINTS))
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
