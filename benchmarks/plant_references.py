"""Our capital beside outside figures, each in its own year. It prints a table of docs/plants.md."""

from dataclasses import dataclass

import uncertain_treat as ut
from uncertain_treat.models import indices, plant

CARBON = {"model": "gac"}
UV = {"model": "uv_peroxide", "eeo": "0.1 kWh/m3", "eem": "0 kWh/kg"}  # over one order: 0.1 kWh/m³


@dataclass(frozen=True)
class Reference:
    name: str
    year: int
    capitals: dict[int, int]  # thousand USD, by the flow in m³/h
    option: dict[str, str]
    standing: str
    removal: float = 0.9
    without: str = ""  # a bed of carbon that our plant has and the reference lacks


REFERENCES = [
    Reference(
        "EPA carbon, 30 min in all",
        2017,
        {1162: 6105, 3567: 16768, 11841: 52444},
        CARBON | {"contact_time": "15 min"},
        "calibration: the same source",
    ),
    Reference(
        "EPA tower, 99 % of radon; TCE stands in",
        2017,
        {117: 557, 1162: 2463, 3567: 6384, 11841: 19885},
        {"model": "stripping_gac"},
        "calibration",
        0.99,
        "off-gas",
    ),
    Reference(
        "EPA tower, 90 %",
        2017,
        {117: 494, 1162: 1170, 3567: 2355, 11841: 6483},
        {"model": "stripping_gac"},
        "calibration",
        0.9,
        "off-gas",
    ),
    Reference(
        "Texas Water Development Board, UV at 500 mJ/cm²",
        2014,
        {158: 830, 473: 1850, 789: 2220, 1577: 4440},
        UV,
        "seen, not fitted",
        without="quench",
    ),
    Reference(
        "Madison well 15, carbon: engineer's estimate, no building", 2021, {227: 825}, CARBON, "independent"
    ),
    Reference(
        "The same well: the whole project's budget", 2023, {227: 5900}, CARBON, "independent; wider scope"
    ),
    Reference(
        "Tucson, UV with peroxide: as built, with its building",
        2014,
        {1262: 17000},
        UV,
        "independent; wider scope",
    ),
]


def capitals(reference: Reference, flow: int) -> tuple[float, float]:
    """As a study gives it, and less the bed that the reference lacks. At a trace of TCE, beds are least."""
    site = {
        "contaminant": "TCE",
        "flow": f"{flow} m3/h",
        "influent": "1 µg/L",
        "target": f"{1 - reference.removal} µg/L",
    }
    study = ut.Study(
        site, {"it": reference.option}, currency="USD", costing="plant", price_year=reference.year
    )
    result = ut.run(study, samples=32, analyses=[], jobs=1, progress=False)
    whole = result.summary()["options"]["it"]["capital"]
    if not reference.without:
        return whole, whole
    sizing = result.data["sizing"]
    sizes = dict(zip(sizing["quantity"].values, sizing["nominal"].values, strict=True))
    mass = sizes["quench_mass"] if reference.without == "quench" else 2 * sizes["bed_mass"]
    prices = indices.Prices(reference.year)
    return whole, whole - 2.5 * plant.vessels(mass / 480, prices) - mass * 5.39 * prices.since(2023, "CPI")


def table() -> str:
    lines = [
        "| Reference | Year | m³/h | Theirs | Ours | Ratio | Like for like | Standing |",
        "|---" * 8 + "|",
    ]
    for reference in REFERENCES:
        for row, (flow, theirs) in enumerate(reference.capitals.items()):
            whole, alike = (capital / 1000 for capital in capitals(reference, flow))
            name, year, standing = (
                ("", "", "") if row else (reference.name, reference.year, reference.standing)
            )
            like = f"{alike / theirs:.2f}" if reference.without else ""
            lines.append(
                f"| {name} | {year} | {flow:,} | {theirs:,} | {whole:,.0f} | {whole / theirs:.2f} | "
                f"{like} | {standing} |"
            )
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())
