"""The keys that a study takes, and their types."""

from typing import Annotated, Any, Literal

from pydantic import Field

from .. import limits
from ..values.keys import PlainNumber, Schema, cased
from .resolved import MAP_RESOLUTION

Samples = Annotated[int, Field(ge=limits.MIN_SAMPLES, le=limits.SAMPLES), PlainNumber]
Seed = Annotated[int, Field(ge=0, le=limits.SEED), PlainNumber]


class Settings(Schema):
    title: Annotated[str, Field(max_length=1000)] = "Untitled study"
    currency: Annotated[
        Literal["EUR", "USD"], cased(lambda text: {"€": "EUR", "$": "USD"}.get(text, text.upper()))
    ] = "EUR"
    eur_per_usd: Annotated[float, Field(gt=0.01, lt=100), PlainNumber] = 0.80
    criterion: Annotated[str, cased(str.casefold)] = "cost"
    samples: Samples = 16384
    seed: Seed = 1
    on_failure: Annotated[Literal["stop", "infeasible"], cased(str.casefold)] = "stop"


class Group(Schema):
    inputs: Annotated[list[str], Field(min_length=1)]
    rank_correlation: Annotated[Any, PlainNumber] = None


class Map(Schema):
    x: str
    y: str
    x_range: tuple[Any, Any] | None = None
    y_range: tuple[Any, Any] | None = None
    resolution: Annotated[int, Field(ge=2, le=limits.MAP_RESOLUTION), PlainNumber] = MAP_RESOLUTION
