"""Looks each input up: in the option's table, then in the site's, then in the model's defaults."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import InputError, Problems, nearest, quote, suggest
from ..models._catalogue import CATALOGUE
from ..models._contaminants import NAMES
from ..models._declare import Default, Input, Model
from ..models._site import ADDED_COSTS, CONTAMINANT, SITE
from .binding import among, bind
from .distributions import Constant
from .entries import Entries, also_set
from .parts import Binding, Value, Variable
from .schema import find, key_form
from .text import Attachments, located
from .values import Entry, read_value

Slot = tuple[str | None, str]  # an option, or None for the site, and a key of its table


def default_entry(default: Default, place: str) -> Entry:
    return Entry({"value": default.value, "source": default.source, "basis": default.basis}, place, Path())


def restates_default(entry: Entry) -> bool:
    """An exported sheet and a stored study spell out the site-wide defaults, which stay defaults."""
    defaults = (wanted.default_for(name) for wanted in SITE.values() for name in (*NAMES, None))
    return isinstance(entry.raw, dict) and any(d and d.source == entry.raw.get("source") for d in defaults)


def offered(entries: Entries, option: str) -> list[str]:
    """The inputs that a function with `**inputs` gets. Added costs and tables are not its business."""
    of_tables = [key for m in CATALOGUE.values() if m.table for key in (m.table.choice, m.table.file)]
    site = [key for key, entry in entries.tables[None].items() if not restates_default(entry)]
    return [
        key for key in (*entries.tables[option], *site) if key_form(key) not in (*ADDED_COSTS, *of_tables)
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
    models: dict[str, Model] = field(default_factory=dict)
    _spellings: dict[tuple[str | None, str, bool], list[str]] = field(
        default_factory=lambda: defaultdict(list)
    )
    _read: set[Slot] = field(default_factory=set)

    def expect(self, models: dict[str, Model]) -> None:
        """Letter case is ignored, except in a key that some model spells just so, as one may K and k."""
        self.models = models
        for owner, table in self.entries.tables.items():
            exact = set(self._names(owner))
            for key in table:
                self._spellings[owner, key if key in exact else key_form(key), key in exact].append(key)

    def _names(self, owner: str | None) -> list[str]:
        readers = [model for option, model in self.models.items() if owner in (None, option)]
        return list(dict.fromkeys(key for model in readers for key in input_names(model)))

    def given(self, option: str, key: str) -> Slot | None:
        """Where the user set `key` for `option`."""
        for owner in (option, None):
            table = self.entries.tables[owner]
            found = self._spellings[owner, key, True] + self._spellings[owner, key_form(key), False]
            first, *others = sorted(found, key=lambda spelling: not table[spelling].overrides) or [""]
            for other in others:
                if not table[first].overrides:
                    self.problems.add(table[other].place, also_set(table[first]))
                self.take((owner, other))
            if first:
                return owner, first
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
    ) -> tuple[Variable, str] | None:
        """The variable for an input and its place; None if it has a slip, or no value at all."""
        if slot := self.given(option, key):
            owner, entry = slot[0], self.take(slot)
        elif fallback:
            owner = None if shared and f"{option}.{key}" not in self.variables else option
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

    def report_unread(self) -> None:
        """A misspelt input is a slip; any other that nothing reads gets a warning."""
        built_in = {key for model in CATALOGUE.values() for key in input_names(model)}
        for option, table in self.entries.tables.items():
            names = self._names(option)
            for key, entry in table.items():
                if (option, key) in self._read or option not in (None, *self.models):
                    continue
                near = (
                    None if find(key, built_in | set(names)) else nearest(key, set(names) - set(table), 0.75)
                )
                if option is not None and not find(key, names):
                    cause = f"{self.models[option].name} has no such input."
                    self.problems.add(entry.place, f"{cause} {suggest(key, names)}")
                elif near:
                    self.problems.add(entry.place, f'no model has this input. Did you mean "{near}"?')
                else:
                    self.files.warnings.append(
                        f"{entry.place}: nothing reads this input, so it has no effect."
                    )


def input_names(model: Model) -> list[str]:
    """Every key that an option of this model may set."""
    table = [model.table.choice, model.table.file] if model.table else []
    return [*model.inputs, *table, *ADDED_COSTS, *([CONTAMINANT] if model.treats else [])]


def with_currency(wanted: Input, currency: str) -> Input:
    return replace(wanted, unit=(wanted.unit or "").replace("EUR", currency))
