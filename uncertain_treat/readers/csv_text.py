"""Text in a cell of a table: how it is tidied when read, and made harmless when written."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from ..values.numbers import NUMBER

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")


def tidy(cell: str) -> str:
    cell = re.sub("[\u200b\ufeff]", "", cell).replace("\u00a0", " ").strip()
    return cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(_FORMULA_START) else cell


@lru_cache(maxsize=4096)
def inert(cell: str) -> str:
    """`cell` in a form that a spreadsheet will not run as a formula, and that `read_sheet` restores."""
    risky = cell.lstrip("' ").startswith(_FORMULA_START) and not NUMBER.fullmatch(cell)
    return f"'{cell}" if risky else cell


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8, with no cell that a spreadsheet would run. A number with no value is an empty cell."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [_cell(value) for value in row] for row in (header, *rows)
    )
    return text.getvalue().encode()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return "" if value is None else inert(str(value))
