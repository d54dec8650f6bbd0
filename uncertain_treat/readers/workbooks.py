"""Workbooks: the rows of a worksheet as a person sees them, and rows of text as a workbook."""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree import ElementTree

from .. import limits
from ..errors import InputError
from .csv_text import tidy
from .number_formats import shown

Grid = list[tuple[int, list[str]]]  # the rows that hold anything, with their numbers
UNSAVED = "\0"  # stands for a formula whose result the workbook does not hold


@dataclass
class Worksheet:
    rows: Grid = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)  # the numbers of hidden rows that hold anything
    repeats: set[tuple[int, int]] = field(default_factory=set)  # row and column of merged cells, once seen


@dataclass(frozen=True)
class _Block:
    """A range of cells. Rows count from 1, and columns from 0."""

    top: int
    bottom: int
    columns: range

    @classmethod
    def of(cls, reference: str) -> "_Block":
        from openpyxl.utils import range_boundaries

        left, top, right, bottom = range_boundaries(reference)
        return cls(top, bottom, range(left - 1, right))


@dataclass
class _Markup:
    """What openpyxl's streaming reader does not tell. Blocks are listed by their top row."""

    hidden: set[int] = field(default_factory=set)
    merged: dict[int, list[_Block]] = field(default_factory=dict)
    formulas: dict[int, list[_Block]] = field(default_factory=dict)


class Workbook:
    """Reads each worksheet once, when it is first asked for."""

    def __init__(self, data: bytes) -> None:
        import openpyxl

        self._read: dict[str, Worksheet] = {}
        with _readable():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            if "[Content_Types].xml" not in self._archive.namelist():
                raise InputError(
                    "this is a zip archive, not a workbook. Unpack it, or save it as .xlsx or .csv."
                )
            if sum(item.file_size for item in self._archive.infolist()) > limits.WORKBOOK_BYTES:
                raise InputError(f"it unpacks to over {limits.WORKBOOK_BYTES >> 20} MB. Save it as .csv.")
            self._book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            self._parts, self._is_calculated = _outline(self._archive)
        self.titles = [sheet.title for sheet in self._book.worksheets]
        self.visible = [sheet.title for sheet in self._book.worksheets if sheet.sheet_state == "visible"]

    def worksheet(self, title: str) -> Worksheet:
        if title not in self._read:
            with _readable(), self._archive.open(self._parts[title]) as part:
                markup = _markup(part)
                self._read[title] = _as_seen(self._texts(title, markup), markup)
        return self._read[title]

    def _texts(self, title: str, markup: _Markup) -> Iterator[tuple[int, list[str]]]:
        sheet, count = self._book[title], 0
        sheet.reset_dimensions()  # some programs declare too few rows
        formulas: list[_Block] = []
        for number, cells in enumerate(sheet.iter_rows(), start=1):
            check_size(count := count + len(cells) + 1)
            formulas = [block for block in formulas if number <= block.bottom]
            formulas += markup.formulas.get(number, [])
            computed = {column for block in formulas for column in block.columns}
            yield number, [self._text(cell, column in computed) for column, cell in enumerate(cells)]

    def _text(self, cell: Any, is_formula: bool) -> str:
        if cell.value is None:
            return UNSAVED if is_formula and cell.data_type != "str" else ""
        if is_formula and not self._is_calculated and _is_placeholder(cell):
            return UNSAVED
        if type(cell.value) in (int, float):
            return shown(cell.value, cell.number_format or "")
        return tidy(str(cell.value))


def _is_placeholder(cell: Any) -> bool:
    """A 0, which a date's format turns into midnight."""
    return str(cell.value) in ("0", "0.0", "00:00:00")


def check_size(cells: int) -> None:
    if cells > limits.TABLE_CELLS:
        raise InputError(f"the table is over the limit of {limits.TABLE_CELLS:,} cells. Keep what is needed.")


