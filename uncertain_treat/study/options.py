"""Builds each option: finds its model, refuses one that does not suit, and binds its inputs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError, nearest, quote, suggest
from ..models._catalogue import CATALOGUE
from ..models._contaminants import NAMES, usual_name
from ..models._declare import ANY, Default, Input, Model, Table, arguments
from ..models._site import ADDED_COSTS, CONTAMINANT, FINANCE, ORGANICS, SITE, STEPS
from . import units
from .binding import far_from
from .grammar import Call, Word
from .lookup import Finder, restates_default, with_currency
from .numbers import write_number
from .parts import Binding, Lookup, Option
from .row_tables import read_row_table
from .schema import Settings, find
from .user_models import CodeLoader, describe


@dataclass(frozen=True)
class Chosen:
    """An option's model, before its inputs are looked up."""

    model: Model
    reference: str | None
    defaults: dict[str, Any] | None = None  # a user's function's own; None for a built-in model


def choose_model(given: Any, code: CodeLoader, offered: Iterable[str]) -> Chosen:
    reference = None
    if isinstance(given, str) and (":" in given or given.strip().endswith(".py")):
        given, reference = code.load(given)
    if callable(given):
        model, defaults = describe(given, offered)
        return Chosen(model, reference, defaults)
    if (name := find(given, CATALOGUE) if isinstance(given, str) else None) is None:
        raise InputError(f"{quote(given)} is not a model. {suggest(str(given), CATALOGUE)}")
    return Chosen(CATALOGUE[name], name)


def inputs_read(model: Model, roots: Iterable[Callable[..., Any]]) -> set[str]:
    """The inputs behind some of a model's functions."""
    steps, found = STEPS | dict(model.steps), set()
    for name in {name for function in roots for name in arguments(function)}:
        found |= inputs_read(model, [steps[name].function]) if name in steps else {name}
    return found


