"""From what the user wrote to a resolved study, with every slip reported at once."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, Problems
from ..models._catalogue import CATALOGUE
from ..models._site import SITE, STEPS
from .binding import bind
from .comparability import comparability
from .entries import Entries
from .groups import build_factors
from .lookup import Finder, offered
from .map_requests import build_maps
from .options import Chosen, OptionBuilder, choose_model, inputs_read
from .parts import Option, Resolved
from .schema import Settings, by_key, checked, find
from .sheets import read_rows
from .text import Attachments, located
from .user_models import CodeLoader

_SECTIONS = ("inputs", "options", "groups", "maps", "sheet")


def resolve(
    document: Mapping[str, Any],
    *,
    origin: str = "",
    folder: Path = Path(),
    allow_code: bool = False,
    sheet: Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    files: Attachments | None = None,
) -> Resolved:
    problems, files, entries = Problems(), files or Attachments(), Entries(origin)
    document = by_key(document, (*Settings.model_fields, *_SECTIONS), problems, origin)
    overrides = dict(overrides or {})
    settings = _settings(document, overrides, origin, problems)

    entries.add_document(document, folder, problems)
    _add_sheet(entries, sheet or document.get("sheet"), Path() if sheet else folder, files, problems)
    entries.override(overrides, problems)

    finder = Finder(entries, files, problems, settings.eur_per_usd)
    options = _options(finder, settings, CodeLoader(folder, files, allow_code))
    factors = build_factors(document.get("groups"), finder)
    maps = build_maps(document.get("maps"), finder, options)
    problems.raise_any()

    files.warnings += comparability(options, finder.variables, settings.criterion)
    impacts = {name: unit for model in CATALOGUE.values() for name, unit in model.units.items()}
    return Resolved(
        **settings.model_dump(),
        unit=settings.currency if settings.criterion == "cost" else impacts.get(settings.criterion, ""),
        options=tuple(_with_volume(option, finder, settings.criterion) for option in options),
        variables=finder.variables,
        factors=factors,
        maps=maps,
        texts=tuple(text for name, text in finder.texts.items() if name not in finder.variables),
        files=files.contents,
        paths=files.paths,
        warnings=tuple(dict.fromkeys(files.warnings)),
    )


def _add_sheet(entries: Entries, name: Any, folder: Path, files: Attachments, problems: Problems) -> None:
    if name is None:
        return
    rows = None
    with problems.at(entries.place("sheet")):
        if not isinstance(name, str | PathLike):
            raise InputError('this is not a file name. Write sheet = "ranges.xlsx".')
        rows = list(read_rows(located(str(name), folder), files, problems))
    if not rows:
        problems.raise_any()  # with the whole sheet unread, every input would be reported missing
    entries.add_rows(rows or (), problems)


def _settings(
    document: Mapping[str, Any], overrides: dict[str, Any], origin: str, problems: Problems
) -> Settings:
    """The top-level settings, each checked alone. Those among `overrides` are taken out of it."""
    given = [(key, value, origin) for key, value in document.items() if key not in _SECTIONS]
    given += [
        (key, overrides.pop(name), "--set")
        for name in list(overrides)
        if (key := find(name, Settings.model_fields))
    ]
    sound = {}
    for key, value, place in given:
        with problems.at(place):
            sound[key] = getattr(checked(Settings, {key: value}), key)
    return Settings(**sound)


def _options(finder: Finder, settings: Settings, code: CodeLoader) -> list[Option]:
    entries, problems = finder.entries, finder.problems
    chosen: dict[str, Chosen] = {}
    for name, given in entries.models.items():
        with problems.at(entries.place_of(name, "model")):
            chosen[name] = choose_model(given, code, offered(entries, name))
    waters = {choice.model.treats: name for name, choice in reversed(chosen.items()) if choice.model.treats}
    if len(waters) > 1:
        jobs = " but ".join(
            f"{name} ({chosen[name].model.name}) removes {what}" for what, name in waters.items()
        )
        problems.add(
            entries.place("options"), f"{jobs}, so one cannot treat the other's water. Run a study for each."
        )

    finder.expect({name: choice.model for name, choice in chosen.items()})
    builder, options = OptionBuilder(finder, settings), []
    builder.read_contaminant(chosen)
    for name, choice in chosen.items():
        with problems.at(entries.place("options", name)):
            options.append(builder.build(name, choice))
    finder.complete = len(options) == len(entries.tables) - 1
    finder.report_unread()
    return options


def _with_volume(option: Option, finder: Finder, criterion: str) -> Option:
    """Bind what a figure per m³ needs, from variables that the study already has."""
    step, added = "discounted_volume" if criterion == "cost" else "whole_volume", {}
    for key in inputs_read(option.model, [STEPS[step].function]):
        variable = finder.variables.get(f"{option.name}.{key}") or finder.variables.get(key)
        if variable is None:
            return option
        try:
            added[f"+{key}"] = replace(bind(variable, SITE[key], finder.eur_per_usd), valid=None)
        except InputError:  # a user's model may mean something else by the name
            return option
    return replace(option, bindings={**option.bindings, **added}, volume=step)
