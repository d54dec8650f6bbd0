"""Binds the arguments of a user's function."""

from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..models.added import ADDED_COSTS
from ..models.catalogue import CATALOGUE
from ..models.site import CONTAMINANT, SITE
from ..spec import ANY, Default, Input, Model
from ..values import units
from ..values.keys import key_form
from ..values.numbers import write_number
from .binder import Binder
from .defaults import restates_default
from .given import Given
from .lookup import Slot
from .resolved import Component, Formula


def offered(given: Given, option: str) -> list[str]:
    """The inputs that a function with `**inputs` gets. Added costs and tables are not its business."""
    of_tables = [key for m in CATALOGUE.values() if m.table for key in (m.table.choice, m.table.file)]
    site = [key for key, entry in given.tables[None].items() if not restates_default(entry)]
    return [key for key in (*given.tables[option], *site) if key_form(key) not in (*ADDED_COSTS, *of_tables)]


def bind_users(binder: Binder, model: Model, defaults: dict[str, Any]) -> None:
    """`defaults` are the function's own, which beat the site's defaults but nothing that the user gave."""
    missing = []
    for key, declared in model.inputs.items():
        slot = binder.finder.slot(binder.option, key)
        if key in defaults and (slot is None or (slot.is_site_wide and restates_default(slot.entry))):
            _bind_own_default(binder, model, key, defaults[key])
            continue
        wanted = _wanted(key, declared, slot)
        if binder.lacks(key, wanted):
            missing.append(key)
        elif (binding := binder.bind(key, wanted)) and wanted.unit is None:
            _warn_as_written(binder, key, binder.finder.variables[binding.variable].value.unit)
    if missing:
        cure = "Set each in [inputs] or in this option."
        if shared := [key for key in missing if key in SITE and SITE[key].default]:
            cure += f' To share a default, declare its unit: @ut.model({shared[0]}="{SITE[shared[0]].unit}").'
        raise InputError(f"{model.name} needs {', '.join(missing)}, which the study does not give. {cure}")


def users_component(binder: Binder, model: Model) -> Component:
    bindings = binder.sound_bindings()
    return Component(
        model, bindings, Formula(model.criteria[binder.settings.criterion], bindings, binder.option)
    )


def _bind_own_default(binder: Binder, model: Model, key: str, default: Any) -> None:
    if type(default) in (int, float) and abs(default) < 1e308:  # anything else is the function's own business
        finder, wanted = binder.finder, model.inputs[key]
        own = Default(
            f"{write_number(default)} {wanted.unit or ''}", "assumed", f"the default in {model.name}"
        )
        binder.bindings[key] = finder.binding(
            finder.variable(binder.option, key, wanted, own, shared=False), wanted
        )


def _wanted(key: str, declared: Input, slot: Slot | None) -> Input:
    if key == CONTAMINANT and slot:  # a user's model gets it as it is written, even a CAS number
        text = slot.entry.described().value
        is_one_word = isinstance(text, str) and not text.strip().startswith("choice(")
        return replace(declared, choices=(text.strip(),) if is_one_word else ())
    if key in SITE and declared.unit is not None:  # a default has no "as written", so it needs a unit
        site = SITE[key]
        same_unit = units.same(declared.unit, site.unit or "")
        return replace(site, unit=declared.unit, possible=site.possible if same_unit else ANY)
    return declared


def _warn_as_written(binder: Binder, key: str, unit: str) -> None:
    if unit == "%" or units.currency(unit) not in (None, binder.settings.currency):
        wanted = "fraction" if unit == "%" else "..."
        binder.finder.files.warnings.append(
            f"{binder.option} gets {key} as written, in {unit}, without conversion. "
            f'To have it converted, declare its unit: @ut.model({key}="{wanted}").'
        )
