"""Binds the inputs of a built-in model, and refuses one that lacks data for the water."""

from ..errors import InputError, nearest
from ..models.contaminants import NAMES
from ..models.site import CONTAMINANT, ORGANICS
from ..spec import Model
from .binder import Binder
from .drawn_rows import bind_rows
from .wiring import inputs_read, steps_of


def bind_built_in(binder: Binder, model: Model) -> None:
    sizing = [step.function for step in model.steps.values() if step.unit is not None]
    needed = inputs_read(steps_of(model), [model.criteria[binder.settings.criterion], *sizing])
    if model.table:
        bind_rows(binder, model, model.table)
    missing = []
    if model.treats == ORGANICS and not binder.finder.slot(binder.option, CONTAMINANT):
        missing.append(CONTAMINANT)
    for key, wanted in model.inputs.items():
        if key not in needed or key in binder.bindings:
            continue
        if not binder.lacks(key, wanted):
            binder.bind(key, wanted)
        elif binder.contaminant or not _goes_by_contaminant(model, key):
            missing.append(key)
        else:  # naming the contaminant may be all that it takes
            binder.bindings[key] = None
    if missing:
        raise InputError(_cannot_treat(model, binder.contaminant, missing))


def _goes_by_contaminant(model: Model, key: str) -> bool:
    return isinstance(model.inputs[key].default, dict) or bool(model.table and key in model.table.columns)


def _described(model: Model, key: str) -> str:
    if key not in model.inputs:
        return f"{key} (such as {', '.join(NAMES)})"
    wanted = model.inputs[key]
    return f"{key} ({wanted.meaning}, in {wanted.unit})" if wanted.unit else f"{key} ({wanted.meaning})"


def _cannot_treat(model: Model, contaminant: str | None, missing: list[str]) -> str:
    wants = " and ".join(_described(model, key) for key in missing)
    purpose = f", which removes {model.treats}," if model.treats else ""
    water = f" ({contaminant})" if contaminant else ""
    cure = "Set what is missing in [inputs] or in this option, or remove the option."
    if contaminant and contaminant not in NAMES and (near := nearest(contaminant, NAMES, 0.6)):
        cure = f'Did you mean "{near}"? {cure}'
    return f"{model.name}{purpose} cannot treat this water{water} without {wants}. {cure}"
