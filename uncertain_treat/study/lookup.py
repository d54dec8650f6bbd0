"""Looks each input up: in the option's table, then in the site's, then in the model's defaults."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from ..errors import InputError, Problems, nearest, quote, suggest
from ..models.added import ADDED_COSTS
from ..models.catalogue import CATALOGUE
from ..models.site import CONTAMINANT
from ..readers.text import Attachments, located
from ..spec import Default, Input, Model
from ..values.distributions import Constant
from ..values.entry import Entry
from ..values.keys import find, key_form
from ..values.reading import read_value
from ..values.value import Value
from .binding import among, bind
from .defaults import default_entry, restates_default
from .given import Given, also_set
from .observed import from_data
from .resolved import Binding, Variable


@dataclass(frozen=True)
class Slot:
    """Where the user set an input."""

    owner: str | None  # an option, or None for the site
    key: str  # as the user spelt it
    entry: Entry = field(compare=False)

    @property
    def is_site_wide(self) -> bool:
        return self.owner is None


@dataclass(frozen=True)
class Found:
    variable: Variable
    place: str  # for messages


@dataclass
class Finder:
    """Makes each variable once, and remembers which entries were read."""

    given: Given
    files: Attachments
    problems: Problems
    eur_per_usd: float
    variables: dict[str, Variable] = field(default_factory=dict)
    texts: dict[str, Variable] = field(default_factory=dict)
    failed: set[str] = field(default_factory=set)  # names whose slips are already noted
    complete: bool = True  # whether every option got as far as its inputs
    models: dict[str, Model] = field(default_factory=dict)
    _exact: dict[tuple[str | None, str], Slot] = field(default_factory=dict)
    _loose: dict[tuple[str | None, str], list[Slot]] = field(default_factory=lambda: defaultdict(list))
    _read: set[Slot] = field(default_factory=set)

    def expect(self, models: dict[str, Model]) -> None:
        """Letter case is ignored, except in a key that some model spells just so, as one may K and k."""
        self.models = models
        for owner, table in self.given.tables.items():
            spelt_so = set(self._names(owner))
            for key, entry in table.items():
                if key in spelt_so:
                    self._exact[owner, key] = Slot(owner, key, entry)
                else:
                    self._loose[owner, key_form(key)].append(Slot(owner, key, entry))

    def _names(self, owner: str | None) -> list[str]:
        readers = [model for option, model in self.models.items() if owner in (None, option)]
        return list(dict.fromkeys(key for model in readers for key in input_names(model)))

    def slot(self, option: str, key: str) -> Slot | None:
        """Where the user set `key` for `option`."""
        return self._slot_in(option, key) or self._slot_in(None, key)

    def _slot_in(self, owner: str | None, key: str) -> Slot | None:
        spellings = [*filter(None, [self._exact.get((owner, key))]), *self._loose[owner, key_form(key)]]
        if not spellings:
            return None
        first, *others = sorted(spellings, key=lambda slot: not slot.entry.overrides)
        for other in others:
            if not first.entry.overrides:
                self.problems.add(other.entry.place, also_set(first.entry))
            self.take(other)
        return first

    def take(self, slot: Slot) -> Entry:
        self._read.add(slot)
        return slot.entry

    def variable(
        self, option: str, key: str, wanted: Input, fallback: Default | None, shared: bool
    ) -> Found | None:
        """The variable for an input; None if it has a slip, or no value at all.

        A `shared` default is the site's, so that one draw serves every option.
        """
        if slot := self.slot(option, key):
            owner, entry = slot.owner, self.take(slot)
        elif fallback:
            owner = None if shared and f"{option}.{key}" not in self.variables else option
            entry = default_entry(fallback, self.given.place_of(owner, key))
        else:
            return None
        name = key if owner is None else f"{owner}.{key}"
        if name in self.failed:
            return None
        with self.problems.at(entry.place):
            known = self.variables.get(name)
            meaning = known.meaning if known and known.meaning else wanted.meaning
            self.variables[name] = Variable(owner, key, self._value(entry, wanted, known), meaning)
            return Found(self.variables[name], entry.place)
        self.failed.add(name)
        return None

    def _value(self, entry: Entry, wanted: Input, known: Variable | None) -> Value:
        """`known` is the variable as another option has already read it."""
        if known:
            value = known.value
        else:
            value = read_value(entry, self.files.warnings, from_data(self.files), words=bool(wanted.choices))
            value = replace(value, is_default=restates_default(entry))
        if not wanted.choices or value.labels == wanted.choices:
            return value
        if known and known.meaning:
            raise InputError("options read this from different tables. Set it in each option.")
        return among(value, wanted.choices)

    def binding(self, found: Found | None, wanted: Input) -> Binding | None:
        if found:
            with self.problems.at(found.place):
                return bind(found.variable, wanted, self.eur_per_usd)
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
            variable = Variable(slot.owner, key, value, meaning)
            return self.texts.setdefault(variable.name, variable)
        return None

    def report_unread(self) -> None:
        """A misspelt input is a slip; any other that nothing reads gets a warning."""
        for owner, table in self.given.tables.items():
            if owner is None or owner in self.models:
                for slot in (Slot(owner, key, entry) for key, entry in table.items()):
                    if slot not in self._read:
                        self._report(slot)

    def _report(self, slot: Slot) -> None:
        names, place = self._names(slot.owner), slot.entry.place
        if slot.owner is not None and not find(slot.key, names):
            cause = f"{self.models[slot.owner].name} has no such input."
            self.problems.add(place, f"{cause} {suggest(slot.key, names)}")
            return
        built_in = {key for model in CATALOGUE.values() for key in input_names(model)}
        unset = set(names) - set(self.given.tables[slot.owner])
        if not find(slot.key, built_in | set(names)) and (near := nearest(slot.key, unset, 0.75)):
            self.problems.add(place, f'no model has this input. Did you mean "{near}"?')
        else:
            self.files.warnings.append(f"{place}: nothing reads this input, so it has no effect.")


def input_names(model: Model) -> list[str]:
    """Every key that an option of this model may set."""
    table = [model.table.choice, model.table.file] if model.table else []
    return [*model.inputs, *table, *ADDED_COSTS, *([CONTAMINANT] if model.treats else [])]
