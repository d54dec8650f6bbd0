"""A result's headline numbers as plain data: strict JSON, with null for what has no finite value."""

import math
from typing import Any

import numpy as np
import xarray as xr

_OPTION_KEYS = (
    "nominal",
    "nominal_per_m3",
    "mean",
    "mean_ci",
    "tail_mean",
    "p_best",
    "p_best_ci",
    "p_infeasible",
    "expected_regret",
)
_FACTOR_KEYS = ("flip", "flip_ci", "rank_flip", "winner_s1", "winner_s1_ci", "winner_st", "winner_st_ci")
_INDICES = ("s1", "s1_ci", "st", "st_ci")
_FEW = "its interval rests on few or no events"


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


class _Node:
    """An analysis as nested lists. One that did not run answers None to everything."""

    def __init__(self, data: xr.DataTree, name: str) -> None:
        self.ran = name in data.children
        self.attrs = data[name].attrs if self.ran else {}
        self._variables = data[name].variables if self.ran else {}
        self._lists: dict[str, Any] = {}

    def __call__(self, key: str, *position: int) -> Any:
        if key not in self._variables:
            return None
        if key not in self._lists:
            self._lists[key] = _plain(self._variables[key].values)
        value = self._lists[key]
        for index in position:
            value = value[index]
        return value

    def rows(self, *keys: str) -> list[tuple[Any, ...]]:
        return list(zip(*(self(key) or [] for key in keys), strict=True))


def all_warnings(metadata: dict[str, Any]) -> list[str]:
    """Those about how the study was written and run, then those about what came of it."""
    return metadata["remarks"] + metadata["warnings"]


def summarise(data: xr.DataTree, metadata: dict[str, Any]) -> dict[str, Any]:
    names = ("ranking", "inputs", "options", "sobol", "morris", "information", "thresholds", "shapes")
    ranking, inputs, described, sobol, morris, information, thresholds, shapes = (
        _Node(data, n) for n in names
    )
    options = list(enumerate(ranking("option")))
    quantile = {level: position for position, level in enumerate(ranking("level"))}
    members: dict[str, list[str]] = {}
    for name, factor in inputs.rows("input", "factor"):
        members.setdefault(factor, []).append(name)
    unit_of, basis_of = dict(inputs.rows("input", "unit")), dict(inputs.rows("input", "basis"))

    def option_entry(o: int) -> dict[str, Any]:
        return {
            "model": described("model", o),
            "boundary": described("boundary", o),
            **{key: ranking(key, o) for key in _OPTION_KEYS},
            **{f"p{round(100 * q):02}": ranking("quantiles", o, quantile[q]) for q in (0.05, 0.5, 0.95)},
            "parts": {
                part: x
                for part, x in zip(ranking("part"), ranking("part_mean", o), strict=True)
                if x is not None
            },
            "p_best_note": _FEW if ranking("few_wins", o) else None,
        }

    def factor_entry(f: int, name: str) -> dict[str, Any]:
        own = members[name]
        switches = thresholds.rows("switch_input", "switch_value", "below", "above", "tie_below", "tie_above")
        choices = thresholds.rows("choice_input", "choice_label", "choice_winner")
        return {
            "inputs": own,
            "unit": unit_of.get(name),
            "assumed": any(basis_of[member] == "assumed" for member in own),
            **{key: sobol(key, f) for key in _FACTOR_KEYS},
            "flip_note": _FEW if sobol("few_flips", f) else None,
            "winner_note": sobol.attrs.get("winner_note") or None,
            "morris_flip": morris("flip", f),
            "evppi": information("evppi", f),
            "evppi_ci": information("evppi_ci", f),
            "evppi_note": information.attrs.get("note") or (_FEW if information("few_changes", f) else None),
            "sobol": {
                option: {key: sobol(key, o, f) for key in _INDICES} | {"note": sobol("note", o) or None}
                for o, option in options
            },
            "log_ratio": {key: sobol(f"log_ratio_{key}", f) for key in _INDICES}
            | {"note": sobol.attrs.get("log_ratio_note") or None},
            "morris": {
                option: {key: morris(key, o, f) for key in ("mu_star", "mu_star_ci", "sigma")}
                | {
                    "note": morris("note", o)
                    or ("a group has no sigma" if morris.ran and len(own) > 1 else None)
                }
                for o, option in options
            },
            "switches": [
                {"input": source, "value": value, "unit": unit_of[source], "below": below, "above": above}
                | {"tie_below": tie_below or None, "tie_above": tie_above or None}
                for source, value, below, above, tie_below, tie_above in switches
                if source in own
            ]
            if thresholds.ran
            else None,
            "choices": [{"input": s, "choice": c, "winner": w} for s, c, w in choices if s in own]
            if thresholds.ran
            else None,
        }

    study = metadata["study"]
    leaders = [sobol.attrs.get("log_ratio_of"), sobol.attrs.get("log_ratio_to")]
    return {
        "format": metadata["format"],
        "title": study["title"],
        **{key: metadata[key] for key in ("seed", "samples", "engine", "analyses", "tolerance", "unit")},
        "criterion": study["criterion"],
        "recommended": ranking.attrs["recommended"] or None,
        "log_ratio_of": leaders if all(leaders) else None,
        "evpi": information("evpi"),
        "evpi_ci": information("evpi_ci"),
        "evpi_note": information.attrs.get("note") or None,
        "warnings": all_warnings(metadata),
        "options": {option: option_entry(o) for o, option in options},
        "factors": {name: factor_entry(f, name) for f, name in enumerate(metadata["factors"])},
        "shapes_note": shapes.attrs.get("note") or None,
        "shapes": {
            shape: {"recommended": best, "p_best": dict(zip(ranking("option"), p_best, strict=True))}
            for shape, best, p_best in shapes.rows("reading", "recommended", "p_best")
        }
        or None,
    }
