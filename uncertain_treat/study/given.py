"""The inputs that a user gave, gathered from the study file, its sheet and overrides."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError, Problems, quote, suggest
from ..values.entry import Entry
from ..values.keys import as_table, check_name, find, key_form


def also_set(entry: Entry) -> str:
    return f"this input is also set at {entry.place}. Keep one; --set overrides both."


@dataclass
class Given:
    """Tables of entries by option; None is the site. `models` holds what each option's "model" says."""

    origin: str  # the study file's name, or nothing for a study made in Python
    tables: dict[str | None, dict[str, Entry]] = field(default_factory=lambda: {None: {}})
    models: dict[str, Any] = field(default_factory=dict)

    def place(self, *path: str) -> str:
        return ", ".join(filter(None, (self.origin, ".".join(part[:60] for part in path))))

    def place_of(self, option: str | None, key: str) -> str:
        return self.place("inputs", key) if option is None else self.place("options", option, key)

    def add_document(self, document: Mapping[str, Any], folder: Path, problems: Problems) -> None:
        with problems.at(self.place("inputs")):
            self._add_table(None, as_table(document.get("inputs")), folder)
        with problems.at(self.place("options")):
            options = as_table(document.get("options"))
            if not options:
                raise InputError('there are none. Add a table such as [options.carbon] with model = "gac".')
            if len(options) > limits.OPTIONS:
                raise InputError(f"{len(options)} are over the limit of {limits.OPTIONS}. Split the study.")
            for given, raw in options.items():
                with problems.at(self.place("options", str(given))):
                    self._add_option(check_name(given), raw, folder)

    def _add_option(self, name: str, raw: Any, folder: Path) -> None:
        if name in self.tables:
            raise InputError("two options have this name. Rename one.")
        table = {"model": raw} if isinstance(raw, str) or callable(raw) else dict(as_table(raw))
        self.tables[name] = {}
        if (key := find("model", map(str, table))) is None:
            raise InputError('it names no model. Add a line such as model = "gac".')
        self.models[name] = table.pop(key)
        self._add_table(name, table, folder)

    def _add_table(self, option: str | None, table: Mapping[Any, Any], folder: Path) -> None:
        for key, raw in table.items():
            self.tables[option][str(key).strip()] = Entry(raw, self.place_of(option, str(key)), folder)

    def add_rows(self, rows: Iterable[tuple[str, str, Entry]], problems: Problems) -> None:
        for option, name, entry in rows:
            with problems.at(entry.place):
                table, key = self._slot(f"{option}.{name.removeprefix(option + '.')}" if option else name)
                if key in table:
                    raise InputError(also_set(table[key]))
                table[key] = entry

    def override(self, overrides: Mapping[str, Any], problems: Problems) -> None:
        for name, raw in overrides.items():
            with problems.at(place := f"--set {name[:60]}"):
                table, key = self._slot(name)
                table[key] = Entry(raw, place, Path(), overrides=True)

    def _slot(self, name: str) -> tuple[dict[str, Entry], str]:
        """The table and key that a name such as "palladium.rate_constant" stands for."""
        owner, _, key = (part.strip() for part in name.rpartition("."))
        options = [option for option in self.tables if option is not None]
        option = find(owner, options) or find(owner.removeprefix("options."), options) if owner else None
        if owner not in ("", "inputs") and option is None:
            raise InputError(f"there is no option {quote(owner)}. {suggest(owner, options)}")
        if option is not None and key_form(key) == "model":
            raise InputError("a model is not an input. Name it in the study file.")
        return self.tables[option], key
