"""What a resolved study is made of. Workers import this, so it stays free of readers and of pint."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from ..spec import ANY, Model, Range
from ..values.distributions import Choice, Distribution
from ..values.value import Value
from .measurement import Measurement

MAP_RESOLUTION = 33  # points along each axis, unless a study asks for another number


@dataclass(frozen=True)
class Variable:
    """An input with one value at each draw: the site's, or one option's own."""

    option: str | None
    key: str
    value: Value
    meaning: str = ""

    @property
    def name(self) -> str:
        return self.key if self.option is None else f"{self.option}.{self.key}"

    @property
    def distribution(self) -> Distribution:
        return self.value.distribution

    @property
    def categorical(self) -> bool:
        return bool(self.value.labels) or (
            isinstance(self.distribution, Choice) and not self.distribution.fixed
        )

    def label(self, value: float) -> str:
        return self.value.labels[int(value)] if self.value.labels else f"{value:.12g}"


@dataclass(frozen=True)
class Lookup:
    """From the position of a word to what it stands for."""

    values: tuple[float, ...] | tuple[str, ...]

    def __call__(self, value: Any) -> Any:
        return np.array(self.values).take(value) if np.ndim(value) else self.values[value]


@dataclass(frozen=True)
class Binding:
    """Where a model's input comes from, and how it gets into the form that the model takes."""

    variable: str
    convert: Callable[[Any], Any] | None = None
    possible: Range = ANY  # like `valid`, in the variable's own unit
    valid: Range | None = None
    unit: str | None = None  # that the model takes; None for a word, or a magnitude as written


@dataclass(frozen=True)
class Validity:
    """The range of a variable, in its own unit, that the source of an option's model covers."""

    option: str
    variable: str
    valid: Range


@dataclass(frozen=True, eq=False)
class Formula:
    """A function, and where each of its arguments comes from. The engine's graph is made of these."""

    function: Callable[..., Any]
    arguments: Mapping[str, "Source"]
    users: str | None = None  # for a user's function, the option to name in its faults


Source: TypeAlias = Binding | Formula


@dataclass(frozen=True)
class Size:
    """A quantity that is reported as an option's sizing."""

    quantity: str
    unit: str
    source: Source


@dataclass(frozen=True)
class Component:
    """One model with its inputs bound: an option's technology, or a cost that the option adds."""

    model: Model
    bindings: Mapping[str, Binding]
    parts: Formula  # gives a dict of named costs, in the study's currency
    sizes: tuple[Size, ...] = ()
    needless: Formula | None = None  # whether there is nothing to remove


@dataclass(frozen=True)
class Option:
    """Its cost is the sum of its components, of which the first is its technology."""

    name: str
    components: tuple[Component, ...]
    reference: str | None  # how a study file names the model; None for a function from a script
    is_users: bool = False
    volume: Formula | None = None  # what turns its total into a figure per m³, if the study allows one

    @property
    def model(self) -> Model:
        return self.components[0].model

    def binding(self, key: str) -> Binding | None:
        return next((part.bindings[key] for part in self.components if key in part.bindings), None)

    @property
    def bindings(self) -> list[Binding]:
        """All that it reads."""
        own = [binding for component in self.components for binding in component.bindings.values()]
        return own + [replace(binding, valid=None) for binding in _bindings_behind(self.volume)]


def _bindings_behind(source: Source | None) -> list[Binding]:
    if isinstance(source, Formula):
        return [binding for argument in source.arguments.values() for binding in _bindings_behind(argument)]
    return [source] if source else []


@dataclass(frozen=True)
class Factor:
    """One uncertain variable, or a group of them that is redrawn as one."""

    name: str
    members: tuple[str, ...]
    is_group: bool = False
    rank_correlation: tuple[tuple[float, ...], ...] | None = None
    stated_correlation: tuple[tuple[float, ...], ...] | None = None  # as written, where results changed it


@dataclass(frozen=True)
class Axis:
    variable: str
    span: tuple[float, float] | None = None  # in the variable's unit


@dataclass(frozen=True)
class MapRequest:
    name: str
    x: Axis
    y: Axis
    resolution: int = MAP_RESOLUTION


@dataclass(frozen=True, repr=False)
class Resolved:
    """A study with every input looked up and every unit settled."""

    title: str
    currency: str
    eur_per_usd: float
    criterion: str
    samples: int
    seed: int
    on_failure: str
    unit: str  # of the criterion
    exchanges: bool  # whether any money changes currency
    options: tuple[Option, ...]
    variables: Mapping[str, Variable]
    factors: tuple[Factor, ...]
    maps: tuple[MapRequest, ...]
    texts: tuple[Variable, ...]  # inputs that only select others: the contaminant, and names of tables
    files: Mapping[str, bytes]
    paths: Mapping[str, Any]  # where each of `files` was read from
    measurements: tuple[Measurement, ...]
    notes: tuple[str, ...]  # what `check` says beside the inputs
    warnings: tuple[str, ...]

    def __getstate__(self) -> dict[str, Any]:
        return {
            key: dict(value) if isinstance(value, Mapping) else value for key, value in vars(self).items()
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(
            {key: MappingProxyType(v) if isinstance(v, Mapping) else v for key, v in state.items()}
        )

    def __repr__(self) -> str:
        return f"<Study {self.title!r}: {len(self.options)} options, {len(self.factors)} factors>"
