"""Defaults as entries, and how to know one that a file spells out.

A stored study and an exported sheet list every default. Each carries the mark `default`, which repeats its
value, so that an entry whose value is edited becomes the user's own.
"""

from pathlib import Path

from ..errors import InputError
from ..spec import Default
from ..values.entry import Entry

# Release 1.0 wrote no mark. These are its site-wide defaults as it spelt them, each with its source.
_UNMARKED = {
    ("10 µg/L", "Bayer et al. 2005, Table 3"),
    ("3 µg/L", "Bayer et al. 2005, Table 3"),
    ("0.02 µg/L", "Loraine et al. 2002"),
    ("10 µg/L", "the target for chlorinated ethenes"),
    ("15 yr", "Bayer and Schüth 2010"),
    ("triangular(2, 7, 15) %", "Bayer and Schüth 2010 (7 %); Bayer et al. 2005 (2 to 15 %)"),
    ("2 %", "Bayer and Schüth 2010; Bayer et al. 2005"),
    ("triangular(1.4, 2, 2.2) EUR/kg", "Bayer and Schüth 2010; Bayer et al. 2005, Eq. 1 at 10 t and 100 kg"),
    ("triangular(1, 1.5, 2) EUR/kg", "Bayer and Schüth 2010, Table 2"),
    (
        "triangular(0.07, 0.08, 0.15) USD/kWh",
        "Sajtar and Bagley 2009 (0.07); Bolton et al. 2001 (0.08); top ours",
    ),
    ("uniform(10.2, 12) °C", "Loraine et al. 2002"),
    ("loguniform(1, 30) USD/m3", "Sajtar and Bagley 2009, section 4.3"),
}


def default_entry(default: Default, place: str) -> Entry:
    spelt = {
        "value": default.value,
        "source": default.source,
        "basis": default.basis,
        "default": default.value,
    }
    return Entry(spelt, place, Path())


def restates_default(entry: Entry) -> bool:
    try:
        given = entry.described()
    except InputError:  # the slip is reported where the entry is read
        return False
    written = f"{given.value} {given.unit}".strip()
    return written == given.default or (written, given.source) in _UNMARKED
