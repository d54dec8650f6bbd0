"""Numbers as people write them, with decimal commas and thousands separators."""

import math
import re
from collections.abc import Iterable
from typing import Literal, TypeAlias

from ..errors import InputError, quote

# Which decimal mark the surrounding text is known to use. "?" trusts neither.
Mark: TypeAlias = Literal[".", ",", "?"]

_SPACED = r"[0-9]{1,3}(?:[ \u00a0\u202f\u2009'’][0-9]{3})+(?![0-9])(?:[.,][0-9]+)?"
NUMBER = re.compile(rf"[-+−]?(?:{_SPACED}|[0-9][0-9.,]*|[.,][0-9]+)(?:[eE][-+−]?[0-9]+)?")
_TWO_READINGS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")


class Exact(str):
    """A number from a workbook's numeric cell, whose point is certainly a decimal point."""


def parse_number(text: str, mark: Mark = ".") -> float:
    """The finite number in `text`. A form with two readings, such as "1,000", needs `mark` to settle it."""
    if not NUMBER.fullmatch(text.strip()):
        raise InputError(f"{quote(text)} is not a number. Write one such as 1500, 0.25 or 2.5e-3.")
    plain = re.sub(r"[\s'’]", "", text).replace("−", "-")
    if doubt := _TWO_READINGS.fullmatch(plain):
        if doubt[1] != mark and not isinstance(text, Exact):
            whole, decimal = plain.replace(doubt[1], ""), write_number(float(plain.replace(",", ".")))
            decimal += "0" * bool(_TWO_READINGS.fullmatch(decimal) and mark != ".")
            raise InputError(
                f"{quote(text)} is ambiguous: it could be {whole} or {decimal}. Write one of those."
            )
    elif grouped := _GROUPED.fullmatch(plain):
        plain = plain.replace(grouped[1], "")
    try:
        number = float(plain.replace(",", "."))
    except ValueError:
        raise InputError(f"{quote(text)} is not a number. Write it without thousands separators.") from None
    if not math.isfinite(number):
        raise InputError(f"{quote(text)} is too large. Write a number below 1e308.")
    return number


def decimal_mark(cells: Iterable[str], otherwise: Mark = ".") -> Mark:
    """The decimal mark that the numbers among `cells` prove, such as a comma for "0,25"."""
    seen = set()
    for cell in cells:
        match = re.fullmatch(r"([-+]?[0-9]*([.,])[0-9]+)(?:[eE][-+]?[0-9]+)?", cell.strip("<% "))
        if match and not isinstance(cell, Exact) and not _TWO_READINGS.fullmatch(match[1]):
            seen.add(match[2])
    if len(seen) == 1:
        return "," if "," in seen else "."
    return "?" if seen else otherwise


def write_number(number: float) -> str:
    """The shortest text that reads back as exactly `number`."""
    return repr(float(number)).removesuffix(".0")
