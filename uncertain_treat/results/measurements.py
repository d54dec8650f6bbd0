"""A result's measurements, read back from its node."""

from dataclasses import dataclass

from .summary import Node


@dataclass(frozen=True)
class Design:
    """One number of repeats. None stands for what has no value."""

    repeats: int
    evsi: float | None
    evsi_ci: list[float | None]
    price: float
    net: float | None


@dataclass(frozen=True)
class Valued:
    name: str
    input: str
    results: int  # readings that the study already holds
    designs: list[Design]

    @property
    def is_priced(self) -> bool:
        return any(design.price for design in self.designs)

    @property
    def has_net(self) -> bool:
        return self.designs[0].net is not None

    @property
    def best(self) -> Design:
        """The one that nets the most, or else is worth the most; among equals, the fewest repeats."""
        return max(self.designs, key=lambda design: (design.net if self.has_net else design.evsi) or 0)

    @property
    def pays(self) -> bool:
        return (self.best.net or 0) > 0


def measurements_of(node: Node) -> list[Valued]:
    rows, made = (
        node.rows("design_of", "repeats", "evsi", "evsi_ci", "price", "net"),
        node("reading_of") or [],
    )
    return [
        Valued(name, measured, made.count(name), [Design(*row) for owner, *row in rows if owner == name])
        for name, measured in node.rows("measurement", "measured")
    ]
