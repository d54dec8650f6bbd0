"""Units as the water trade writes them, on top of pint."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from ..errors import InputError, quote
from .value import Rescale

# Words that pint lacks or reads otherwise, in lower case. A year is 365 days.
_WORDS = {
    word: meaning
    for meaning, words in {
        "common_year": "y yr yrs a year years annum",
        "trade_month": "mo month months",
        "day": "d",
        "hour": "h hr hrs",
        "minute": "min mins",
        "second": "s",
        "liter": "l",
        "kilogram": "kg",
        "pound": "lbs",
        "kWh": "kwh",
        "MWh": "mwh",
        "kW": "kw",
        "kJ": "kj",
        "W": "w",
        "J": "j",
        "EUR": "eur euro euros",
        "USD": "usd dollar dollars",
        "(mg/liter)": "ppm",
        "(ug/liter)": "ppb",
        "(ng/liter)": "ppt",
        "microgram": "mcg",
        "(gallon/minute)": "gpm",
        "(gallon/hour)": "gph",
        "(gallon/day)": "gpd",
        "(megagallon/day)": "mgd",
        "megagallon": "mgal",
        "(megaliter/day)": "mld",
        "(foot**3/second)": "cfs",
        "hundred_cubic_feet": "ccf hcf",
        "dimensionless": "order fraction",
    }.items()
    for word in words.split()
}
_AMBIGUOUS = {
    r"\b(M[mM]|[kK]m)\^?3\b": 'it is a cubed length, not a multiple of m3. Write "hm3" for a million m3',
    r"\b(m|MM)(€|\$|EUR|USD)": 'write "MEUR" or "MUSD" for millions, and "kEUR" or "kUSD" for thousands',
    r"(?i:\b(ct|cents?)\b)|¢": 'give the price in "EUR" or "USD"',
    r"(?i:\b(oz|ounces?)\b)": 'metals are priced by the troy ounce. Write "ozt" for that, or use "g" or "lb"',
    r"(?i:\b(tons?|mt)\b)": 'it may be metric, short or long. Write "t" (1000 kg) or "short_ton" (2000 lb)',
    r"\bML/(?i:min|s)\b": 'write "mL" for millilitres, or use "m3"',
}
_TEMPERATURES = {"c": "degC", "celsius": "degC", "f": "degF", "fahrenheit": "degF", "k": "K", "kelvin": "K"}
_KINDS = {
    "": "a plain number",
    "mg/L": "a concentration",
    "m3/h": "a flow",
    "m/s": "a speed",
    "1/s": "a rate",
    "s": "a time",
    "kg": "a mass",
    "m": "a length",
    "m2": "an area",
    "m3": "a volume",
    "K": "a temperature",
    "kW": "a power",
    "kWh": "an energy",
    "kWh/m3": "an energy per volume",
    "kWh/kg": "an energy per mass",
    "kJ/mol": "an energy per mole",
    "EUR": "an amount of money",
    "EUR/yr": "a cost per time",
    "EUR/kg": "a price per mass",
    "EUR/m3": "a price per volume",
    "EUR/kWh": "a price per energy",
}
_TERM = re.compile(r"([^\W\d]+)(?:(?:\^|\*\*)?(-?[1-9])(?!\d))?")


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    for definition in (
        "EUR = [euro]",
        "USD = [dollar]",
        "trade_month = common_year / 12",
        "hundred_cubic_feet = 100 * foot ** 3",
    ):
        registry.define(definition)
    return registry


def _expression(text: str) -> str:
    """`text` in pint's syntax. Only names, single-digit powers, products and quotients get through."""
    if temperature := _TEMPERATURES.get(re.sub(r"^(°|o|deg(rees?)?)\s*", "", text.casefold())):
        return temperature
    text = re.sub(r"(?i)^mg\s*/\s*(l|m3)$", r"mg/\1", text)  # never megagrams
    text = re.sub(r"(?i)\b1[, ]?000\s*gal", "kgal", text)
    text = re.sub(r"(?i)(?:^|\s)per\s(.*)", lambda m: f"/({m[1].replace(' per ', '/')})", text)
    for symbol, word in (
        ("US$", "USD"),
        ("$", "USD"),
        ("€", "EUR"),
        ("%", "percent"),
        ("·", "*"),
        ("⋅", "*"),
    ):
        text = text.replace(symbol, word)
    text = re.sub(r"^\s*/", "1/", text)
    if not re.fullmatch(r"(1(?=\s*/)|U(?!U)|\*(?!\*)|[/() ])*", _TERM.sub("U", text)):
        raise ValueError(text)
    return _TERM.sub(lambda m: _WORDS.get(m[1].casefold(), m[1]) + (f"**{m[2]}" if m[2] else ""), text)


@lru_cache(maxsize=1024)
def _readings(unit: str) -> tuple[Any, ...]:
    """What `unit` can mean: as typed, and then in lower case."""
    text = unicodedata.normalize("NFKC", unit).replace("−", "-").strip()
    for pattern, cure in _AMBIGUOUS.items():
        if word := re.search(pattern, text):
            raise InputError(f"{quote(word[0])} is ambiguous: {cure}.")
    found = []
    for spelling in dict.fromkeys((text, text.lower())) if len(text) <= 60 else ():
        try:
            reading = _registry().parse_units(_expression(spelling))
            _registry().Quantity(1.0, reading).to_base_units()
        except Exception:  # pint's parser raises many kinds
            continue
        found.append(reading)
    if not found:
        raise InputError(f'{quote(unit)} is not a known unit. Write one such as "m3/h", "µg/L" or "EUR/kg".')
    return tuple(found)


def check(unit: str) -> None:
    _readings(unit)


def _in_base_units(magnitude: float, reading: Any, eur_per_usd: float) -> Any:
    registry = _registry()
    quantity = registry.Quantity(magnitude, reading).to_base_units()
    dollars = quantity.dimensionality.get("[dollar]", 0)
    return quantity * (eur_per_usd * registry.EUR / registry.USD) ** dollars if dollars else quantity


def _dimension(reading: Any) -> Any:
    return _in_base_units(1.0, reading, 1.0).dimensionality


@lru_cache(maxsize=1024)
def conversion(written: str, wanted: str, eur_per_usd: float = 1.0) -> Rescale | None:
    """From magnitudes in `written` to magnitudes in `wanted`, or None if they measure different things."""
    target = _readings(wanted)[0]
    for source in _readings(written):
        if _dimension(source) == _dimension(target):
            (a0, a1), (b0, b1) = (
                [_in_base_units(x, unit, eur_per_usd).magnitude for x in (0.0, 1.0)]
                for unit in (source, target)
            )
            # Rounding takes off the noise of going through base units, so that 10 µg/L is exactly 0.01 mg/L.
            return Rescale(float(f"{(a1 - a0) / (b1 - b0):.13g}"), float(f"{(a0 - b0) / (b1 - b0):.13g}"))
    return None


def same(first: str, second: str) -> bool:
    """Whether two spellings mean one unit."""
    return first == second or (conversion(first, second, 2.0) == Rescale())


def kind(unit: str) -> str:
    """What `unit` measures, in words, for a message."""
    dimension = _dimension(_readings(unit)[0])
    names = (name for example, name in _KINDS.items() if _dimension(_readings(example)[0]) == dimension)
    return next(names, f"a quantity in {unit}")


def currency(unit: str) -> str | None:
    dimension = _readings(unit)[0].dimensionality
    return "USD" if "[dollar]" in dimension else "EUR" if "[euro]" in dimension else None
