"""What every analysis of one run shares."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ..engine.design import Design
from ..engine.problem import Problem
from ..engine.stream import Pilot
from ..engine.workers import Workers
from ..study.parts import Resolved

NOBODY = "(none feasible)"


@dataclass
class Context:
    study: Resolved
    problem: Problem
    workers: Workers
    design: Design
    pilot: Pilot
    seed: int
    samples: int
    warnings: list[str] = field(default_factory=list)

    @property
    def options(self) -> dict[str, np.ndarray]:
        return {"option": text(self.problem.options)}

    @property
    def factors(self) -> dict[str, np.ndarray]:
        return {"factor": text(factor.name for factor in self.problem.factors)}

    def winner_name(self, option: int) -> str:
        return [*self.problem.options, NOBODY][option]


def text(items: Iterable[str]) -> np.ndarray:
    """Strings as an array, which is still text when it is empty."""
    return np.array([str(item) for item in items], dtype=str)
