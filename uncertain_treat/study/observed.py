"""Inputs that are made from a user's monitoring data."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import Problems
from ..readers.monitoring import read_observations
from ..readers.text import Attachments, located
from ..values.distributions import Empirical
from ..values.grammar import Call, Word
from ..values.reading import FromData, misfit
from ..values.value import Value

_USAGE = 'empirical("wells.csv", column="TCE"), with nondetects=, limit=, analyte= or sheet='


def from_data(files: Attachments) -> dict[str, FromData]:
    return {"empirical": FromData(_USAGE, partial(_empirical, files))}


def _empirical(files: Attachments, call: Call, unit: str, folder: Path) -> Value:
    kinds = {"column": Word, "nondetects": Word, "analyte": Word, "sheet": Word, "limit": float}
    named: dict[str, Any] = call.named
    fits = all(isinstance(value, kinds.get(key, ())) for key, value in named.items())
    if [type(path) for path in call.positional] != [Word] or "column" not in named or not fits:
        raise misfit(call, list(kinds), _USAGE)
    name = files.add(located(str(call.positional[0]), folder))
    problems = Problems()
    with problems.at(name):
        observations, unit = read_observations(files, name, unit, **named)
    problems.raise_any()
    return Value(Empirical(observations), str(replace(call, positional=[Word(name)])), unit, file=name)
