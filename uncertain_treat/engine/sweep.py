"""Costs at chosen values of some inputs, against the same draws of all the others."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from . import order
from .design import Design, Travels
from .problem import Plan, Problem, Values
from .stream import Pilot, block_size
from .sums import FAILED, Sums, count, joined
from .workers import Workers


@dataclass(frozen=True)
class Sweep(Travels):
    """P(best) on the grid of `pinned`; or, with no design, the costs there with all else nominal.

    Each input has an axis of its own, and the draws the last. So a step that does not read them all stays
    small, the more so the squarer a tile of the grid is.
    """

    problem: Problem
    pinned: Values  # the values of one input, or of two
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

    @cached_property
    def _tiles(self) -> list[tuple[np.ndarray, ...]]:
        """For each, its positions along every axis, in shapes that broadcast."""
        room, stretches = max(block_size(self.problem) // self.draws, 1), {}
        for done, name in enumerate(sorted(self.pinned, key=lambda name: len(self.pinned[name]))):
            points, most = len(self.pinned[name]), int(room ** (1 / (len(self.pinned) - done)))
            stretches[name] = np.array_split(np.arange(points), -(-points // most))
            room //= len(stretches[name][0])
        return [np.ix_(*tile) for tile in product(*(stretches[name] for name in self.pinned))]

    def over(self, pinned: Values) -> "Sweep":
        """Other points against the same draws, which are priced only once."""
        other = Sweep(self.problem, pinned, self.design)
        vars(other)["_background"] = self._background
        return other

    def __call__(self, unit: int, _: int) -> Sums:
        tile = self._tiles[unit]
        pinned = {name: self.pinned[name][at, None] for name, at in zip(self.pinned, tile, strict=True)}
        values = self.problem.update(self._background, pinned, self._plan)
        shape = (*(at.size for at in tile), self.draws)
        costs = self.problem.costs(values, shape)
        piece = count(order.shares(costs, self.problem.floor)) / self.draws if self.design else costs[..., 0]
        return {f"tile {unit}": piece, FAILED: self.problem.count_failures(values, shape)}

    def run(self, workers: Workers, label: str, pilot: Pilot) -> np.ndarray:
        """An axis for the options, and then one for each input."""
        grid = np.empty((len(self.problem.options), *map(len, self.pinned.values())))
        seconds = pilot.seconds * self.draws * len(self._plan.options) * grid[0].size / len(self._tiles)
        found = workers.total(label, self, 0, len(self._tiles), 1, seconds)
        for unit, tile in enumerate(self._tiles):
            for of_option, piece in zip(grid, found[f"tile {unit}"], strict=True):
                of_option[tile] = piece
        return grid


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
