"""How a model wires its equations together."""

import inspect
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .inputs import Index, Input, Table

Array: TypeAlias = float | NDArray[np.floating[Any]]
Parts: TypeAlias = dict[str, Array]
TREATMENT_STEP = "treatment step"  # media, reagents and energy; no vessels, buildings or labour
WHOLE_PLANT = "whole plant"


@dataclass(frozen=True)
class Step:
    """An intermediate quantity. One with a `unit` is reported as the option's sizing.

    With several subjects, a step that reads what differs between them is worked out for each, and `combine`
    makes one figure of those: the "largest", their "sum", or for subjects "competing" for one sorbent a
    figure between the two.
    """

    function: Callable[..., Any]
    unit: str | None = None
    combine: Literal["largest", "sum", "competing"] | None = None
    built: bool = False  # whether it keeps its size from the start while the feed declines


@dataclass(frozen=True)
class Limit:
    """Where a technology cannot reach a subject's target, whatever its size."""

    reached: Callable[..., Any]
    reason: str
    unchecked: str = ""  # what to say where an optional input that it needs is lacking


@dataclass(frozen=True)
class Model:
    """A technology.

    The arguments of every function here are filled by name, from `inputs` or from `steps`. A name that
    is both is the step, unless the study gives the input. The engine recomputes a step only when something
    that it reads has changed, and shares it between options.
    """

    name: str
    title: str
    inputs: Mapping[str, Input]
    criteria: Mapping[str, Callable[..., Any]]  # "cost" or an impact -> its named parts
    steps: Mapping[str, Step] = field(default_factory=dict)
    currency: str | None = None  # of its cost; None is the study's
    boundary: str = "not stated"
    treats: str | None = None  # what it removes; None suits any water
    needless: Callable[..., Any] | None = None  # whether there is nothing to remove
    source: str = ""
    prices: str = ""  # the years of its default prices
    table: Table | None = None
    renews: tuple[str, str] | None = None  # an input that is a life, and the only price that it renews
    units: Mapping[str, str] = field(default_factory=dict)  # of each criterion other than cost
    dated_parts: Mapping[str, tuple[int, Index]] = field(default_factory=dict)  # priced by its own constants
    consumed: tuple[str, ...] = ()  # steps that follow a declining feed, which a criterion gets as a mean
    fills: str | None = None  # the input that is the time between purchases of those, unless they are running
    first_fill: tuple[str, ...] = ()  # the parts that are bought at the start, for the feed as it is then
    governed_by: str | None = None  # the step whose largest subject sets the size
    leaves: Callable[..., Any] | None = None  # what is left of a subject, once the size is set
    limit: Limit | None = None
    cannot: Mapping[str, str] = field(default_factory=dict)  # subjects that it has no data for, with reason
    caveat: str = ""
    caveat_with: Mapping[str, str] = field(default_factory=dict)  # in its place, where a subject is present

    def for_subjects(self, subjects: Container[str | None]) -> Self:
        """With the caveat that fits them."""
        own = [caveat for subject, caveat in self.caveat_with.items() if subject in subjects]
        return replace(self, caveat=own[0]) if own else self


@cache
def arguments(function: Callable[..., Any]) -> tuple[str, ...]:
    """The names by which a step or a criterion is filled."""
    return tuple(inspect.signature(function).parameters)
