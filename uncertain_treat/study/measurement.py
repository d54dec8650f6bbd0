"""A measurement, planned or made. Workers import this, so it stays free of readers and of pint."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Measurement:
    name: str
    table: dict[str, Any]  # as a study file has it
