"""Asks a study each question in turn, and gathers the answers in one tree."""

import numpy as np
import xarray as xr

from . import (
    convergence,
    draws,
    information,
    inputs,
    maps,
    morris,
    ranking,
    salib_sobol,
    shapes,
    sobol,
    thresholds,
)
from .context import Context
from .sampling import sample

ANALYSES = ("ranking", "sobol", "morris", "information", "thresholds", "maps", "shapes")


def answer(context: Context, wanted: set[str], engine: str, tolerance: float | None) -> xr.DataTree:
    """Analyses of factors are left out of a study that has none."""
    study, uncertain = context.study, bool(context.problem.factors)
    own_maps = "maps" in wanted and not study.maps
    flips = uncertain and ("sobol" in wanted or own_maps)
    sampled = sample(context, flips and engine == "native", tolerance)
    sums = sampled.sums
    nodes = (
        inputs.describe(study)
        | {"ranking": ranking.analyse(context, sampled)}
        | draws.analyse(context, sampled)
    )
    if uncertain:
        nodes["convergence"] = convergence.analyse(context, sums)
    if flips:
        nodes["sobol"] = (sobol if engine == "native" else salib_sobol).analyse(context, sampled)
    if uncertain and "morris" in wanted:
        nodes["morris"] = morris.analyse(context)
    if "information" in wanted:
        nodes["information"] = information.analyse(context, sums)
    if uncertain and "thresholds" in wanted:
        nodes["thresholds"] = thresholds.analyse(context)
    if "maps" in wanted:
        nodes |= maps.analyse(
            context, maps.leading(context, nodes["sobol"]) if own_maps and flips else study.maps
        )
    if uncertain and "shapes" in wanted:
        nodes["shapes"] = shapes.analyse(context, sums)
    for option in np.flatnonzero(context.workers.failed):
        name, times = context.problem.options[option], context.workers.failed[option]
        context.warnings.append(
            f"The model of {name} failed {times:,.0f} times in the maps, switches and screening, "
            "where it counts as infeasible."
        )
    return xr.DataTree.from_dict(nodes)
