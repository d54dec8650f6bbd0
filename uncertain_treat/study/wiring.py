"""Joins a model's functions to its bound inputs, by the names of their arguments."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..models.site import STEPS
from ..spec import Model, Parts, Step, arguments
from .resolved import Binding, Formula, Size, Source


def steps_of(model: Model) -> dict[str, Step]:
    return STEPS | dict(model.steps)


def inputs_read(steps: Mapping[str, Step], roots: Iterable[Callable[..., Any]]) -> set[str]:
    """The inputs behind some functions."""
    found = set()
    for name in {name for function in roots for name in arguments(function)}:
        found |= inputs_read(steps, [steps[name].function]) if name in steps else {name}
    return found


@dataclass
class Wiring:
    """An argument's name is that of a step, or else of an input."""

    steps: Mapping[str, Step]
    bindings: Mapping[str, Binding]
    _wired: dict[str, Formula] = field(default_factory=dict)

    def source(self, name: str) -> Source:
        if name not in self.steps:
            return self.bindings[name]
        if name not in self._wired:
            self._wired[name] = self.formula(self.steps[name].function)
        return self._wired[name]

    def formula(self, function: Callable[..., Any]) -> Formula:
        return Formula(function, {name: self.source(name) for name in arguments(function)})

    def sizes(self) -> tuple[Size, ...]:
        units = {name: step.unit for name, step in self.steps.items()}
        return tuple(Size(name, unit, self.source(name)) for name, unit in units.items() if unit is not None)


@dataclass(frozen=True)
class _Exchange:
    rate: float

    def __call__(self, parts: Parts) -> Parts:
        return {name: part * self.rate for name, part in parts.items()}


def exchanged(parts: Formula, rate: float) -> Formula:
    return parts if rate == 1 else Formula(_Exchange(rate), {"parts": parts})
