"""Tables of keys as people write them: in any letter case, and checked against a schema."""

import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from .. import limits
from ..errors import InputError, Problems, quote, suggest


def cased(change: Any) -> BeforeValidator:
    return BeforeValidator(lambda value: change(value.strip()) if isinstance(value, str) else value)


def _plain(value: Any) -> Any:
    """Numpy's numbers as Python's. True is not taken for 1."""
    if isinstance(value, bool):
        raise ValueError("it should be a number")
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


PlainNumber = BeforeValidator(_plain)


class Schema(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, str_strip_whitespace=True)


S = TypeVar("S", bound=Schema)


def key_form(key: object) -> str:
    """A key without the differences of case, spacing and the coding of accents that do not matter."""
    return "_".join(unicodedata.normalize("NFC", str(key)).replace("-", " ").casefold().split())


def find(name: object, known: Iterable[str]) -> str | None:
    """The known name that `name` spells: exactly, or else the only one that it matches loosely."""
    names = list(known)
    if name in names:
        return str(name)
    loose = [candidate for candidate in names if key_form(candidate) == key_form(name)]
    return loose[0] if len(loose) == 1 else None


def by_key(raw: Any, known: Iterable[str], problems: Problems, place: str = "") -> dict[str, Any]:
    """The table `raw` under its known keys, with a problem noted for each other key."""
    names = list(known)
    table: dict[str, Any] = {}
    for key, value in as_table(raw).items():
        if (name := find(key, names)) is None:
            problems.add(place, f"{quote(key)} is not a key here. {suggest(str(key), names)}")
        elif name in table:
            problems.add(place, f"{quote(name)} is given twice. Keep one.")
        else:
            table[name] = value
    return table


def as_table(raw: Any) -> Mapping[Any, Any]:
    if raw is None or isinstance(raw, Mapping):
        return raw or {}
    raise InputError(f"{quote(raw)} is not a table. Write it as a [table] of key = value lines, or a dict.")


def checked(schema: type[S], raw: Any) -> S:
    problems = Problems()
    try:
        table = schema(**by_key(raw, schema.model_fields, problems))
    except ValidationError as error:
        for slip in error.errors():
            key, rule = slip["loc"][0], slip["msg"].removeprefix("Value error, ").replace("Input ", "it ", 1)
            if slip["type"] == "missing" and len(slip["loc"]) == 1:
                problems.add("", f'"{key}" is missing. Add it.')
            else:
                problems.add("", f"{key} = {quote(slip['input'])} is not allowed: {rule}.")
    problems.raise_any()
    return table


def check_name(name: object) -> str:
    """The name of an option, a group or a map, which may be any one line of text."""
    text = name.strip() if isinstance(name, str) else ""
    if not text or not text.replace("\u00a0", " ").isprintable() or len(text) > limits.NAME_CHARACTERS:
        raise InputError(
            f"{name!r:.60} is not a name. Use one line of up to {limits.NAME_CHARACTERS} characters."
        )
    return text
