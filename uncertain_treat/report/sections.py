"""What the report holds, and in what order."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..analysis.maps import slug
from ..analysis.questions import ANALYSES
from . import listings
from .figures import convergence, costs, flips, maps, morris, ranking, sobol, switches
from .figures.canvas import Drawing, Scene
from .listings import Table
from .summary import all_warnings
from .words import listing

_CONDITIONALS = 3


@dataclass(frozen=True)
class Figure:
    name: str  # of its files
    drawing: Drawing


@dataclass(frozen=True)
class Command:
    line: str


Block = Figure | Table | Command | str


def sections(scene: Scene) -> dict[str, list[Block]]:
    """Everything after the verdict. A section with nothing to say is left out."""
    ran, contested = scene.nodes, bool(scene.factors) and len(scene.options) > 1
    found: dict[str, Iterator[Block] | list[Block]] = {
        "Costs" if scene.criterion == "cost" else f"The criterion: {scene.criterion}": _costs(scene),
        "Ranks": _ranks(scene) if contested else [],
        "Flips and drivers" if contested else "Drivers": _factors(scene, contested) if scene.factors else [],
        "Switches": _switches(scene) if contested and "thresholds" in ran else [],
        "Maps": [
            Figure(f"map_{key}", partial(maps.robustness_map, name=data.attrs["name"]))
            for key, data in scene.maps.items()
            if len(scene.options) > 1
        ],
        "Value of information": [Figure("information", flips.information)]
        if contested and "information" in ran
        else [],
        "Morris screening": [Figure("morris", morris.morris)] if "morris" in ran else [],
        "Convergence": _convergence(scene) if contested else [],
        "Inputs": _inputs(scene),
        "Sizing": [listings.sizing(scene)] if ran["sizing"].sizes["item"] else [],
        "Warnings": [*all_warnings(scene.metadata)] or ["The run gave no warning."],
        "Repeating this run": _provenance(scene),
    }
    return {title: blocks for title, each in found.items() if (blocks := list(each))}


def _costs(scene: Scene) -> Iterator[Block]:
    yield Figure("costs", costs.costs)
    if (scene.ranking.part_mean.notnull().sum("part") > 1).any():
        yield Figure("parts", costs.parts)
    if scene.factors:
        yield listings.risks(scene)
    yield "Options compare fairly only as far as their models count the same things, at the same prices."
    yield listings.boundaries(scene)


def _ranks(scene: Scene) -> Iterator[Block]:
    yield Figure("ranks", ranking.ranks)
    if "shapes" in scene.nodes:
        yield Figure("shapes", ranking.shapes)


def _factors(scene: Scene, contested: bool) -> Iterator[Block]:
    if "sobol" in scene.nodes:
        if contested:
            yield Figure("flips", flips.flips)
            yield Figure("drivers", sobol.drivers)
        yield Figure("sobol", sobol.sobol)
        if "s2" in scene.nodes["sobol"]:
            yield Figure("interactions", sobol.interactions)
    if contested and (table := listings.factors(scene)).rows:
        yield table


def _switches(scene: Scene) -> Iterator[Block]:
    if scene.nodes["thresholds"].sizes["switch"]:
        yield Figure("switches", switches.switches)
    table = listings.switches(scene)
    yield (table if table.rows else "No input has a switch to list, with the others at their nominal values.")
    taken: list[str] = []
    for name in _moving(scene)[:_CONDITIONALS]:
        taken.append(slug(name, taken))
        yield Figure(f"conditional_{taken[-1]}", partial(switches.conditional, input=name))


def _moving(scene: Scene) -> list[str]:
    """The inputs along which some P(best) moves by more than a point, the leading first."""
    data = scene.nodes["thresholds"]
    curves = dict(zip(data.input.values.tolist(), data.curve_p_best.values, strict=True))
    curves |= {
        name: data.choice_p_best.values[data.choice_input.values == name]
        for name in set(data.choice_input.values.tolist())
    }
    return [name for name in switches.leading_inputs(scene) if np.ptp(curves[name], axis=0).max() > 0.01]


def _convergence(scene: Scene) -> Iterator[Block]:
    yield Figure("convergence", convergence.convergence)
    if "flip" in (data := scene.nodes["convergence"]) and data.flip.any():
        yield Figure("convergence_flip", partial(convergence.convergence, of="flip"))


def _inputs(scene: Scene) -> Iterator[Block]:
    if scene.inputs:
        yield (
            "Every input that an option reads, defaults included. An assumed one has no source that fixes "
            "it: check those first."
        )
        yield listings.inputs(scene)
    for name, group in scene.metadata["study"].get("groups", {}).items():
        if correlation := group.get("rank_correlation"):
            shown = correlation[0][1] if np.shape(correlation) == (2, 2) else correlation
            yield f"The group {name} ({', '.join(group['inputs'])}) has the rank correlation {shown}."
    if shortened := [(short, name) for name, short in scene.short.items() if short != name]:
        yield Table(["Name in the figures", "In full"], shortened)


def _provenance(scene: Scene) -> Iterator[Block]:
    run = scene.metadata
    skipped = [name for name in ANALYSES if name not in run["analyses"]]
    facts = [
        ("Seed", str(run["seed"])),
        (
            "Samples",
            f"{run['samples']:,}" + f", for a tolerance of {run['tolerance']}" * bool(run["tolerance"]),
        ),
        ("Engine", run["engine"]),
        ("Analyses", ", ".join(run["analyses"]) + f" (not run: {', '.join(skipped)})" * bool(skipped)),
        ("Versions", ", ".join(f"{name} {version}" for name, version in run["versions"].items())),
    ]
    yield Table([], facts)
    if run["only_in_python"]:
        yield (
            "This run cannot be repeated from its folder, which does not hold "
            f"{listing(run['only_in_python'])}. Repeat it with the Python code that made it, and the seed "
            "and samples above."
        )
        return
    code = " --allow-code" * run["runs_code"]
    flags = f" --only {','.join(run['analyses'])}" * bool(skipped) + f" --engine {run['engine']}" * (
        run["engine"] != "native"
    )
    flags += f" --tolerance {run['tolerance']}" * bool(run["tolerance"])
    yield (
        "From the results folder, this repeats the run into a new folder; the seed and samples are in the "
        "study file:"
    )
    yield Command(f"uncertain-treat run study/study.toml --out ../rerun{flags}{code}")
    yield "This reruns it and compares the numbers with those stored:"
    yield Command(f"uncertain-treat verify .{code}")
    if code:
        yield "Both run the Python files under study/. Read them first."
