"""Tables from CSV files and workbooks: find the header, and hand back the rows under it as text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from .. import limits
from ..errors import InputError, quote, suggest
from ..values.numbers import Exact, Mark, decimal_mark, write_number
from .csv_text import tidy
from .text import Attachments

Grid = list[tuple[int, list[str]]]  # the rows that hold anything, with their numbers
_HEADER_ROWS = 50  # how far down a header is looked for
_SUMMARY = re.compile(
    r"(?i)((grand |sub|geo(metric )?)?(total|sum|mean|average|avg|median|m(in|ax)(imum)?|count)( values?)?"
    r"|st(andard|d)?\.? ?dev(iation)?\.?|mcl|(detection|reporting) limit|(\w+ )?blank\b.*):?"
)
_UNSAVED = "\0"  # stands for a formula whose result the workbook does not hold


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    rows: Grid  # each as wide as the header
    mark: Mark  # the decimal mark to suppose, where the numbers prove none

    def column(self, heading: str) -> int | None:
        """Where `heading` stands; exact letter case decides between headings such as "K" and "k"."""
        found = [i for i, cell in enumerate(self.header) if cell == heading] or [
            i for i, cell in enumerate(self.header) if heading_key(cell) == heading_key(heading)
        ]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are headed {quote(heading)}. Keep one.")
        return found[0] if found else None

    def cells(self, column: int) -> list[str]:
        for number, row in self.rows:
            if row[column] == _UNSAVED:
                raise InputError(
                    f"row {number} has a formula with no stored result. Open and save the workbook."
                )
        return [row[column] for _, row in self.rows]

    def refuse_summaries(self) -> None:
        """A row of totals, limits or blanks among the data would be read as more data."""
        for number, row in self.rows:
            if _SUMMARY.fullmatch(label := next(filter(None, row), "")):
                raise InputError(
                    f"row {number}: {quote(label)} looks like a summary or a check, not data. Remove the row."
                )

    def decimal_mark(self, *columns: int) -> Mark:
        return decimal_mark((cell for column in columns for cell in self.cells(column)), self.mark)


def heading_key(heading: str) -> str:
    return " ".join(heading.replace("_", " ").casefold().split())


def read_sheet(
    name: str,
    data: bytes,
    files: Attachments,
    headings: Sequence[str],
    key: Callable[[str], str] = heading_key,
    worksheet: str | None = None,
) -> Sheet:
    """The table whose header holds all of `headings`, whatever stands above it."""
    is_workbook = data.startswith(b"PK\x03\x04")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted workbook. Save it as .xlsx or .csv, with no password.")
    grids = _worksheets(data, worksheet) if is_workbook else _splittings(files.text(name, data))
    wanted = {key(heading) for heading in headings}
    found = [
        (sum(map(bool, row)), label, index)
        for label, grid in grids.items()
        for index, (_, row) in enumerate(grid[:_HEADER_ROWS])
        if wanted <= {key(cell) for cell in row}
    ]
    if not found:
        tops = [row for grid in grids.values() for _, row in grid[:_HEADER_ROWS]]
        seen = [cell for cell in max(tops, key=lambda row: sum(map(bool, row)), default=[]) if cell]
        missing = next(h for h in headings if key(h) not in map(key, seen))
        raise InputError(f"no column is headed {quote(missing)}. {suggest(missing, seen)}")
    if is_workbook and len(labels := sorted({label for _, label, _ in found})) > 1:
        cure = 'Hide all but one or, in empirical(...), name one with sheet="...".'
        raise InputError(f"the worksheets {', '.join(map(quote, labels))} all hold such a table. {cure}")
    _, label, index = max(found, key=lambda candidate: candidate[0])
    (_, header), *body = grids[label][index:]
    rows = []
    for number, row in body:
        if any(row[len(header) :]) and not is_workbook:
            cure = f"Put quotes around any cell that holds {label!r}."
            raise InputError(f"row {number} has more cells than the header. {cure}")
        if (cells := (row + [""] * len(header))[: len(header)]) != header:
            rows.append((number, cells))
    # Semicolons go with decimal commas, where "1.000" may be a thousand.
    return Sheet(header, rows, "?" if label == ";" and len(header) > 1 else ".")


def _splittings(text: str) -> dict[str, Grid]:
    """The text split at each possible delimiter. The comma is last, so that it loses a tie."""
    grids: dict[str, Grid] = {}
    for delimiter in ";\t|,":
        if delimiter in text or not grids:
            reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
            try:
                grids[delimiter] = _filled((reader.line_num, list(map(tidy, row))) for row in reader)
            except csv.Error as error:
                raise InputError(f"line {reader.line_num} is not CSV ({error}). Check its quotes.") from None
    return grids


def _filled(rows: Iterator[tuple[int, list[str]]]) -> Grid:
    grid, cells = [], 0
    for number, row in rows:
        cells += len(row) + 1
        if cells > limits.TABLE_CELLS:
            raise InputError(
                f"the table is over the limit of {limits.TABLE_CELLS:,} cells. Keep what is needed."
            )
        if any(row):
            grid.append((number, row))
    return grid


def _worksheets(data: bytes, only: str | None) -> dict[str, Grid]:
    import openpyxl

    try:
        if (
            sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > limits.WORKBOOK_BYTES
        ):
            raise InputError(f"it unpacks to over {limits.WORKBOOK_BYTES >> 20} MB. Keep what is needed.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            results, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=flag)
                for flag in (True, False)
            )
            titles = [sheet.title for sheet in results.worksheets if only or sheet.sheet_state == "visible"]
            chosen = [title for title in titles if only is None or heading_key(title) == heading_key(only)]
            if only and not chosen:
                raise InputError(f"there is no worksheet {quote(only)}. {suggest(only, titles)}")
            return {title: _filled(_worksheet_rows(results[title], formulas[title])) for title in chosen}
    except InputError:
        raise
    except Exception as error:  # a damaged archive can raise nearly anything
        raise InputError(
            f"this is not a readable workbook ({error}). Save it again as .xlsx or .csv."
        ) from None


def _worksheet_rows(results: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    """A cell that is merged downwards, such as one option for several rows, is repeated in each."""
    from openpyxl.utils import range_boundaries

    with results._get_source() as source:  # openpyxl's streaming reader does not list merged cells
        merged = re.findall(r'mergeCell ref="(\w+:\w+)"', source.read().decode(errors="replace"))
    ends = {(top, left - 1): bottom for left, top, _, bottom in map(range_boundaries, merged)}
    carried: dict[int, tuple[int, str]] = {}  # column -> the last row of its merge, and its text
    for sheet in (results, formulas):
        sheet.reset_dimensions()  # some programs declare too few rows
    for number, rows in enumerate(zip(results.iter_rows(), formulas.iter_rows(), strict=True), start=1):
        texts = [_cell_text(*cells) for cells in zip(*rows, strict=True)]
        for column, (bottom, text) in carried.items():
            if number <= bottom and any(texts):
                texts += [""] * (column + 1 - len(texts))
                texts[column] = text
        carried |= {i: (ends[number, i], text) for i, text in enumerate(texts) if (number, i) in ends}
        yield number, texts


def _cell_text(cell: Any, formula: Any) -> str:
    if cell.value is None:
        return _UNSAVED if formula.data_type == "f" and cell.data_type != "str" else ""
    if type(cell.value) not in (int, float):
        return tidy(str(cell.value))
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):  # a quoted % is only a label
        return Exact(f"{write_number(float(Decimal(repr(cell.value)) * 100))} %")
    return Exact(write_number(cell.value))
