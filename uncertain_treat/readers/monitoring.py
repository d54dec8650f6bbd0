"""A column of monitoring data, with a stated rule for non-detects."""

import re
from dataclasses import replace

from ..errors import InputError, Problems, quote, suggest
from ..values import units
from ..values.numbers import Mark, parse_number
from .grids import Sheet, read_sheet
from .headers import heading_key
from .text import Attachments

_SHARE_OF_LIMIT = {"half": 0.5, "limit": 1.0, "zero": 0.0, "drop": None}
_FLAG = r"(?:n\.?\s?d\.?|bdl|bql|lod|loq|dl|mdl|rl|u|non-?\s?detect|not detected)"
_NONDETECT = re.compile(
    rf"(?i)(?:{_FLAG}\s*)?\(?\s*(?:<=?|≤)\s*(?:{_FLAG}|(.+?))\s*u?\)?|{_FLAG}(?:\s*\((.+)\))?|(.+?)\s*(?:u|nd)"
)
_MISSING = re.compile(r"(?i)n/?a|n\.a\.|#n/a|nan|null|ns|[-–—]+")
_UNIT = r"[^\s()]*g/[^\s()]+|pp[mbt]|%|°[CF]"
_WITH_UNIT = re.compile(rf"(?i)(.+?)[\s,]*(?:\(([^()]*/[^()]*|{_UNIT})\)|\[(.*)\]|(?<=[\s_])({_UNIT}))")
_ANALYTE = re.compile(r"(analyte|parameter|compound|chemical|constituent|substance|contaminant)( name)?")
_UNIT_COLUMN = re.compile(r"\b(units?|uom)\b")
_FLAG_COLUMN = re.compile(r"\b(qual\w*|flags?|q|prefix|sign|detect(ed)?|censored)\b(?! limit)")
_FLAGS = {"<": True, "u": True, "uj": True, "nd": True, "": False, "=": False, "j": False}  # -> a non-detect?
_MOST_REPORTED = 5


def _without_unit(heading: str) -> str:
    match = _WITH_UNIT.fullmatch(heading)
    return heading_key(match[1] if match else heading)


def read_observations(
    files: Attachments,
    name: str,
    unit: str,
    column: str,
    nondetects: str | None = None,
    limit: float | None = None,
    analyte: str | None = None,
    sheet: str | None = None,
) -> tuple[list[float], str]:
    """The values in `column` of the attachment `name`, and their unit."""
    rule = nondetects and nondetects.casefold()
    if rule is not None and rule not in _SHARE_OF_LIMIT:
        raise InputError(f"{quote(rule)} is not a rule for non-detects. {suggest(rule, _SHARE_OF_LIMIT)}")
    table = read_sheet(name, files.contents[name], files, [column], _without_unit, sheet)
    table = _rows_of(table, analyte)
    table.refuse_summaries()
    index = _find(table, column)
    cells, mark = _flagged(table, index), table.decimal_mark(index)
    unit = _agreed_unit(table, index, unit)

    problems, values, censored, missing = Problems(), [], 0, 0
    for (number, _), cell in zip(table.rows, cells, strict=True):
        if len(problems.found) >= _MOST_REPORTED:
            break
        with problems.at(f"row {number}"):
            if not cell or _MISSING.fullmatch(cell):
                missing += 1
            elif nondetect := _NONDETECT.fullmatch(cell):
                censored += 1
                values += _substitute(nondetect, rule, limit, mark)
            else:
                values.append(parse_number(type(cell)(cell.rstrip("% J")), mark))
    problems.raise_any()
    if not values:
        raise InputError(f"the column {quote(column)} holds no numbers. Check its name, or fill it.")
    if censored:
        files.warnings.append(f'{name}, {column}: {censored} non-detects were treated by the rule "{rule}".')
    if missing:
        files.warnings.append(f"{name}, {column}: {missing} rows have no value and were left out.")
    return values, unit


def _find(table: Sheet, column: str) -> int:
    if (exact := table.column(column)) is not None:
        return exact
    found = [i for i, heading in enumerate(table.header) if _without_unit(heading) == heading_key(column)]
    if len(found) != 1:
        raise InputError(f"no one column is headed {quote(column)}. {suggest(column, table.header)}")
    return found[0]


