"""Dates as monitoring files write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from ...models.analytes import plain

ORDERS = ("DMY", "MDY")
# How each starts in English, German and French.
_MONTHS = (
    "jan",
    "fe[bv]",
    "mae?r|mrz",
    "a[pv]r",
    "ma[yi]",
    "jui?n",
    "jui?l",
    "aug|aou",
    "sep",
    "o[ck]t",
    "nov",
    "de[cz]",
)
_TIME = re.compile(r"(?:t|,? +)\d{1,2}:\d\d.*$")
_YEAR_LAST = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_SERIALS = range(10_000, 80_000)  # days since 30 December 1899, as spreadsheets count: 1927 to 2119
_PIVOT = 50  # two-digit years run from 1950 to 2049

Span = tuple[date, date]  # the first and the last day that a text may mean


def order_proven(cells: Iterable[str]) -> set[str]:
    """The orders that some cell needs, as 13/01/2020 needs the day first. So do points, by custom."""
    matches = [match for cell in cells if (match := _YEAR_LAST.fullmatch(_day_only(cell)))]
    proven = {
        order for m in matches for order, day in zip(ORDERS, m.group(1, 3), strict=True) if int(day) > 12
    }
    return proven or {"DMY" for match in matches if match[2] == "."}


def is_ambiguous(cell: str) -> bool:
    first, second = (read_span(cell, order) for order in ORDERS)
    return first != second


def read_date(cell: str, order: str) -> date | None:
    """A month, a quarter or a year stands for its middle."""
    span = read_span(cell, order)
    return span and span[0] + (span[1] - span[0]) / 2


def read_span(cell: str, order: str) -> Span | None:
    text = _day_only(cell)
    with suppress(ValueError, OverflowError):
        if day := _day(text, order):
            return day, day
        if re.fullmatch(r"(19|20)\d\d", text):
            return _months(int(text), 1, 12)
        year, rest = re.search(r"(19|20)\d\d", text), re.sub(r"(19|20)\d\d", "", text, count=1).strip(" -/.")
        if year and (quarter := re.fullmatch(r"q([1-4])|([1-4])q", rest)):
            return _months(int(year[0]), 3 * int(quarter[1] or quarter[2]) - 2, 3)
        if year and (month := int(rest) if re.fullmatch(r"\d\d?", rest) else _month(rest)):
            return _months(int(year[0]), month, 1)
    return None


def _day_only(cell: str) -> str:
    return _TIME.sub("", plain(cell)).strip()


def _day(text: str, order: str) -> date | None:
    if match := re.fullmatch(r"(\d{4})[./-](\d\d?)[./-](\d\d?)|(\d{4})(\d\d)(\d\d)(?:\.0)?", text):
        return date(*map(int, filter(None, match.groups())))
    if match := _YEAR_LAST.fullmatch(text):
        day, month = match.group(1, 3) if order == "DMY" else match.group(3, 1)
        return date(_year(match[4]), int(month), int(day))
    if (match := re.fullmatch(r"(\d{5})([.,]\d+)?", text)) and int(match[1]) in _SERIALS:
        return date(1899, 12, 30) + timedelta(int(match[1]))
    figures, words = re.findall(r"\d+", text), re.findall(r"[a-z]{3,}", text)
    if len(figures) == 2 and words and (named := _month(words[-1])):
        day, year = figures[::-1] if len(figures[0]) == 4 else figures
        return date(_year(year), named, int(day))
    return None


def _year(text: str) -> int:
    return int(text) + (0 if len(text) > 2 else 1900 if int(text) >= _PIVOT else 2000)


def _month(word: str) -> int | None:
    starts = enumerate(_MONTHS, start=1)
    return next((month for month, start in starts if re.fullmatch(rf"({start})[a-z]*", word)), None)


def _months(year: int, first: int, count: int) -> Span:
    years, month = divmod(first + count - 1, 12)
    return date(year, first, 1), date(year + years, month + 1, 1) - timedelta(1)
