"""What laboratories' qualifiers say about a result."""

import re
from collections.abc import Mapping
from enum import IntEnum

from ...models.analytes import plain


class Meaning(IntEnum):
    """Where a row has several, the highest holds."""

    DETECTED = 0
    TRACE = 1  # a detection if it has a value, and else below its limit
    ABOVE = 2
    BELOW = 3
    MISSING = 4
    OMITTED = 5
    REJECTED = 6
    CHECK = 7


_CODES = {
    Meaning.DETECTED: "=; ~; -; --; na; n/a; none; ok; detect; detected; det; detection; quantified; eq; "
    "estimated; est; n; nj; jn; p; q; x; c; f; i; v; a; m; re; dup; hit; valid; e-acc; redox; notinnapl; "
    "value decensored; nc; uncensored",
    Meaning.TRACE: "tr; trace; dnq; detected not quantified; present below quantification limit; present; "
    "present <ql; between inst detect and quant limit; spuren",
    Meaning.ABOVE: ">; >=; ≥; gt; greater than; present >ql; above operating range; "
    "present above quantification limit",
    Meaning.BELOW: "<; <=; ≤; lt; less than; below; nd; n.d; n/d; bdl; bql; brl; bmdl; bloq; blod; "
    "non-detect; nondetect; non detect; non-detected; undetected; not present; absent; censored; n.n; nn; "
    "n. d; n d; kleiner; nicht nachweisbar; nicht nachgewiesen",
    Meaning.MISSING: "nr; ns; not reported; not analyzed; not analysed; not sampled; dry; unable to measure; "
    "high moisture; reported in raw data (attached)",
    Meaning.OMITTED: "omit; dnr",
    Meaning.REJECTED: "rejected; rej; invalid; systematic contamination",
}
_BY_CODE = {code.strip(): meaning for meaning, codes in _CODES.items() for code in codes.split(";")}
LIMIT_NAMES = r"lod|loq|dl|mdl|rl|mrl|pql|ql|bg|nwg|lq|ld"
_BELOW = re.compile(rf"not detected\b.*|below .*(limit|level|detection|{LIMIT_NAMES})|<\s*({LIMIT_NAMES})")
# Letters that laboratories string together, as in "UJ", "JB" and "J+". "BD" may also be "below detection".
_LETTERS = dict.fromkeys("jbdeh", Meaning.DETECTED) | {"u": Meaning.BELOW, "r": Meaning.REJECTED}
_STRUNG = re.compile(r"(?!bd$|red$)([ujbdehr]{1,3})[-+*^0-9]*|[*+^]+[-+0-9]*")
_TRUTH = dict.fromkeys(
    ("true", "t", "yes", "y", "1", "1.0", "wahr", "ja", "vrai", "oui"), True
) | dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non"), False)


def meaning_of(cell: str, dialect: Mapping[str, Meaning]) -> Meaning | None:
    """The weightiest meaning among the codes in `cell`; None if any is not known."""
    meanings = meanings_of(cell, dialect)
    return None if None in meanings else max(filter(None, meanings), default=Meaning.DETECTED)


def meanings_of(cell: str, dialect: Mapping[str, Meaning]) -> list[Meaning | None]:
    text = plain(cell).strip("* ")
    if not text or (whole := _code(text, dialect)) is not None:
        return [whole] if text else []
    return [_code(code, dialect) for code in re.findall(r"[<>]=?|[^\s,;/|()<>]+", text)]


def _code(text: str, dialect: Mapping[str, Meaning]) -> Meaning | None:
    text = text.removesuffix(".")
    if (known := dialect.get(text, _BY_CODE.get(text))) is not None:
        return known
    if _BELOW.fullmatch(text):
        return Meaning.BELOW
    return strung(text)


def strung(text: str) -> Meaning | None:
    letters = _STRUNG.fullmatch(text)
    return max((_LETTERS[c] for c in letters[1] or ""), default=Meaning.DETECTED) if letters else None


def truth_of(cell: str) -> bool | None:
    return _TRUTH.get(cell.casefold())
