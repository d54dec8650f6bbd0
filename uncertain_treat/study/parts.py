"""What a resolved study is made of. Workers import this, so it stays free of readers and of pint."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from ..models._declare import ANY, Model, Range
from .distributions import Choice, Distribution

MAP_RESOLUTION = 33  # points along each axis, unless a study asks for another number


@dataclass(frozen=True)
class Value:
    """A distribution with its unit and origin. Words are drawn as positions in `labels`."""

    distribution: Distribution
    text: str  # in the grammar, without the unit
    unit: str
    labels: tuple[str, ...] = ()
    source: str = ""
    basis: str = "given"
    file: str | None = None  # the attachment that it was read from
    portable: bool = True  # whether `text` reads back as this value

    @property
    def written(self) -> str:
        return f"{self.text} {self.unit}".strip()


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
class Rescale:
    """From one unit to another."""

    scale: float = 1.0
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        return value * self.scale + self.offset if self.offset else value * self.scale

    def undo(self, value: float) -> float:
        return (value - self.offset) / self.scale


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


@dataclass(frozen=True)
class Validity:
    """The range of a variable, in its own unit, that the source of an option's model covers."""

    option: str
    variable: str
    valid: Range


@dataclass(frozen=True)
class Option:
    name: str
    model: Model
    reference: str | None  # how a study file names the model; None for a function from a script
    bindings: Mapping[str, Binding]
    is_users: bool = False
    exchange: float = 1.0  # from the model's currency to the study's
    volume: str | None = None  # the step that turns its total into a figure per m³, if the study allows one


@dataclass(frozen=True)
class Factor:
    """One uncertain variable, or a group of them that is redrawn as one."""

    name: str
    members: tuple[str, ...]
    is_group: bool = False
    rank_correlation: tuple[tuple[float, ...], ...] | None = None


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
    options: tuple[Option, ...]
    variables: Mapping[str, Variable]
    factors: tuple[Factor, ...]
    maps: tuple[MapRequest, ...]
    texts: tuple[Variable, ...]  # inputs that only select others: the contaminant, and names of tables
    files: Mapping[str, bytes]
    paths: Mapping[str, Any]  # where each of `files` was read from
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
