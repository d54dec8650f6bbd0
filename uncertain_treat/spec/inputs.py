"""How a model declares an input: its unit, its bounds and its default."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal, TypeAlias

Basis: TypeAlias = Literal["published", "derived", "assumed"]
Index: TypeAlias = Literal["CEPCI", "CPI", "none"]
# How an input that can differ between a study's subjects is shared, where it is not given for each:
# "own" is a property of the subject, which one value should not stand for; "alike" may be the same for all;
# "scaled" is drawn once, for the first subject, and keeps the proportions of its defaults for the others.
BySubject: TypeAlias = Literal["own", "alike", "scaled"]

OTHER = "other"  # the key of a default for any subject that has none of its own


@dataclass(frozen=True)
class Range:
    """An interval of values, in the unit of the input that it bounds."""

    low: float = -inf
    high: float = inf
    open_low: bool = False
    open_high: bool = False

    def holds(self, value: Any) -> Any:
        above = value > self.low if self.open_low else value >= self.low
        return above & (value < self.high if self.open_high else value <= self.high)

    def __str__(self) -> str:
        ends = []
        if self.low > -inf:
            ends.append(f"{'above' if self.open_low else 'at least'} {self.low:g}")
        if self.high < inf:
            ends.append(f"{'below' if self.open_high else 'at most'} {self.high:g}")
        return " and ".join(ends) or "any value"


ANY = Range()
POSITIVE = Range(0, open_low=True)
NON_NEGATIVE = Range(0)
SHARE = Range(0, 1)
OPEN_SHARE = Range(0, 1, open_low=True, open_high=True)


@dataclass(frozen=True)
class Default:
    """A value in the study grammar, such as "uniform(5, 25) mg/L", and where it comes from."""

    value: str
    basis: Basis
    source: str
    year: int | None = None  # of a price


@dataclass(frozen=True)
class Input:
    """One input of a model.

    `unit` is what the equations take: "" for a plain number, "fraction" for what users write in
    percent, and None for a magnitude as written. A study that reaches beyond `possible` is refused;
    draws beyond `valid`, the range that the source covers, are counted and reported. A default may depend
    on the subject, which is what the model treats.
    """

    meaning: str
    unit: str | None
    default: Default | Mapping[str, Default | None] | None = None  # one for all, or one a subject
    possible: Range = NON_NEGATIVE
    valid: Range | None = None
    choices: tuple[str, ...] = ()  # the words that a categorical input takes
    for_plants: Default | None = None  # the default under plant costing, if that is another
    index: Index | None = None  # that moves a price between years, if not the usual one for its unit
    by_subject: BySubject | None = None
    decisive: bool = False  # whether it says if the model works at all, so that one for OTHER is a mere guess
    optional: bool = False  # whether the model can do without it
    at_nominal: bool = False  # read at its nominal value alone, so that it adds no factor
    newly_read: bool = False  # by a model that release 1.0 had without it
    bare: bool = False  # whether its units are part of its meaning, so that any that is written would mislead
    doubts: tuple[tuple[Range, str], ...] = ()  # nominal values that are seldom meant, and what to say then

    def default_for(self, subject: str | None) -> Default | None:
        if isinstance(self.default, Mapping):
            return self.default.get(subject or OTHER, self.default.get(OTHER))
        return self.default


@dataclass(frozen=True)
class Table:
    """Inputs that belong together, and so are drawn together as one named row."""

    choice: str  # the input that picks the row
    file: str  # the input that names a user's own table
    columns: Mapping[str, str]  # input -> its heading in such a file
    rows: Mapping[str, Mapping[str, tuple[float, ...]]]  # subject -> row name -> values
    sources: Mapping[str, str]  # subject -> where its rows are published
    measured: Mapping[str, Range] = field(default_factory=dict)  # subject -> the feed that its rows cover
    doubtful: tuple[str, ...] = ()  # rows that plant costing draws only if they are named
