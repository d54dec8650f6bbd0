"""Binds one model's inputs for one option, and wires them into a component."""

from dataclasses import dataclass, field

from ..models.site import SITE
from ..spec import Input, Model
from .binding import far_from
from .lookup import Finder
from .resolved import Binding, Component
from .settings import Settings
from .wiring import Wiring, exchanged, steps_of


class AlreadyReported(Exception):
    """An input has a slip, which is noted, so its option cannot be wired."""


@dataclass
class Binder:
    finder: Finder
    settings: Settings
    option: str
    contaminant: str | None
    bindings: dict[str, Binding | None] = field(default_factory=dict)  # None stands for a slip

    def lacks(self, key: str, wanted: Input) -> bool:
        return not self.finder.slot(self.option, key) and not wanted.default_for(self.contaminant)

    def bind(self, key: str, wanted: Input) -> Binding | None:
        default = wanted.default_for(self.contaminant)
        found = self.finder.variable(self.option, key, wanted, default, shared=key in SITE)
        binding = self.bindings[key] = self.finder.binding(found, wanted)
        if found and binding and default:
            doubt = far_from(default, found.variable.value, self.settings.eur_per_usd)
            self.finder.files.warnings += [f"{found.place}: {doubt}"] if doubt else []
        return binding

    def sound_bindings(self) -> dict[str, Binding]:
        sound = {key: binding for key, binding in self.bindings.items() if binding}
        if len(sound) < len(self.bindings):
            raise AlreadyReported
        return sound

    def component(self, model: Model) -> Component:
        """Of a built-in model, whose inputs have been bound."""
        bindings = self.sound_bindings()
        wiring = Wiring(steps_of(model), bindings)
        parts = exchanged(
            wiring.formula(model.criteria[self.settings.criterion]), exchange(model, self.settings)
        )
        needless = wiring.formula(model.needless) if model.needless else None
        return Component(model, bindings, parts, wiring.sizes(), needless)


def exchange(model: Model, settings: Settings) -> float:
    """From the model's currency to the study's."""
    if settings.criterion != "cost" or model.currency in (None, settings.currency):
        return 1.0
    return settings.eur_per_usd ** (1 if model.currency == "USD" else -1)
