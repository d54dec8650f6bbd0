"""The sums behind flips and Sobol indices: what changes when one factor alone is redrawn.

A and B are two sets of draws, and AB_i is A with factor i from B. AB_i is never built: only the steps
that read factor i are run again.
"""

from dataclasses import dataclass

import numpy as np

from . import order
from .problem import Problem, Values
from .sums import Block, Sums


@dataclass(frozen=True)
class Outputs:
    """What is analysed: each option's cost, and the log ratio of two, each about a rough centre."""

    centres: np.ndarray  # (option,)
    leaders: tuple[int, int] | None
    ratio_centre: float = 0.0


def pairs(problem: Problem) -> tuple[list[int], list[int]]:
    """The (options, factors) in which the option reads the factor, in the order of their sums."""
    both = [(option, factor) for factor, plan in enumerate(problem.plans) for option in plan.options]
    return [option for option, _ in both], [factor for _, factor in both]


class _Order:
    """The order of the options in A, and how it changes when some costs do."""

    def __init__(self, costs: np.ndarray) -> None:
        self.costs = costs
        self.winner = order.winner(costs)
        self._positions = np.array([order.position(costs, option, cost) for option, cost in enumerate(costs)])
        self._numbered = (
            self._positions.astype(np.uint16) << 8 | np.arange(len(costs), dtype=np.uint16)[:, None]
        )
        self._all_feasible = bool(costs.max() < np.inf)
        self._best_of_rest: dict[tuple[int, ...], np.ndarray] = {}

    def _rest(self, changed: tuple[int, ...]) -> np.ndarray:
        """The winner among the options that keep their costs."""
        if changed not in self._best_of_rest:
            rest = [option for option in range(len(self.costs)) if option not in changed]
            self._best_of_rest[changed] = self._numbered[rest].min(axis=0).astype(np.uint8)
        return self._best_of_rest[changed]

    def change(self, new: dict[int, np.ndarray], winner: np.ndarray, reordered: np.ndarray) -> None:
        """Write the new winner, and whether the order differs. It does only if a changed option moves."""
        costs = self.costs
        outright = len(new) == len(costs) or not self._all_feasible
        if outright or len(new) > 1:
            costs = np.array([new.get(option, cost) for option, cost in enumerate(costs)])
        winner[:] = order.winner(costs) if outright else self._rest(tuple(new))
        for option, cost in new.items():
            position = order.position(costs, option, cost)
            reordered |= position != self._positions[option]
            if not outright:  # bytes wrap around, so this sets the winner without a branch
                winner += (position == 0).view(np.uint8) * (option - winner)


def redraw_sums(
    problem: Problem, block: Block, outputs: Outputs, a: Values, costs_a: np.ndarray, drawn_b: Values
) -> Sums:
    """Saltelli's (2010) products for S1 and Jansen's squares for ST. The last axis is the cell."""
    costs_b = problem.costs(problem.evaluate(drawn_b), (block.size,))
    in_a, winner_b = _Order(costs_a), order.winner(costs_b)
    centred_a, centred_b = costs_a - outputs.centres[:, None], costs_b - outputs.centres[:, None]
    sums = _moments("cost", block, centred_a, centred_b)
    factors, cells = len(problem.factors), block.stop - block.start
    if outputs.leaders:
        one, other = outputs.leaders
        ratio_a, ratio_b = (np.log(costs[one] / costs[other]) for costs in (costs_a, costs_b))
        ratio_b -= outputs.ratio_centre
        sums |= _moments("ratio", block, ratio_a - outputs.ratio_centre, ratio_b)
        sums["ratio effects"] = np.zeros((factors, 2, cells))

    winners = np.empty((factors, block.size), np.uint8)
    reordered = np.zeros((factors, block.size), bool)
    effects = []
    for i, (factor, plan) in enumerate(zip(problem.factors, problem.plans, strict=True)):
        ab = problem.update(a, {name: drawn_b[name] for name in factor.members}, plan)
        new = {option: problem.cost(ab, option) for option in plan.options}
        in_a.change(new, winners[i], reordered[i])
        effects += [
            _effects(block, cost - costs_a[option], centred_b[option]) for option, cost in new.items()
        ]
        if outputs.leaders and (one in new or other in new):
            ratio = np.log(new.get(one, costs_a[one]) / new.get(other, costs_a[other]))
            sums["ratio effects"][i] = _effects(block, ratio - ratio_a, ratio_b)
    return sums | {
        "cost effects": np.array(effects).reshape(len(effects), 2, cells),
        "winners": block.sum(in_a.winner == np.arange(len(costs_a) + 1, dtype=np.uint8)[:, None]),
        "flips": block.sum_by_level(winners != in_a.winner),
        "rank flips": block.sum(reordered),
        "agreement": block.sum(winners == winner_b) - block.sum(in_a.winner == winner_b),
    }


def _moments(name: str, block: Block, a: np.ndarray, b: np.ndarray) -> Sums:
    return {
        f"{name} sum": block.total(a) + block.total(b),
        f"{name} squares": block.dot(a, a) + block.dot(b, b),
    }


def _effects(block: Block, change: np.ndarray, centred_b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return block.dot(change, centred_b), block.dot(change, change)
