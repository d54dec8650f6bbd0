"""How large each option is: its beds, its power and so on."""

from ...results.record import Record
from ...results.tables import Frames, frame
from ..blocks import Table, once
from ..findings import Findings
from ..view import Sections, View
from ..words import figure


def _tables(record: Record) -> Frames:
    yield "sizing", frame(record, "sizing", "option", "quantity", "unit", "nominal", "p05", "p95")


def _table(found: Findings) -> Table:
    data = found.nodes["sizing"]
    keys = ("option", "quantity", "unit", "nominal", "p05", "p95")
    rows = [
        [option, quantity.replace("_", " "), unit, figure(nominal), f"{figure(low)} to {figure(high)}"]
        for option, quantity, unit, nominal, low, high in zip(
            *(data[key].values.tolist() for key in keys), strict=True
        )
    ]
    header = ["Option", "Quantity", "Unit", "Nominal", "5 to 95 % of draws"][: 5 if found.factors else 4]
    colours = {option: found.colour(option) for option in found.options}
    return Table(header, once([row[: len(header)] for row in rows]), (3, 4), colours=colours)


def _sections(found: Findings) -> Sections:
    return {"Sizing": [_table(found)] if found.nodes["sizing"].sizes["item"] else []}


VIEW = View("sizing", 95, tables=_tables, sections=_sections)
