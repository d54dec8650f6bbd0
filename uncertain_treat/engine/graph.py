"""A study's equations as a graph, in which options share the steps that they have in common."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from ..models._declare import arguments
from ..models._site import ADDED_PARTS, NEEDS_NOTHING, STEPS
from ..study.parts import Option, Resolved
from .guard import Guard

Key = str | int  # a variable's name, or a node's position


@dataclass(frozen=True)
class Node:
    key: int
    function: Callable[..., Any]
    arguments: tuple[tuple[str, Key], ...]
    reads: frozenset[str]  # the variables behind it


@dataclass(frozen=True)
class _Assemble:
    """A model's parts in the study's currency, with the costs that the option adds."""

    exchange: float

    def __call__(self, parts: Mapping[str, Any], **added: Any) -> dict[str, Any]:
        converted = {name: part * self.exchange for name, part in parts.items()}
        return converted | {name: part + converted.get(name, 0) for name, part in added.items()}


def _total(parts: Mapping[str, Any]) -> Any:
    first, *rest = parts.values()
    return sum(rest, first)


class Graph:
    """Nodes stand after the nodes that they read."""

    def __init__(self, study: Resolved) -> None:
        self.nodes: list[Node] = []
        self._known: dict[Hashable, int] = {}
        self.parts = [self._parts(option, study) for option in study.options]
        self.totals = [self._node(_total, {"parts": key}) for key in self.parts]
        self.volumes = [
            self._named(option, option.volume, "+") if option.volume else None for option in study.options
        ]
        self.sizing = [
            (option.name, name, step.unit, self._named(option, name))
            for option in study.options
            for name, step in option.model.steps.items()
            if step.unit is not None
        ]
        self.needless = [  # whether the water already meets the target
            self._wired(option, NEEDS_NOTHING[option.model.treats])
            for option in study.options
            if option.model.treats
        ]
        del self._known

    def _node(self, function: Callable[..., Any], sources: Mapping[str, Key]) -> int:
        identity = (function, *sources.items())
        if identity not in self._known:
            reads = ({key} if isinstance(key, str) else self.nodes[key].reads for key in sources.values())
            self._known[identity] = len(self.nodes)
            self.nodes.append(
                Node(len(self.nodes), function, tuple(sources.items()), frozenset().union(*reads))
            )
        return self._known[identity]

    def _input(self, option: Option, name: str) -> Key:
        binding = option.bindings[name]
        return (
            self._node(binding.convert, {"value": binding.variable}) if binding.convert else binding.variable
        )

    def _named(self, option: Option, name: str, prefix: str = "") -> Key:
        step = (STEPS | dict(option.model.steps)).get(name)
        return self._wired(option, step.function, prefix) if step else self._input(option, prefix + name)

    def _wired(self, option: Option, function: Callable[..., Any], prefix: str = "") -> int:
        return self._node(function, {name: self._named(option, name, prefix) for name in arguments(function)})

    def _parts(self, option: Option, study: Resolved) -> int:
        function = option.model.criteria[study.criterion]
        if option.is_users:
            sources = {
                name: self._input(option, name) for name in option.model.inputs if name in option.bindings
            }
            key = self._node(Guard(option.name, function, study.on_failure == "stop"), sources)
        else:
            key = self._wired(option, function)
        added = {
            step.function.__name__: self._wired(option, step.function, "+")
            for name, step in ADDED_PARTS.items()
            if f"+{name}" in option.bindings
        }
        return (
            self._node(_Assemble(option.exchange), {"parts": key, **added})
            if added or option.exchange != 1
            else key
        )
