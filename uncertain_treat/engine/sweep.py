"""Costs at chosen values of some inputs, against the same draws of all the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import order
from .design import Design, Travels
from .problem import Plan, Problem, Values
from .stream import BLOCK, Pilot
from .sums import FAILED, Sums, count, joined, power_of_two_below
from .workers import Workers


@dataclass(frozen=True)
class Sweep(Travels):
    """P(best) at each point of `pinned`; or, with no design, the costs there with all else nominal."""

    problem: Problem
    pinned: Values  # arrays of one length
    design: Design | None = None

    @property
    def draws(self) -> int:
        return self.design.cell if self.design else 1

    @cached_property
    def _background(self) -> Values:
        problem = self.problem
        return problem.evaluate(
            problem.draw(self.design.cells(0, 1)) if self.design else problem.nominal_draw()
        )

    @cached_property
    def _plan(self) -> Plan:
        return self.problem.plan(map(str, self.pinned))

    def over(self, pinned: Values) -> "Sweep":
        """Other points against the same draws, which are priced only once."""
        other = Sweep(self.problem, pinned, self.design)
        vars(other)["_background"] = self._background
        return other

    def __call__(self, start: int, stop: int) -> Sums:
        # Points run down and draws across, so a step that reads only one kind stays that small.
        pinned = {name: values[start:stop, None] for name, values in self.pinned.items()}
        values, shape = self.problem.update(self._background, pinned, self._plan), (stop - start, self.draws)
        costs = self.problem.costs(values, shape)
        piece = count(order.shares(costs, self.problem.floor)) / self.draws if self.design else costs[..., 0]
        return {f"piece {start}": piece, FAILED: self.problem.count_failures(values, shape)}

    def run(self, workers: Workers, label: str, pilot: Pilot) -> np.ndarray:
        """Shape (option, point)."""
        points = len(next(iter(self.pinned.values())))
        seconds = pilot.seconds * self.draws * len(self._plan.options)
        chunk = power_of_two_below(BLOCK / self.draws)
        return joined(workers.total(label, self, 0, points, chunk, seconds), "piece")


def background_design(problem: Problem, seed: int, samples: int) -> Design:
    """The draws that every cell of a map and every point of a curve share: a sixteenth of the samples.

    They give no intervals, so they are one replicate, which is more even than sixteen short ones.
    """
    points = int(np.clip(samples // 16, min(samples, 256), 2048))
    return Design.scrambled(len(problem.uncertain), points, points, (seed, 1))


@dataclass(frozen=True)
class Rows:
    """The costs at given points of the unit cube, for the samplers that bring their own."""

    problem: Problem
    points: np.ndarray  # (dimension, row)

    def __call__(self, start: int, stop: int) -> Sums:
        values = self.problem.evaluate(self.problem.draw(self.points[:, start:stop]))
        shape = (stop - start,)
        return {
            f"piece {start}": self.problem.costs(values, shape),
            FAILED: self.problem.count_failures(values, shape),
        }

    def run(self, workers: Workers, label: str, pilot: Pilot) -> np.ndarray:
        """Shape (option, row). The points go out in parts, since each task carries all of its part."""
        part = max(2**19 // len(self.points), 1024)
        seconds = pilot.seconds * len(self.problem.options)
        parts = (
            Rows(self.problem, self.points[:, i : i + part]) for i in range(0, self.points.shape[1], part)
        )
        sums = (
            workers.total(f"{label}#{i}", rows, 0, rows.points.shape[1], 4096, seconds)
            for i, rows in enumerate(parts)
        )
        return np.concatenate([joined(piece, "piece") for piece in sums], axis=1)
