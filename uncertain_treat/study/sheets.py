"""Parameter sheets: a study's inputs as the rows of a CSV file or a workbook."""

import csv
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError, Problems, nearest, quote, suggest
from .grammar import Call
from .numbers import Mark, parse_number
from .parts import Resolved, Variable
from .schema import key_form
from .tables import inert, read_sheet
from .text import Attachments, read_bytes, write_new
from .values import UNREADABLE, Entry

_COLUMNS = ("input", "option", "value", "distribution", "low", "mode", "high", "unit", "source", "basis")
_POINTS = ("low", "mode", "high")
_SHAPES = {
    "uniform": ("low", "high"),
    "loguniform": ("low", "high"),
    "triangular": _POINTS,
    "pert": _POINTS,
    "constant": ("mode",),
}
_REMARKS = ("note", "notes", "comment", "comments", "meaning", "description", "remarks")
_EXPORTED = ("input", "option", "value", "unit", "source", "basis", "meaning")


def read_rows(path: Path, files: Attachments, problems: Problems) -> Iterator[tuple[str, str, Entry]]:
    """The option (blank for site-wide), the input and the entry of each row."""
    data = read_bytes(path)
    with problems.at(path.name):
        sheet = read_sheet(path.name, data, files, ["input"])
        columns = {name: index for name in _COLUMNS if (index := sheet.column(name)) is not None}
        for heading in sheet.header:
            if heading and key_form(heading) not in (*_COLUMNS, *_REMARKS):
                if near := nearest(heading, set(_COLUMNS) - set(columns)):
                    raise InputError(f'{quote(heading)} is not a column. Did you mean "{near}"?')
                files.warnings.append(f"{path.name}: the column {quote(heading)} is not read.")
        mark = sheet.decimal_mark(*(columns[name] for name in ("value", *_POINTS) if name in columns))
        cells = {name: sheet.cells(index) for name, index in columns.items()}
        for position, (number, _) in enumerate(sheet.rows):
            row = dict.fromkeys(_COLUMNS, "") | {name: column[position] for name, column in cells.items()}
            place = f"{path.name}, row {number}" + (f" ({row['input'][:60]})" if row["input"] else "")
            if any(row.values()) and not row["input"].startswith("#"):
                entry = Entry(UNREADABLE, place, path.parent)  # so that it is not also reported missing
                with problems.at(place):
                    entry = _entry(row, place, path.parent, mark)
                if row["input"]:
                    yield row["option"], row["input"], entry


def _entry(row: dict[str, str], place: str, folder: Path, mark: Mark) -> Entry:
    if not row["input"]:
        raise InputError("the row names no input. Fill in its input column, or remove the row.")
    given = {"value": row["value"], "unit": row["unit"].strip("-–"), "source": row["source"]}
    given |= {"basis": row["basis"]} if row["basis"] else {}
    shape = re.sub(r"[\W_]", "", row["distribution"].casefold())
    shape = "constant" if shape == "fixed" else shape
    filled = tuple(point for point in _POINTS if row[point])
    if row["value"]:
        if filled or (shape not in ("", "constant") and not row["value"].casefold().startswith(shape)):
            raise InputError("the row has both a value and a distribution. Keep one.")
        return Entry(given, place, folder, mark)
    if not shape and filled != ("mode",):
        cure = "Fill in the value, or the distribution with low and high."
        raise InputError(f"the row has {'a range with no distribution' if filled else 'no value'}. {cure}")
    if (shape := shape or "constant") not in _SHAPES:
        cure = f"{suggest(shape, _SHAPES)} Write any other in the value column, as in normal(10, 2)."
        raise InputError(f"{quote(row['distribution'])} is not set by low, mode and high. {cure}")
    if filled != _SHAPES[shape]:
        raise InputError(f"{shape} takes {' and '.join(_SHAPES[shape])}. Fill in just those.")
    percent = {row[point].endswith("%") for point in filled}
    if len(percent) > 1:
        raise InputError("some cells are in percent and some are not. Format them all alike.")
    points = [parse_number(type(row[point])(row[point].removesuffix("%")), mark) for point in filled]
    text = repr(points[0]) if shape == "constant" else str(Call(shape, [*points]))
    return Entry(given | {"value": text + " %" * percent.pop()}, place, folder)


def export(study: Resolved, path: Path) -> None:
    """Write every resolved input as a sheet that reads back as the same study."""
    if path.suffix.casefold() not in (".csv", ".xlsx"):
        raise InputError(f"{quote(path)} is not a sheet's name. End it in .csv or .xlsx.")
    variables = (*study.texts, *study.variables.values())
    rows = [list(_EXPORTED), *(_exported(variable, study, path.parent) for variable in variables)]
    write_new(path, _csv(rows) if path.suffix.casefold() == ".csv" else _workbook(rows))


def _exported(variable: Variable, study: Resolved, folder: Path) -> list[str]:
    value, text = variable.value, variable.value.text
    if value.file:  # paths in a sheet are relative to the sheet
        source = study.paths[value.file].resolve()
        path = os.path.relpath(source, folder.resolve()) if source.drive == folder.resolve().drive else source
        head, _, tail = text.partition(value.file + '"' * (text != value.file))
        text = head + Path(path).as_posix() + '"' * (text != value.file) + tail
    return [
        variable.key,
        variable.option or "",
        text,
        value.unit,
        value.source,
        value.basis,
        variable.meaning,
    ]


def _csv(rows: list[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([inert(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads µ and °


def _workbook(rows: list[list[str]]) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    workbook, data = openpyxl.Workbook(), io.BytesIO()
    sheet = workbook.active
    for row in rows:
        sheet.append([ILLEGAL_CHARACTERS_RE.sub(" ", cell) or None for cell in row])
    for column in sheet.columns:
        sheet.column_dimensions[column[0].column_letter].width = min(
            60, 2 + max(len(c.value or "") for c in column)
        )
        for cell in column:
            cell.data_type = "s"  # never a formula
    sheet.freeze_panes = "A2"
    workbook.save(data)
    return data.getvalue()
