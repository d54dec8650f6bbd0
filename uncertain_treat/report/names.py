"""What readers see in place of the keys of options, stages, inputs, parts and sizes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from .glossary import INPUTS, MODELS, PARTS, SIZES
from .words import printable


@dataclass(frozen=True)
class Names:
    """By key. A key that has no entry reads as it was typed, so `Names()` is the terminal's."""

    options: dict[str, str] = field(default_factory=dict)
    stages: dict[str, str] = field(default_factory=dict)
    factors: dict[str, str] = field(default_factory=dict)  # inputs and groups

    @classmethod
    def of(
        cls, study: Mapping[str, Any], labels: Mapping[str, str], inputs: Mapping[str, Mapping[str, str]]
    ) -> Self:
        """`labels` has every option, with "" for no label, and `inputs` the rows of the node."""
        tables = {key: study.get("options", {}).get(key, {}) for key in labels}
        options = _distinct({key: labels[key] or _plain(key, tables[key]) for key in labels})
        stages = {
            f"{key}.{stage}": f"{options[key]} ({stage} stage)"
            for key, table in tables.items()
            for stage in table.get("stages", {})
        }
        owners = _Owners(options | stages, _items(tables, options), list(study.get("contaminants", {})))
        factors = {row["factor"]: row["factor"] for row in inputs.values() if row["factor"]}
        factors |= {key: owners.name(key, _is_ours(row)) for key, row in inputs.items()}
        return cls(options, stages, _distinct(factors, options.values()))


@dataclass(frozen=True)
class _Owners:
    """Whatever can stand before the last word of an input's key."""

    options: dict[str, str]  # and their stages
    items: dict[str, str]
    contaminants: list[str]

    def name(self, key: str, is_ours: bool) -> str:
        if key in self.items:
            return self.items[key]
        if item := _owner(key, self.items):
            return f"{self.items[item]}, {_input(key.removeprefix(f'{item}.'))}"
        option = _owner(key, self.options)
        rest = key.removeprefix(f"{option}.") if option else key
        contaminant = _owner(rest, self.contaminants)
        rest = rest.removeprefix(f"{contaminant}.") if contaminant else rest
        words = _input(rest) if is_ours else rest
        if option:
            return f"{self.options[option]}: {words}" + f" for {contaminant}" * bool(contaminant)
        if contaminant:
            return f"{contaminant}: {words}"
        return words[:1].upper() + words[1:] if is_ours else words


def _owner(key: str, owners: Iterable[str]) -> str:
    return max((owner for owner in owners if key.startswith(f"{owner}.")), key=len, default="")


def _items(tables: Mapping[str, Any], options: Mapping[str, str]) -> dict[str, str]:
    return {f"{k}.{item}": f"{options[k]}: {item}" for k in tables for item in tables[k].get("costs", {})}


def _plain(key: str, table: Mapping[str, Any]) -> str:
    return MODELS.get(key, key) if table.get("model") == key else key


def _is_ours(row: Mapping[str, str]) -> bool:
    """Only a built-in model gives an input a meaning; results add to it what updated the input."""
    return bool(row.get("meaning")) and not row["meaning"].startswith("updated by")


def _input(key: str) -> str:
    return INPUTS.get(key, key.replace("_", " "))


def size_name(quantity: str) -> str:
    stage, _, key = quantity.rpartition(".")
    return _of_stage(SIZES.get(key, key.replace("_", " ")), stage)


def part_name(part: str, option: Mapping[str, Any]) -> str:
    """`option` is its table in the study. An item, or a part of a user's model, stays as it was typed."""
    if part in option.get("costs", {}) or not (option.get("model") in MODELS or "stages" in option):
        return part
    stage, _, key = part.rpartition(".")
    return _of_stage(PARTS.get(key, key.replace("_", " ")), stage)


def _of_stage(words: str, stage: str) -> str:
    return f"{words} ({stage} stage)" if stage else words


def _distinct(names: dict[str, str], taken: Iterable[str] = ()) -> dict[str, str]:
    """Names that read alike get their keys beside them, and give way to those if that does not help."""
    others = [_as_read(name) for name in taken]
    while True:
        times = Counter([*map(_as_read, names.values()), *others])
        alike = [key for key, name in names.items() if name != key and times[_as_read(name)] > 1]
        if not alike:
            return names
        names = names | {k: k if names[k].endswith(f" ({k})") else f"{names[k]} ({k})" for k in alike}


def _as_read(name: str) -> str:
    return " ".join(printable(name).casefold().split())