@dataclass
class OptionBuilder:
    finder: Finder
    settings: Settings
    contaminant: str | None = None

    def read_contaminant(self, chosen: dict[str, Chosen]) -> None:
        """One contaminant serves the whole study, since it sets defaults that the options share."""
        finder, named = self.finder, set()
        for option, choice in chosen.items():
            slot = finder.given(option, CONTAMINANT) if choice.model.treats == ORGANICS else None
            if slot and (variable := finder.text(slot, CONTAMINANT, "contaminant's name")):
                named.add(name := usual_name(variable.value.text))
                finder.texts[variable.name] = replace(variable, value=replace(variable.value, text=name))
        if len(named) > 1:
            cause = f"the options name different contaminants ({', '.join(sorted(named))})."
            finder.problems.add(finder.entries.place("options"), f"{cause} Run one study for each.")
        self.contaminant = min(named, default=None)
        if self.contaminant and self.contaminant not in NAMES:
            near = nearest(self.contaminant, NAMES, 0.6)
            finder.files.warnings.append(
                f"{quote(self.contaminant)} is not a built-in contaminant, so check the target and every "
                "default that is marked assumed." + (f' Did you mean "{near}"?' if near else "")
            )

    def build(self, name: str, chosen: Chosen) -> Option:
        model, criterion = chosen.model, self.settings.criterion
        if criterion not in model.criteria:
            cure = f"It reports {', '.join(model.criteria)}: rank by one of those, or remove the option."
            raise InputError(f"{model.name} does not report {quote(criterion)}. {cure}")
        bindings: dict[str, Binding | None] = {}
        if chosen.defaults is None:
            self._bind_built_in(name, model, bindings)
        else:
            self._bind_users(name, model, chosen.defaults, bindings)
        if criterion == "cost":
            self._bind_added_costs(name, model, bindings)
        exchange = 1.0
        if criterion == "cost" and model.currency not in (None, self.settings.currency):
            exchange = self.settings.eur_per_usd ** (1 if model.currency == "USD" else -1)
        bound = {key: binding for key, binding in bindings.items() if binding}
        return Option(name, model, chosen.reference, bound, chosen.defaults is not None, exchange)

    def _bind(self, option: str, key: str, wanted: Input) -> Binding | None:
        default = wanted.default_for(self.contaminant)
        found = self.finder.variable(option, key, wanted, default, key in SITE)
        binding = self.finder.binding(found, wanted)
        if (
            found
            and binding
            and default
            and (doubt := far_from(default, found[0].value, self.settings.eur_per_usd))
        ):
            self.finder.files.warnings.append(f"{found[1]}: {doubt}")
        return binding

    def _lacks(self, option: str, key: str, wanted: Input) -> bool:
        return not self.finder.given(option, key) and not wanted.default_for(self.contaminant)

    def _bind_built_in(self, name: str, model: Model, bindings: dict[str, Binding | None]) -> None:
        sizing = [step.function for step in model.steps.values() if step.unit is not None]
        needed = inputs_read(model, [model.criteria[self.settings.criterion], *sizing])
        if model.table:
            bindings |= self._bind_table(name, model, model.table)
        missing = (
            [CONTAMINANT] if model.treats == ORGANICS and not self.finder.given(name, CONTAMINANT) else []
        )
        for key, wanted in model.inputs.items():
            if key in needed and key not in bindings:
                by_contaminant = isinstance(wanted.default, dict) or key in getattr(
                    model.table, "columns", ()
                )
                if not self._lacks(name, key, wanted):
                    bindings[key] = self._bind(name, key, wanted)
                elif self.contaminant or not by_contaminant:
                    missing.append(key)
        if missing:
            raise InputError(self._cannot_treat(model, missing))

    def _cannot_treat(self, model: Model, missing: list[str]) -> str:
        wants = [
            f"{key} ({wanted.meaning}{f', in {wanted.unit}' if wanted.unit else ''})"
            if (wanted := model.inputs.get(key))
            else f"{key} (such as {', '.join(NAMES)})"
            for key in missing
        ]
        purpose = f", which removes {model.treats}," if model.treats else ""
        water = f" ({self.contaminant})" if self.contaminant else ""
        cure = "Set what is missing in [inputs] or in this option, or remove the option."
        if (
            self.contaminant
            and self.contaminant not in NAMES
            and (near := nearest(self.contaminant, NAMES, 0.6))
        ):
            cure = f'Did you mean "{near}"? {cure}'
        return f"{model.name}{purpose} cannot treat this water{water} without {' and '.join(wants)}. {cure}"

    def _bind_table(self, name: str, model: Model, table: Table) -> dict[str, Binding | None]:
        """Bind the table's columns to a drawn row, unless the user gave the values themselves."""
        finder = self.finder
        own = [slot for key in table.columns if (slot := finder.given(name, key))]
        by_row = [slot for key in (table.choice, table.file) if (slot := finder.given(name, key))]
        if own and (any(slot[0] for slot in own) or not any(slot[0] for slot in by_row)):
            if len(own) < len(table.columns):
                finder.take(own[0])
                raise InputError(
                    f"{' and '.join(table.columns)} belong together. Give both, or set {table.choice}."
                )
            return {}
        contaminant, shared = self.contaminant or "", True
        rows, default = (
            table.rows.get(contaminant),
            Default("", "published", table.sources.get(contaminant, "")),
        )
        if slot := finder.given(name, table.file):
            rows, shared = None, slot[0] is None
            if file := finder.text(slot, table.file, "table's file name", is_file=True):
                with finder.problems.at(finder.take(slot).place):
                    rows = read_row_table(file.value.text, finder.files, model, table)
                    default = Default("", "given", file.value.source or file.value.text)  # type: ignore[arg-type]
        if not rows:
            for unused in by_row:
                finder.take(unused)
            return dict.fromkeys(table.columns) if slot else {}
        text = str(Call("choice", [Word(label) for label in rows]))
        wanted = Input(f"row of {' and '.join(table.columns.values())}", "", choices=tuple(rows))
        found = finder.variable(name, table.choice, wanted, replace(default, value=text), shared)
        columns = zip(table.columns, zip(*rows.values(), strict=True), strict=True)
        return {key: found and Binding(found[0].name, Lookup(tuple(map(float, row)))) for key, row in columns}

    def _bind_users(
        self, name: str, model: Model, defaults: dict[str, Any], bindings: dict[str, Binding | None]
    ) -> None:
        finder, missing = self.finder, []
        for key, wanted in model.inputs.items():
            given = finder.given(name, key)
            if (
                given
                and given[0] is None
                and key in defaults
                and restates_default(finder.entries.tables[None][given[1]])
            ):
                given = None
            if not given and key in defaults:
                if type(defaults[key]) not in (int, float) or not abs(defaults[key]) < 1e308:
                    continue  # not a quantity, so the function's own business
                text = f"{write_number(defaults[key])} {wanted.unit or ''}"
                own = Default(text, "assumed", f"the default in {model.name}")
                bindings[key] = finder.binding(finder.variable(name, key, wanted, own, False), wanted)
                continue
            if key == CONTAMINANT and given:
                wanted = replace(wanted, choices=self._contaminant_as_word(given))
            elif key in SITE and wanted.unit is not None:  # a default has no "as written", so it needs a unit
                site = SITE[key]
                same_unit = units.same(wanted.unit, site.unit or "")
                wanted = replace(site, unit=wanted.unit, possible=site.possible if same_unit else ANY)
            if self._lacks(name, key, wanted):
                missing.append(key)
                continue
            binding = bindings[key] = self._bind(name, key, wanted)
            if binding and wanted.unit is None:
                self._warn_as_written(name, key, finder.variables[binding.variable].value.unit)
        if missing:
            cure = "Set each in [inputs] or in this option."
            if shared := [key for key in missing if key in SITE and SITE[key].default]:
                cure += (
                    f' To share a default, declare its unit: @ut.model({shared[0]}="{SITE[shared[0]].unit}").'
                )
            raise InputError(
                f"{model.name} needs {', '.join(missing)}, which the study does not give. {cure}"
            )

    def _contaminant_as_word(self, slot: tuple[str | None, str]) -> tuple[str, ...]:
        """A user's model gets the contaminant as it is written, even a CAS number."""
        text = self.finder.take(slot).described().value
        return (text.strip(),) if isinstance(text, str) and not text.strip().startswith("choice(") else ()

    def _warn_as_written(self, option: str, key: str, unit: str) -> None:
        if unit == "%" or units.currency(unit) not in (None, self.settings.currency):
            wanted = "fraction" if unit == "%" else "..."
            self.finder.files.warnings.append(
                f"{option} gets {key} as written, in {unit}, without conversion. "
                f'To have it converted, declare its unit: @ut.model({key}="{wanted}").'
            )

    def _bind_added_costs(self, name: str, model: Model, bindings: dict[str, Binding | None]) -> None:
        """Under the prefix "+", so that they never meet the arguments of a user's function."""
        for key, wanted in ADDED_COSTS.items():
            if key not in model.inputs and self.finder.given(name, key):
                bindings[f"+{key}"] = self._bind(name, key, with_currency(wanted, self.settings.currency))
        if "+annual_cost" in bindings:
            bindings |= {f"+{key}": self._bind(name, key, wanted) for key, wanted in FINANCE.items()}
