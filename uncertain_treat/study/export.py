"""A resolved study's inputs, written as a parameter sheet."""

import csv
import io
import os
from pathlib import Path

from ..errors import InputError, quote
from ..readers.csv_text import inert
from ..readers.text import write_new
from .resolved import Resolved, Variable

_EXPORTED = ("input", "option", "value", "unit", "source", "basis", "default", "meaning")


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
        value.written if value.is_default else "",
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
