"""At what value of a factor does the winner change, and how does P(best) move along it?"""

from itertools import compress

import numpy as np
import xarray as xr

from ..engine.sweep import Sweep, background_design
from ..engine.switches import MOST_SWITCHES, Switches
from .axes import Scale
from .context import Context, Nodes, text

NODE = "thresholds"  # what stored results call this analysis, and users' programs with them
_SCAN = 2049
_CURVE = 33


def _scan(scale: Scale) -> tuple[str, np.ndarray, bool]:
    """Evenly along the axis, along the range and along the quantiles, so that none is passed over."""
    if scale.choices is not None:
        return scale.variable.name, scale.choices, True
    by_quantile = scale.variable.distribution.ppf((np.arange(512) + 0.5) / 512)
    scans = [scale.grid(_SCAN), np.linspace(scale.low, scale.high, _SCAN), by_quantile]
    return scale.variable.name, np.unique(scale.inside(np.concatenate(scans))), False


def analyse(context: Context) -> Nodes:
    return {NODE: _switches(context)} if context.problem.factors else {}


def _switches(context: Context) -> xr.Dataset:
    problem, study, workers = context.problem, context.study, context.workers
    factor_of = {member: factor for factor in problem.factors for member in factor.members}
    scales = [Scale.of(study, name) for name in problem.uncertain]
    seconds = context.pilot.seconds * 3 * _SCAN
    found = workers.total("Switches", Switches(problem, list(map(_scan, scales))), 0, len(scales), 1, seconds)
    design = background_design(problem, context.seed, context.samples)

    switches, choices, curves = [], [], []
    for scale in scales:
        name, grid = scale.variable.name, scale.grid(_CURVE)
        p_best = (
            Sweep(problem, {name: scale.inside(grid)}, design)
            .run(workers, f"P(best) along {name}", context.pilot)
            .T
        )
        if factor_of[name].rank_correlation:  # setting one member is not the same as learning it
            p_best = p_best * np.nan
        if scale.choices is not None:
            rows = zip(scale.choices, found[name], p_best, strict=True)
            choices += [(name, scale.variable.label(c), context.winner_name(w), p) for c, w, p in rows]
            continue
        curves.append((name, scale.log, grid, p_best))
        if len(found[name]) > MOST_SWITCHES:
            context.warnings.append(
                f"The winner changes over {MOST_SWITCHES} times along {name}; only the first are listed."
            )
        ties = [
            ", ".join(compress(problem.options, row)) * bool(row.sum() > 1) for row in found[f"{name} ties"]
        ]
        switches += [
            (name, x, context.winner_name(int(a)), context.winner_name(int(b)), *ties[i : i + 2])
            for i, (x, a, b) in enumerate(found[name][:MOST_SWITCHES])
        ]

    def column(rows: list, position: int, *shape: int) -> np.ndarray:
        return np.array([row[position] for row in rows], dtype=float).reshape(len(rows), *shape)

    options = len(problem.options)
    return xr.Dataset(
        {
            "switch_input": ("switch", text(row[0] for row in switches)),
            "switch_value": ("switch", column(switches, 1)),
            "below": ("switch", text(row[2] for row in switches)),
            "above": ("switch", text(row[3] for row in switches)),
            "tie_below": ("switch", text(row[4] for row in switches)),
            "tie_above": ("switch", text(row[5] for row in switches)),
            "choice_input": ("choice", text(row[0] for row in choices)),
            "choice_label": ("choice", text(row[1] for row in choices)),
            "choice_winner": ("choice", text(row[2] for row in choices)),
            "choice_p_best": (("choice", "option"), column(choices, 3, options), {"units": "1"}),
            "curve_log": ("input", column(curves, 1).astype(bool)),
            "curve_value": (("input", "point"), column(curves, 2, _CURVE)),
            "curve_p_best": (
                ("input", "point", "option"),
                column(curves, 3, _CURVE, options),
                {"units": "1"},
            ),
        },
        context.options | {"input": text(row[0] for row in curves)},
        {"draws": design.cell},
    )
