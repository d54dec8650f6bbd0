"""The input that a group, a map or a measurement names."""

from collections.abc import Sequence

from ..errors import InputError, quote, suggest
from ..values.keys import find
from .lookup import Finder
from .resolved import Option, Variable


def aliases(options: Sequence[Option], finder: Finder) -> dict[str, str]:
    """Names such as uv.eeo for what uv reads as eeo, so that they still serve once it is set site-wide."""
    meant: dict[str, set[str]] = {}
    for component in (component for option in options for component in option.components):
        for binding in component.bindings.values():
            if variable := finder.variables.get(binding.variable):
                meant.setdefault(f"{component.owner}.{variable.key}", set()).add(variable.name)
    return {alias: min(names) for alias, names in meant.items() if len(names) == 1}


def variable_named(name: str, finder: Finder) -> Variable | None:
    """None if its slip is noted, or its option left out."""
    name = name.strip()
    if key := find(name, finder.variables):
        return finder.variables[key]
    if alias := find(name, finder.aliases):
        finder.files.notes.append(
            f"{alias} is taken to mean {finder.aliases[alias]}, for every option that reads it."
        )
        return finder.variables[finder.aliases[alias]]
    if finder.problems.found and (finder.failed or not finder.complete):
        return None
    left_in = [option for option in finder.given.stages if option not in finder.left_out]
    if finder.left_out and not find(name.rpartition(".")[0], left_in):
        finder.files.warnings.append(
            f"No option that is left in reads {name}, so maps, groups and measurements go without it."
        )
        return None
    owned = [
        key for key, variable in finder.variables.items() if find(name.rpartition(".")[2], [variable.key])
    ]
    cure = f"Did you mean {quote(owned[0])}?" if owned else suggest(name, finder.variables)
    raise InputError(f"{quote(name)} is not an input that an option reads. {cure}")