@contextmanager
def _readable() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged archive can raise nearly anything
        raise InputError(
            f"this is not a readable workbook ({error}). Save it again as .xlsx or .csv."
        ) from None


def _outline(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """Each worksheet's part of the archive, and whether the formulas were calculated before saving."""

    def links(part: str) -> list[tuple[ElementTree.Element, str]]:
        folder, name = posixpath.split(part)
        listed = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
        paths = (posixpath.normpath(posixpath.join(folder, link.attrib["Target"])) for link in listed)
        return [(link, path.lstrip("/")) for link, path in zip(listed, paths, strict=True)]

    main = next(path for link, path in links("") if link.attrib["Type"].endswith("/officeDocument"))
    book, paths = ElementTree.fromstring(archive.read(main)), {a.get("Id"): path for a, path in links(main)}
    parts = {
        sheet.attrib["name"]: paths[value]
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id") and value in paths
    }
    put_off = any(
        _is_set(settings.get("fullCalcOnLoad")) or not _is_set(settings.get("calcOnSave", "1"))
        for settings in book.iterfind("{*}calcPr")
    )
    return parts, not put_off


def _is_set(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def _markup(part: IO[bytes]) -> _Markup:
    markup, number = _Markup(), 0
    for _, element in ElementTree.iterparse(part):
        if element.tag.endswith("}mergeCell"):
            block = _Block.of(element.attrib["ref"])
            markup.merged.setdefault(block.top, []).append(block)
        elif element.tag.endswith("}row"):
            number = int(float(element.get("r", number + 1)))
            if _is_set(element.get("hidden")):
                markup.hidden.add(number)
            for column, cell in enumerate(element):
                if (formula := cell.find(element.tag.removesuffix("row") + "f")) is not None:
                    reference = formula.get("ref") if formula.get("t") == "array" else cell.get("r")
                    own = _Block(number, number, range(column, column + 1))
                    markup.formulas.setdefault(number, []).append(_Block.of(reference) if reference else own)
            element.clear()
    return markup


def _as_seen(rows: Iterable[tuple[int, list[str]]], markup: _Markup) -> Worksheet:
    """A cell that is merged downwards, such as one option for several rows, is repeated in each."""
    sheet = Worksheet()
    merged: dict[_Block, str] = {}
    seen: set[_Block] = set()
    for number, texts in rows:
        merged = {block: text for block, text in merged.items() if number <= block.bottom}
        for block in markup.merged.get(number, []):
            merged[block] = "".join(texts[block.columns.start : block.columns.start + 1])
        for block in merged:  # some programs keep what a merge covers
            texts = ["" if column in block.columns else text for column, text in enumerate(texts)]
        is_hidden = number in markup.hidden
        unseen = [text for block, text in merged.items() if block not in seen]
        if not any(texts) and not any(unseen):
            continue
        if is_hidden:
            sheet.hidden.append(number)
            continue
        for block, text in merged.items():
            column = block.columns.start
            texts += [""] * (column + 1 - len(texts))
            texts[column] = text
            if block in seen:
                sheet.repeats.add((number, column))
            seen.add(block)
        sheet.rows.append((number, texts))
    return sheet


def to_workbook(worksheets: Mapping[str, Iterable[Sequence[str | float]]]) -> bytes:
    """No cell is a formula, and the same rows always give the same bytes."""
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    workbook, data = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for title, rows in worksheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(
                [ILLEGAL_CHARACTERS_RE.sub(" ", c) or None if isinstance(c, str) else c for c in row]
            )
        for column in sheet.columns:
            longest = max(len(str(cell.value or "")) for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(60, 2 + longest)
            for cell in column:
                if isinstance(cell.value, str):
                    cell.data_type = "s"
        sheet.freeze_panes = "A2"
    workbook.save(data)
    return _timeless(data)


def _timeless(data: io.BytesIO) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(data) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name.startswith("docProps/"):
                content = re.sub(rb"<(dcterms:\w+).*?</\1>", b"", content)
            target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return copy.getvalue()
