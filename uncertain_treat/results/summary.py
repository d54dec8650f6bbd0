"""A record's headline numbers as plain data: strict JSON, with null for what has no finite value."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from .record import Record

FEW_EVENTS = "its interval rests on few or no events"
Summary = dict[str, Any]


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Node:
    """An analysis as nested lists. One that did not run answers None to everything."""

    def __init__(self, data: xr.DataTree, name: str) -> None:
        self.ran = name in data.children
        self.attrs = data[name].attrs if self.ran else {}
        self._variables = data[name].variables if self.ran else {}
        self._lists: dict[str, Any] = {}

    def __call__(self, key: str, *position: int) -> Any:
        if key not in self._variables:
            return None
        if key not in self._lists:
            self._lists[key] = _plain(self._variables[key].values)
        value = self._lists[key]
        for index in position:
            value = value[index]
        return value

    def rows(self, *keys: str) -> list[tuple[Any, ...]]:
        return list(zip(*(self(key) or [] for key in keys), strict=True))

    def note(self, key: str = "note") -> str | None:
        return self.attrs.get(key) or None


@dataclass(frozen=True)
class Numbers:
    """What a question makes its share of the summary from."""

    data: xr.DataTree
    options: list[str]
    factors: dict[str, list[str]]  # each with its inputs
    units: dict[str, str]  # of the inputs

    def node(self, name: str) -> Node:
        return Node(self.data, name)

    def each_option(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.options)

    def each_factor(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.factors)


def summarise(record: Record, shares: Iterable[Callable[[Numbers], Summary]]) -> Summary:
    """The run's settings, and each question's share. Shares add to one another's options and factors."""
    run, inputs = record.metadata, Node(record.data, "inputs")
    members: dict[str, list[str]] = {factor: [] for factor in run.factors}
    for name, factor in inputs.rows("input", "factor"):
        members.get(factor, []).append(name)
    options = Node(record.data, "ranking")("option")
    numbers = Numbers(record.data, options, members, dict(inputs.rows("input", "unit")))
    summary: Summary = {
        "format": run.format,
        "title": run.title,
        "seed": run.seed,
        "samples": run.samples,
        "engine": run.engine,
        "analyses": run.analyses,
        "tolerance": run.tolerance,
        "unit": run.unit,
        "criterion": run.criterion,
        "warnings": run.all_warnings,
        "table": run.table and run.table.model_dump(),
    }
    entries: Summary = {"options": {name: {} for name in options}, "factors": {name: {} for name in members}}
    for share in (contribute(numbers) for contribute in shares):
        for kind, by_name in entries.items():
            for name, keys in share.pop(kind, {}).items():
                by_name[name] |= keys
        summary |= share
    return summary | entries