def _about(table: Sheet, index: int, kind: re.Pattern[str]) -> list[int]:
    """The columns of a kind that describe column `index`: for TCE, "TCE unit" or "Unit", not "PCE unit"."""
    keys = [_without_unit(heading) for heading in table.header]
    others = [key for i, key in enumerate(keys) if i != index and key and not kind.search(key)]
    found = [i for i, key in enumerate(keys) if i != index and kind.search(key)]
    found = [i for i in found if not any(f" {other} " in f" {keys[i]} " for other in others)]
    return [index + 1] if index + 1 in found and len(found) > 1 else found


def _rows_of(table: Sheet, analyte: str | None) -> Sheet:
    """A laboratory's long table holds several analytes in one column, which must not be pooled."""
    column = next((i for i, title in enumerate(table.header) if _ANALYTE.fullmatch(heading_key(title))), None)
    names = list(dict.fromkeys(filter(None, [] if column is None else table.cells(column))))
    if analyte is None:
        if len(names) > 1:
            raise InputError(f'the rows are of {len(names)} analytes. Add one, as in analyte="{names[0]}".')
        return table
    if column is None or not (
        rows := [r for r in table.rows if heading_key(r[1][column]) == heading_key(analyte)]
    ):
        raise InputError(f"no row has {quote(analyte)} in a column headed Analyte. {suggest(analyte, names)}")
    return replace(table, rows=rows)


def _flagged(table: Sheet, index: int) -> list[str]:
    """The cells, with a "<" on those that another column flags as non-detects."""
    cells = table.cells(index)
    signs = [i for i in (index - 1,) if i >= 0 and "<" in table.cells(i)]
    for i in dict.fromkeys(_about(table, index, _FLAG_COLUMN) + signs):
        flags = [flag.casefold() for flag in table.cells(i)]
        if unknown := sorted(set(flags) - set(_FLAGS)):
            cure = 'Keep only U, ND, < and J in it, or remove it and write non-detects as "<0.5".'
            raise InputError(
                f"the column {quote(table.header[i])} has the unknown flag {quote(unknown[0])}. {cure}"
            )
        cells = [
            (f"<{cell}" if cell else "ND") if _FLAGS[flag] and not _NONDETECT.fullmatch(cell) else cell
            for cell, flag in zip(cells, flags, strict=True)
        ]
    return cells


def _agreed_unit(table: Sheet, index: int, unit: str) -> str:
    """The study's unit, which must be the one that the file states, if it states any."""
    cells, stated = table.cells(index), []
    if heading := _WITH_UNIT.fullmatch(table.header[index]):
        stated.append(heading[2] or heading[3] or heading[4])
    for i in _about(table, index, _UNIT_COLUMN):
        stated += [text for text, cell in zip(table.cells(i), cells, strict=True) if text and cell]
    if percents := sum(cell.endswith("%") for cell in cells):
        if percents < sum(bool(cell) and not _MISSING.fullmatch(cell) for cell in cells):
            raise InputError("some cells are in percent and some are not. Format them all alike.")
        stated.append("%")
    unit = unit or next(iter(stated), "")
    for other in dict.fromkeys(stated):
        if not units.same(other, unit):
            cure = "Keep the column in one unit, and write that unit after empirical(...)."
            raise InputError(f"the file gives {quote(other)} where {quote(unit)} is expected. {cure}")
    return unit


def _substitute(cell: re.Match[str], rule: str | None, limit: float | None, mark: Mark) -> list[float]:
    if rule is None:
        raise InputError(
            f'{quote(cell[0])} is a non-detect. Give the rule in empirical(...): nondetects="half" or '
            '"limit" (of the detection limit), "zero" or "drop".'
        )
    if (share := _SHARE_OF_LIMIT[rule]) is None:
        return []
    if stated := cell[1] or cell[2] or cell[3]:
        return [share * parse_number(stated, mark)]
    if share and limit is None:
        raise InputError(f"{quote(cell[0])} states no detection limit. Add one, as in limit=0.5.")
    return [share * (limit or 0.0)]
