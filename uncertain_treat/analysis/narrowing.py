"""How an input is written once its range is narrowed, so that `--set` can repeat a what-if."""

import math
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from ..models.indices import NEWEST_YEAR
from ..study.resolved import Resolved, Variable
from ..study.settings import Settings
from ..values.entry import Entry
from ..values.grammar import Call, Word, parse
from ..values.keys import find
from ..values.numbers import write_number
from ..values.reading import read_value
from ..values.value import Value

_REDRAWN = ("uniform", "loguniform", "triangular", "pert")
_TRUNCATED = ("normal", "lognormal")


class Alternative(BaseModel):
    """One of the values of a choice."""

    label: str
    written: str  # in the grammar
    value: float  # as it is drawn
    weight: float = 0.0


class Form(BaseModel):
    """An input as the study wrote it. Of one that results have updated, this is the prior."""

    setting: str  # its name for --set
    readers: list[int]  # options
    nominal_readers: list[int]  # those whose costs may also follow its nominal value
    family: str = ""  # none if the grammar cannot narrow it
    arguments: str = ""  # of a truncated family, without its ends
    low: float | None = None  # None for an open end
    mode: float | None = None
    high: float | None = None
    choices: list[Alternative] = []


def setting(variable: Variable) -> str:
    """Its name, with its table in front where the name alone would mean something else to --set."""
    if variable.option is None:
        return "inputs." * bool(find(variable.key, Settings.model_fields)) + variable.key
    return "options." * variable.name.startswith(("inputs.", "measurements.")) + variable.name


def readers(study: Resolved) -> dict[str, list[int]]:
    """The options that read each variable."""
    found: dict[str, list[int]] = {name: [] for name in study.variables}
    for position, option in enumerate(study.options):
        for name in {binding.variable for binding in option.bindings}:
            found[name].append(position)
    return found


def form_of(study: Resolved, variable: Variable, read_by: list[int]) -> Form:
    value = variable.value
    form = Form(setting=setting(variable), readers=read_by, nominal_readers=_nominal_readers(study, variable))
    family = value.text.partition("(")[0]
    if family not in (*_REDRAWN, *_TRUNCATED, "choice"):
        return form
    call, _ = parse(value.text, words=bool(value.labels))
    assert isinstance(call, Call)
    form.family = family
    if family == "choice":
        form.choices = _alternatives(call, value)
        return form
    prior = read_value(Entry(value.text, "", Path()), []).distribution
    form.low, form.high = (end if math.isfinite(end) else None for end in (prior.low, prior.high))
    if family in _TRUNCATED:
        shape = {key: number for key, number in call.named.items() if key not in ("low", "high")}
        form.arguments = _arguments(replace(call, named=shape))
    elif family in ("triangular", "pert"):
        form.mode = prior.nominal
    return form


def _arguments(call: Call) -> str:
    return str(call).removeprefix(f"{call.name}(").removesuffix(")")


def _alternatives(call: Call, value: Value) -> list[Alternative]:
    weights = call.named.get("weights", [1.0] * len(call.positional))
    assert isinstance(weights, list)
    found: dict[float, Alternative] = {}
    for item, weight in zip(call.positional, weights, strict=True):
        label = written = write_number(item) if isinstance(item, float) else str(item)
        if value.labels:
            label = find(label, value.labels) or label
            written = _arguments(Call("choice", [Word(label)]))
        drawn = value.labels.index(label) if value.labels else float(label)
        found.setdefault(drawn, Alternative(label=label, written=written, value=drawn)).weight += float(
            weight
        )
    return [alternative for alternative in found.values() if alternative.weight]


def _nominal_readers(study: Resolved, variable: Variable) -> list[int]:
    if variable.name == "inflation" and (study.price_year or 0) > NEWEST_YEAR:  # it carries the indices on
        return list(range(len(study.options)))
    return [
        position
        for position, option in enumerate(study.options)
        for component in option.components
        if variable.option in (None, option.name, component.owner)
        and (wanted := component.model.inputs.get(variable.key))
        and wanted.at_nominal
    ]
