"""The faults that releases have corrected, by which `verify` explains why an older result differs."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from .record import Record


@dataclass(frozen=True)
class Correction:
    release: str  # the first without the fault
    fault: str  # what was wrong before it
    may_touch: Callable[[Record], bool]
    # Places in results.nc, if the fault lay in those alone. The rest of such a result is still verified.
    confined_to: tuple[str, ...] = ()


CORRECTIONS: tuple[Correction, ...] = ()


def is_before(release: str, other: str) -> bool:
    first, second = ([int(part) for part in re.findall(r"\d+", text)[:3]] for text in (release, other))
    return first < second


def corrected_since(record: Record) -> list[Correction]:
    """The corrections, made after the record was, that could change its numbers."""
    made_with = record.metadata.release
    return [c for c in CORRECTIONS if is_before(made_with, c.release) and c.may_touch(record)]
