"""The vocabulary in which a model declares its inputs and wires its equations together."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from math import inf
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = float | NDArray[np.floating[Any]]
Parts: TypeAlias = dict[str, Array]
Basis: TypeAlias = Literal["published", "derived", "assumed"]

OTHER = "other"  # the key of a default for any contaminant that has none of its own
TREATMENT_STEP = "treatment step"  # media, reagents and energy; no vessels, buildings or labour
WHOLE_PLANT = "whole plant"


@dataclass(frozen=True)
class Range:
    """An interval of values, in the unit of the input that it bounds."""

    low: float = -inf
    high: float = inf
    open_low: bool = False
    open_high: bool = False

    def holds(self, value: Any) -> Any:
        above = value > self.low if self.open_low else value >= self.low
        return above & (value < self.high if self.open_high else value <= self.high)

    def __str__(self) -> str:
        ends = []
        if self.low > -inf:
            ends.append(f"{'above' if self.open_low else 'at least'} {self.low:g}")
        if self.high < inf:
            ends.append(f"{'below' if self.open_high else 'at most'} {self.high:g}")
        return " and ".join(ends) or "any value"


ANY = Range()
POSITIVE = Range(0, open_low=True)
NON_NEGATIVE = Range(0)
SHARE = Range(0, 1)
OPEN_SHARE = Range(0, 1, open_low=True, open_high=True)


@dataclass(frozen=True)
class Default:
    """A value in the study grammar, such as "uniform(5, 25) mg/L", and where it comes from."""

    value: str
    basis: Basis
    source: str


@dataclass(frozen=True)
class Input:
    """One input of a model.

    `unit` is what the equations take: "" for a plain number, "fraction" for what users write in
    percent, and None for a magnitude as written. A study that reaches beyond `possible` is refused;
    draws beyond `valid`, the range that the source covers, are counted and reported.
    """

    meaning: str
    unit: str | None
    default: Default | Mapping[str, Default] | None = None  # one for all, or one a contaminant
    possible: Range = NON_NEGATIVE
    valid: Range | None = None
    choices: tuple[str, ...] = ()  # the words that a categorical input takes

    def default_for(self, contaminant: str | None) -> Default | None:
        if isinstance(self.default, Mapping):
            return self.default.get(contaminant or OTHER, self.default.get(OTHER))
        return self.default


@dataclass(frozen=True)
class Table:
    """Inputs that belong together, and so are drawn together as one named row."""

    choice: str  # the input that picks the row
    file: str  # the input that names a user's own table
    columns: Mapping[str, str]  # input -> its heading in such a file
    rows: Mapping[str, Mapping[str, tuple[float, ...]]]  # contaminant -> row name -> values
    sources: Mapping[str, str]  # contaminant -> where its rows are published


@dataclass(frozen=True)
class Step:
    """An intermediate quantity. One with a `unit` is reported as the option's sizing."""

    function: Callable[..., Any]
    unit: str | None = None


@dataclass(frozen=True)
class Model:
    """A technology.

    The arguments of every function here are filled by name, from `inputs` or from `steps`. The engine
    recomputes a step only when something that it reads has changed, and shares it between options.
    """

    name: str
    title: str
    inputs: Mapping[str, Input]
    criteria: Mapping[str, Callable[..., Any]]  # "cost" or an impact -> its named parts
    steps: Mapping[str, Step] = field(default_factory=dict)
    currency: str | None = None  # of its cost; None is the study's
    boundary: str = "not stated"
    treats: str | None = None  # what it removes; None suits any water
    source: str = ""
    prices: str = ""  # the years of its default prices
    table: Table | None = None
    renews: tuple[str, str] | None = None  # an input that is a life, and the only price that it renews
    units: Mapping[str, str] = field(default_factory=dict)  # of each criterion other than cost


@cache
def arguments(function: Callable[..., Any]) -> tuple[str, ...]:
    """The names by which a step or a criterion is filled."""
    return tuple(inspect.signature(function).parameters)
