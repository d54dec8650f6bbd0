"""Reads a study's [measurements], and updates the inputs that have results."""

from collections.abc import Mapping
from typing import Any

from .lookup import Finder
from .measurement import Measurement
from .settings import Settings


def read_measurements(
    tables: Any, overrides: Mapping[str, Any], finder: Finder, settings: Settings
) -> tuple[Measurement, ...]:
    """`overrides` are those of --set, by names such as "pilot.results"."""
    if tables or overrides:
        finder.problems.add(finder.given.place("measurements"), "these cannot be read yet.")
    return ()
