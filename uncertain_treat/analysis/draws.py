"""A bounded set of whole draws for plots, and the sizing of each option over them."""

import numpy as np
import xarray as xr

from ..engine.design import REPLICATES
from .context import Context, Nodes, text

_STORED = 4096


def analyse(context: Context) -> Nodes:
    problem, sampled = context.problem, context.sampled
    points = min(context.samples, _STORED) // REPLICATES
    design = context.design if points == context.design.cell else context.design.in_cells_of(points)
    drawn = problem.draw(design.cells(0, REPLICATES))
    costs = sampled.kept[:, :, :points].reshape(len(problem.options), -1)
    inputs = np.array([drawn[name] for name in problem.uncertain], dtype=float).reshape(
        len(drawn), costs.shape[1]
    )
    draws = xr.Dataset(
        {
            "cost": (("option", "draw"), costs, {"units": context.study.unit}),
            "value": (("input", "draw"), inputs),
        },
        context.options | {"input": text(problem.uncertain)},
    )

    items, sizes = problem.graph.sizing, []
    keys = [key for *_, key in items]
    nominal, values = (problem.compute(keys, point) for point in (problem.nominal_draw(), drawn))
    for key in keys:
        ordered = np.sort(np.ravel(values[key]))
        sizes.append([np.ravel(nominal[key])[0], *ordered[[int(q * len(ordered)) for q in (0.05, 0.95)]]])
    columns = np.array(sizes, dtype=float).reshape(-1, 3).T
    sizing = xr.Dataset(
        {
            name: ("item", text(str(item[i]) for item in items))
            for i, name in enumerate(("option", "quantity", "unit"))
        }
        | {name: ("item", column) for name, column in zip(("nominal", "p05", "p95"), columns, strict=True)}
    )
    met = problem.compute(problem.graph.needless, drawn)
    if share := max((np.mean(met[key]) for key in problem.graph.needless), default=0):
        context.warnings.append(
            f"The water already meets the target in {100 * share:.3g} % of draws. Treatment costs nothing in "
            "those, but quotes and added costs are still charged. Check the influent and the target."
        )
    return {"draws": draws, "sizing": sizing}
