"""The faults that releases have corrected, by which `verify` explains why an older result differs."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..models import pd_zeolite
from ..models.contaminants import usual_name
from .record import Record


@dataclass(frozen=True)
class Correction:
    release: str  # the first without the fault
    fault: str  # what was wrong before it
    may_touch: Callable[[Record], bool]
    # Places in results.nc, if the fault lay in those alone. The rest of such a result is still verified.
    confined_to: tuple[str, ...] = ()
    repeats: bool = False  # whether the stored study spells the fault out, so that a rerun has it too


def _column(record: Record, node: str, name: str) -> np.ndarray:
    """Empty if the analysis did not run."""
    return record.data[node].to_dataset()[name].values if node in record.data.children else np.array([])


def _written(record: Record) -> list[str]:
    """Every input, as its value and unit."""
    pairs = zip(_column(record, "inputs", "value"), _column(record, "inputs", "unit"), strict=True)
    return [f"{value} {unit}".strip() for value, unit in pairs]


def _ties(record: Record) -> bool:
    costs = np.sort(_column(record, "draws", "cost"), axis=0)
    in_draws = np.isfinite(costs[1:]) & np.isclose(costs[1:], costs[:-1], rtol=1e-11, atol=0)
    at_switches = [tie for side in ("below", "above") for tie in _column(record, "thresholds", f"tie_{side}")]
    return bool(in_draws.any()) or any(at_switches)


def _has(pattern: str) -> Callable[[Record], bool]:
    return lambda record: any(re.search(pattern, text) for text in _written(record))


def _uses(*models: str) -> Callable[[Record], bool]:
    return lambda record: bool(set(_column(record, "options", "model")) & set(models))


def _strips_too_little(record: Record) -> bool:
    inputs = record.metadata.study.get("options", {}).values()
    ratio_is_set = any(
        "air_water_ratio" in table and table["air_water_ratio"]["basis"] == "given" for table in inputs
    )
    volatile = {"PCE", "TCE", "cis-DCE", "VC"} & set(_written(record))
    return _uses("stripping_gac")(record) and (
        ratio_is_set or "air_water_ratio" in record.metadata.study["inputs"] or not volatile
    )


def _lacks_a_halogen(record: Record) -> bool:
    beyond = pd_zeolite.MODEL.cannot
    pairs = zip(_column(record, "inputs", "input"), _column(record, "inputs", "basis"), strict=True)
    return (
        _uses("pd_zeolite")(record)
        and any(usual_name(text) in beyond for text in _written(record))
        and any(name.endswith("rate_constant") and basis == "assumed" for name, basis in pairs)
    )


def _has_a_unit_on_k(record: Record) -> bool:
    pairs = zip(_column(record, "inputs", "input"), _column(record, "inputs", "unit"), strict=True)
    return any(unit and name.endswith(("freundlich_k", "gas_k")) for name, unit in pairs)


def _correlates_discrete(record: Record) -> bool:
    groups = record.metadata.study.get("groups", {}).values()
    return any("rank_correlation" in group for group in groups) and _has(r"^(choice|empirical|scipy)")(record)


_MISREAD_UNITS = (
    r"(?i:\b(k?bbls?|barrels?|cycles?|rpm)\b|\b[kM]ft\^?[3³]|\b[NT]m\^?[3³]|\bmil\b)|\bT(€|EUR|USD)|\b[A-Z]\$"
    r"|\bmWh\b|\bN[Ll]/|\bML/[A-Z]{3}|[A-Z]/ML\b|\bMG/G\b|\bMg/|\bA/c?m"
)


def _misreads_a_unit(record: Record) -> bool:
    salt_in_ppt = _uses("edr")(record) and _has(r"(?i)\bppt$")(record)
    return (
        _has(_MISREAD_UNITS)(record)
        or salt_in_ppt
        or (record.metadata.runs_code and _has("°|deg|ppt")(record))
    )


CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        "1.1.0",
        "Some units were misread, such as a barrel as 31.5 gal, Nm3 as cubic nanometres, or ppt of "
        "salt as ng/L.",
        _misreads_a_unit,
    ),
    Correction("1.1.0", "Rounding, or the order of the options, decided between equal costs.", _ties),
    Correction(
        "1.1.0",
        "A discrete input was given values between its own in switches, curves, maps and Morris.",
        _has(r"^scipy\.|^(choice\([\d, ]+|empirical\(.*)\)$"),  # the last two only as counts, with no unit
    ),
    Correction("1.1.0", "Discrete inputs fell short of their rank correlation.", _correlates_discrete),
    Correction(
        "1.1.0",
        "Where much hung on a rare event or a long tail, EVPI and EVPPI could miss it, and their "
        "intervals too.",
        lambda record: "information" in record.data.children,
        confined_to=("/information",),
    ),
    Correction(
        "1.1.0",
        "Columns of units, analytes and flags in monitoring data could be passed over, and blanks "
        "read as samples.",
        _has(r"^empirical\("),
    ),
    Correction(
        "1.1.0",
        'A workbook\'s hidden rows, merged cells, placeholder zeros and "<" formats were read as plain data.',
        lambda record: any(name.casefold().endswith((".xlsx", ".xlsm")) for name in record.metadata.files),
    ),
    Correction(
        "1.1.0",
        'A unit on an isotherm\'s K was taken for a ratio, so that "28 mg/g" counted as 0.028.',
        _has_a_unit_on_k,
    ),
    Correction(
        "1.1.0",
        "Palladium had a default rate for contaminants that have no halogen for it to take off.",
        _lacks_a_halogen,
        repeats=True,
    ),
    Correction("1.1.0", "Stripping was not held to what Henry's constant allows.", _strips_too_little),
    Correction(
        "1.1.0",
        "A user's model could count a total twice, draw its own random numbers, or run in an old "
        "form on workers.",
        lambda record: record.metadata.runs_code,
    ),
)


def is_before(release: str, other: str) -> bool:
    first, second = ([int(part) for part in re.findall(r"\d+", text)[:3]] for text in (release, other))
    return first < second


def corrected_since(record: Record) -> list[Correction]:
    """The corrections, made after the record was, that could change its numbers."""
    made_with = record.metadata.release
    return [c for c in CORRECTIONS if is_before(made_with, c.release) and c.may_touch(record)]
