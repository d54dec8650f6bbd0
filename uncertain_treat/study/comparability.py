"""Warnings for a study that is sound, but may not compare like with like."""

from collections.abc import Iterator, Mapping, Sequence

from ..models.site import SAME_JOB
from ..spec import TREATMENT_STEP, WHOLE_PLANT
from .resolved import Option, Variable


def comparability(
    options: Sequence[Option], variables: Mapping[str, Variable], criterion: str
) -> Iterator[str]:
    narrow = ", ".join(
        option.name
        for option in options
        if option.model.boundary == TREATMENT_STEP and len(option.components) == 1
    )
    if criterion == "cost" and narrow and any(option.model.boundary == WHOLE_PLANT for option in options):
        yield (
            f"The options count different things: {narrow} the treatment step only, others the whole plant. "
            "Add equipment_cost and annual_cost to make them comparable."
        )
    built_in = [option for option in options if not option.is_users]
    for key in SAME_JOB:
        values = {variables[binding.variable].value.written for o in built_in if (binding := o.binding(key))}
        if len(values) > 1:
            yield f"The options differ in {key}, so their totals are not for the same job."

    for option in built_in:
        if option.model.renews and option.binding("equipment_cost"):
            bindings = option.components[0].bindings
            life, price = (variables[bindings[key].variable] for key in option.model.renews)
            if life.value.basis == "given" and not price.distribution.high:
                yield f"{life.name} has no effect: it renews {price.key}, but equipment_cost is paid once."

    by_model: dict[str, list[Option]] = {}
    for option in built_in:
        by_model.setdefault(option.model.name, []).append(option)
    for name, twins in by_model.items():
        defaults = [
            variable.key
            for variable in variables.values()
            if variable.option in {twin.name for twin in twins}
            and variable.value.basis != "given"
            and not variable.distribution.fixed
        ]
        if apart := [key for key in dict.fromkeys(defaults) if defaults.count(key) > 1]:
            yield (
                f"Each {name} option draws its own {', '.join(apart)}, which adds flips between them. "
                "Set in [inputs] whatever is the same for all of them."
            )
