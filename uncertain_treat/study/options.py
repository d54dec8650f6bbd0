"""Builds each option: finds its model, binds its inputs, and adds the costs that the study gives it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError, nearest, quote, suggest
from ..models.added import ADDED_COSTS, added_model
from ..models.catalogue import CATALOGUE
from ..models.contaminants import NAMES, usual_name
from ..models.site import CONTAMINANT, ORGANICS, SITE, STEPS
from ..spec import Model
from ..values.keys import find
from .binder import AlreadyReported, Binder
from .binding import bind
from .built_in import bind_built_in
from .lookup import Finder
from .resolved import Formula, Option
from .settings import Settings
from .user_inputs import bind_users, offered, users_component
from .user_models import CodeLoader, describe
from .wiring import Wiring, inputs_read


@dataclass(frozen=True)
class Chosen:
    """An option's model, before its inputs are looked up."""

    model: Model
    reference: str | None
    defaults: dict[str, Any] | None = None  # a user's function's own; None for a built-in model


def _choose_model(given: Any, code: CodeLoader, offered: Iterable[str]) -> Chosen:
    reference = None
    if isinstance(given, str) and (":" in given or given.strip().endswith(".py")):
        given, reference = code.load(given)
    if callable(given):
        model, defaults = describe(given, offered)
        return Chosen(model, reference, defaults)
    if (name := find(given, CATALOGUE) if isinstance(given, str) else None) is None:
        raise InputError(f"{quote(given)} is not a model. {suggest(str(given), CATALOGUE)}")
    return Chosen(CATALOGUE[name], name)


def build_options(finder: Finder, settings: Settings, code: CodeLoader) -> list[Option]:
    given, problems = finder.given, finder.problems
    chosen: dict[str, Chosen] = {}
    for name, model in given.models.items():
        with problems.at(given.place_of(name, "model")):
            chosen[name] = _choose_model(model, code, offered(given, name))
    models = {name: choice.model for name, choice in chosen.items()}
    with problems.at(given.place("options")):
        _check_one_water(models)
    finder.expect(models)
    contaminant, options, reached = _read_contaminant(finder, models), [], 0
    for name, choice in chosen.items():
        with problems.at(given.place("options", name)):
            with suppress(AlreadyReported):
                options.append(_build(Binder(finder, settings, name, contaminant), choice))
            reached += 1
    finder.complete = reached == len(given.tables) - 1
    finder.report_unread()
    return [replace(option, volume=_volume(option.name, finder, settings.criterion)) for option in options]


def _check_one_water(models: dict[str, Model]) -> None:
    waters = {model.treats: name for name, model in reversed(models.items()) if model.treats}
    if len(waters) > 1:
        jobs = " but ".join(f"{name} ({models[name].name}) removes {what}" for what, name in waters.items())
        raise InputError(f"{jobs}, so one cannot treat the other's water. Run a study for each.")


def _read_contaminant(finder: Finder, models: dict[str, Model]) -> str | None:
    """One contaminant serves the whole study, since it sets defaults that the options share."""
    named = set()
    for option, model in models.items():
        slot = finder.slot(option, CONTAMINANT) if model.treats == ORGANICS else None
        if slot and (variable := finder.text(slot, CONTAMINANT, "contaminant's name")):
            name = usual_name(variable.value.text)
            named.add(name)
            finder.texts[variable.name] = replace(variable, value=replace(variable.value, text=name))
    if len(named) > 1:
        cause = f"the options name different contaminants ({', '.join(sorted(named))})."
        finder.problems.add(finder.given.place("options"), f"{cause} Run one study for each.")
    contaminant = min(named, default=None)
    if contaminant and contaminant not in NAMES:
        near = nearest(contaminant, NAMES, 0.6)
        finder.files.warnings.append(
            f"{quote(contaminant)} is not a built-in contaminant, so check the target and every "
            "default that is marked assumed." + (f' Did you mean "{near}"?' if near else "")
        )
    return contaminant


def _build(binder: Binder, chosen: Chosen) -> Option:
    """Every input is bound before any is wired, so that all the option's slips are noted."""
    model, criterion = chosen.model, binder.settings.criterion
    if criterion not in model.criteria:
        cure = f"It reports {', '.join(model.criteria)}: rank by one of those, or remove the option."
        raise InputError(f"{model.name} does not report {quote(criterion)}. {cure}")
    if chosen.defaults is None:
        bind_built_in(binder, model)
    else:
        bind_users(binder, model, chosen.defaults)
    added = _bind_added_costs(binder, model) if criterion == "cost" else []
    technology = binder.component(model) if chosen.defaults is None else users_component(binder, model)
    components = (technology, *(own.component(cost) for own, cost in added))
    return Option(binder.option, components, chosen.reference, is_users=chosen.defaults is not None)


def _bind_added_costs(binder: Binder, model: Model) -> list[tuple[Binder, Model]]:
    """Each has its own bindings, which so never meet the arguments of a user's function."""
    added = []
    for key in ADDED_COSTS:
        if key not in model.inputs and binder.finder.slot(binder.option, key):
            own, cost = replace(binder, bindings={}), added_model(key, binder.settings.currency)
            bind_built_in(own, cost)
            added.append((own, cost))
    return added


def _volume(option: str, finder: Finder, criterion: str) -> Formula | None:
    """What a figure per m³ is taken over, from variables that the study already has."""
    function = STEPS["discounted_volume" if criterion == "cost" else "whole_volume"].function
    bindings = {}
    for key in inputs_read(STEPS, [function]):
        variable = finder.variables.get(f"{option}.{key}") or finder.variables.get(key)
        if variable is None:
            return None
        try:
            bindings[key] = bind(variable, SITE[key], finder.eur_per_usd)
        except InputError:  # a user's model may mean something else by the name
            return None
    return Wiring(STEPS, bindings).formula(function)
