"""From what the user wrote to a resolved study, with every slip reported at once."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, Problems
from ..models.catalogue import CATALOGUE
from ..readers.sheets import read_rows
from ..readers.text import Attachments, located
from ..values import units
from ..values.keys import by_key, checked, find
from .binder import exchange
from .comparability import comparability
from .given import Given
from .groups import build_factors
from .lookup import Finder
from .map_requests import build_maps
from .measurement_plans import read_measurements
from .options import build_options
from .resolved import Resolved
from .settings import Settings
from .user_models import CodeLoader

_SECTIONS = ("inputs", "options", "groups", "maps", "measurements", "sheet")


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
    problems, files, given = Problems(), files or Attachments(), Given(origin)
    document = by_key(document, (*Settings.model_fields, *_SECTIONS), problems, origin)
    overrides = dict(overrides or {})
    settings = _settings(document, overrides, origin, problems)

    given.add_document(document, folder, problems)
    _add_sheet(given, sheet or document.get("sheet"), Path() if sheet else folder, files, problems)
    of_measurements = {
        name.partition(".")[2]: overrides.pop(name)
        for name in list(overrides)
        if name.startswith("measurements.")
    }
    given.override(overrides, problems)

    finder = Finder(given, files, problems, settings.eur_per_usd)
    options = build_options(finder, settings, CodeLoader(folder, files, allow_code))
    measurements = read_measurements(document.get("measurements"), of_measurements, finder, settings)
    factors = build_factors(document.get("groups"), finder)
    maps = build_maps(document.get("maps"), finder, options)
    problems.raise_any()

    files.warnings += comparability(options, finder.variables, settings.criterion)
    impacts = {name: unit for model in CATALOGUE.values() for name, unit in model.units.items()}
    foreign = {units.currency(v.value.unit) for v in finder.variables.values()} - {None, settings.currency}
    return Resolved(
        **settings.model_dump(),
        unit=settings.currency if settings.criterion == "cost" else impacts.get(settings.criterion, ""),
        exchanges=any(exchange(option.model, settings) != 1 for option in options) or bool(foreign),
        options=tuple(options),
        variables=finder.variables,
        factors=factors,
        maps=maps,
        texts=tuple(text for name, text in finder.texts.items() if name not in finder.variables),
        files=files.contents,
        paths=files.paths,
        measurements=measurements,
        notes=tuple(dict.fromkeys(files.notes)),
        warnings=tuple(dict.fromkeys(files.warnings)),
    )


def _add_sheet(given: Given, name: Any, folder: Path, files: Attachments, problems: Problems) -> None:
    if name is None:
        return
    rows = None
    with problems.at(given.place("sheet")):
        if not isinstance(name, str | PathLike):
            raise InputError('this is not a file name. Write sheet = "ranges.xlsx".')
        rows = list(read_rows(located(str(name), folder), files, problems))
    if not rows:
        problems.raise_any()  # with the whole sheet unread, every input would be reported missing
    given.add_rows(rows or (), problems)


def _settings(
    document: Mapping[str, Any], overrides: dict[str, Any], origin: str, problems: Problems
) -> Settings:
    """The top-level settings, each checked alone. Those among `overrides` are taken out of it."""
    stated = [(key, value, origin) for key, value in document.items() if key not in _SECTIONS]
    stated += [
        (key, overrides.pop(name), "--set")
        for name in list(overrides)
        if (key := find(name, Settings.model_fields))
    ]
    sound = {}
    for key, value, place in stated:
        with problems.at(place):
            sound[key] = getattr(checked(Settings, {key: value}), key)
    return Settings(**sound)
