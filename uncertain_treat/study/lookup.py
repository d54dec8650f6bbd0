"""Looks each input up: in the option's table, then in the site's, then in the model's defaults."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import InputError, Problems, nearest, quote, suggest
from ..models._catalogue import CATALOGUE
from ..models._contaminants import NAMES
from ..models._declare import Default, Input, Model
from ..models._site import ADDED_COSTS, CONTAMINANT, SITE
from .binding import among, bind
from .distributions import Constant
from .entries import Entries
from .parts import Binding, Value, Variable
from .schema import find, key_form
from .text import Attachments, located
from .values import Entry, read_value

Slot = tuple[str | None, str]  # an option, or None for the site, and a key of its table


def default_entry(default: Default, place: str) -> Entry:
    return Entry({"value": default.value, "source": default.source, "basis": default.basis}, place, Path())


def offered_to_all(site: dict[str, Entry]) -> list[str]:
    """The site-wide inputs that a function with `**inputs` gets.

    An exported sheet and a stored study spell out the defaults. Those are left out, so that it gets the same.
    """
    defaults = (wanted.default_for(name) for wanted in SITE.values() for name in (*NAMES, None))
    sources = [default.source for default in defaults if default]
    of_tables = {key for m in CATALOGUE.values() if m.table for key in (m.table.choice, m.table.file)}
    return [
        key
        for key, entry in site.items()
        if key not in of_tables and not (isinstance(entry.raw, dict) and entry.raw.get("source") in sources)
    ]


@dataclass
class Finder:
    """Makes each variable once, and remembers which entries were read."""

    entries: Entries
    files: Attachments
    problems: Problems
    eur_per_usd: float
    variables: dict[str, Variable] = field(default_factory=dict)
    texts: dict[str, Variable] = field(default_factory=dict)
    failed: set[str] = field(default_factory=set)  # names whose slips are already noted
    complete: bool = True  # whether every option got as far as its inputs
    _read: set[Slot] = field(default_factory=set)

    def given(self, option: str, key: str, siblings: Iterable[str] = ()) -> Slot | None:
        """Where the user set `key` for `option`. A key spelt as one of its `siblings` is not taken for it."""
        for owner in (option, None):
            spelling = find(key, self.entries.tables[owner])
            if spelling is not None and (spelling == key or spelling not in siblings):
                return owner, spelling
        return None

    def take(self, slot: Slot) -> Entry:
        self._read.add(slot)
        return self.entries.tables[slot[0]][slot[1]]

    def variable(
        self,
        option: str,
        key: str,
        wanted: Input,
        fallback: Default | None,
        shared: bool,
        siblings: Iterable[str] = (),
    ) -> tuple[Variable, str] | None:
        """The variable for an input and its place; None if it has a slip, or no value at all."""
        if slot := self.given(option, key, siblings):
            owner, entry = slot[0], self.take(slot)
        elif fallback:
            owner = None if shared else option
            entry = default_entry(fallback, self.entries.place_of(owner, key))
        else:
            return None
        name = key if owner is None else f"{owner}.{key}"
        if name not in self.failed:
            with self.problems.at(entry.place):
                self.failed.add(name)
                known = self.variables.get(name)
                value = known.value if known else read_value(entry, self.files, words=bool(wanted.choices))
                if wanted.choices and value.labels != wanted.choices:
                    if known and known.meaning:
                        raise InputError("options read this from different tables. Set it in each option.")
                    value = among(value, wanted.choices)
                meaning = (known and known.meaning) or wanted.meaning
                self.variables[name] = Variable(owner, key, value, meaning)
                self.failed.remove(name)
                return self.variables[name], entry.place
        return None

    def binding(self, found: tuple[Variable, str] | None, wanted: Input) -> Binding | None:
        if found:
            with self.problems.at(found[1]):
                return bind(found[0], wanted, self.eur_per_usd)
        return None

    def text(self, slot: Slot, key: str, meaning: str, *, is_file: bool = False) -> Variable | None:
        """An input that selects other inputs, and so is one fixed piece of text."""
        entry = self.take(slot)
        with self.problems.at(entry.place):
            given = entry.described()
            text = given.value.strip() if isinstance(given.value, str) else ""
            if not text or key_form(text).startswith("choice(") or not text.isprintable():
                raise InputError(f"{quote(given.value)} is not one name. Give the {meaning} as plain text.")
            file = self.files.add(located(text, entry.folder)) if is_file else None
            value = Value(Constant(0), file or text, "", (), given.source, given.basis or "given", file)
            variable = Variable(slot[0], key, value, meaning)
            return self.texts.setdefault(variable.name, variable)
        return None

    def report_unread(self, models: dict[str, Model]) -> None:
        """A misspelt input is a slip; any other that nothing reads gets a warning."""
        built_in = {key for model in CATALOGUE.values() for key in input_names(model)} | set(SITE)
        for option, table in self.entries.tables.items():
            if option is not None and option not in models:
                continue
            readers = models.values() if option is None else [models[option]]
            names = list(dict.fromkeys(key for model in readers for key in input_names(model)))
            for key, entry in table.items():
                if (option, key) in self._read:
                    continue
                if sum(key_form(other) == key_form(key) for other in table) > 1 and find(key, names):
                    self.problems.add(entry.place, "this input is given twice, in two spellings. Keep one.")
                elif option is not None and not find(key, names):
                    self.problems.add(
                        entry.place, f"{models[option].name} has no such input. {suggest(key, names)}"
                    )
                elif not find(key, built_in | set(names)) and (
                    near := nearest(key, set(names) - set(table), 0.75)
                ):
                    self.problems.add(entry.place, f'no model has this input. Did you mean "{near}"?')
                elif len(models) == len(self.entries.tables) - 1:  # else an unknown model may be its reader
                    self.files.warnings.append(
                        f"{entry.place}: nothing reads this input, so it has no effect."
                    )


def input_names(model: Model) -> list[str]:
    """Every key that an option of this model may set."""
    table = [model.table.choice, model.table.file] if model.table else []
    return [*model.inputs, *table, *ADDED_COSTS, *([CONTAMINANT] if model.treats else [])]


def with_currency(wanted: Input, currency: str) -> Input:
    return replace(wanted, unit=(wanted.unit or "").replace("EUR", currency))
