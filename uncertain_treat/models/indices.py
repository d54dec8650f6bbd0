"""Price indices and exchange rates, by which a price moves from its own year to a study's."""

from dataclasses import dataclass

from ..spec import Index

__all__ = ["CEPCI", "CPI", "EUR_PER_USD", "Prices"]

# fmt: off
# The Chemical Engineering Plant Cost Index, as given in QSDsan. It moves equipment.
CEPCI = {
    1991: 361.3,
    2000: 394.1, 2001: 394.3, 2002: 395.6, 2003: 402.0, 2004: 444.2, 2005: 468.2, 2006: 499.6, 2007: 525.4,
    2008: 575.4, 2009: 521.9, 2010: 550.8, 2011: 585.7, 2012: 584.6, 2013: 567.3, 2014: 576.1, 2015: 556.8,
    2016: 541.7, 2017: 567.5, 2018: 603.1, 2019: 607.5, 2020: 596.2, 2021: 708.8, 2022: 816.0, 2023: 797.9,
}
# The US consumer price index, CPI-U, as given in datasets/cpi-us. It moves consumables and wages.
CPI = {
    2000: 172.2, 2001: 177.1, 2002: 179.9, 2003: 184.0, 2004: 188.9, 2005: 195.3, 2006: 201.6, 2007: 207.3,
    2008: 215.3, 2009: 214.5, 2010: 218.1, 2011: 224.9, 2012: 229.6, 2013: 233.0, 2014: 236.7, 2015: 237.0,
    2016: 240.0, 2017: 245.1, 2018: 251.1, 2019: 255.7, 2020: 258.8, 2021: 271.0, 2022: 292.7, 2023: 304.7,
}
# Yearly means, as given in datasets/exchange-rates.
EUR_PER_USD = {
    2000: 1.083, 2001: 1.117, 2002: 1.058, 2003: 0.883, 2004: 0.804, 2005: 0.803, 2006: 0.796, 2007: 0.729,
    2008: 0.679, 2009: 0.718, 2010: 0.754, 2011: 0.718, 2012: 0.778, 2013: 0.753, 2014: 0.752, 2015: 0.901,
    2016: 0.903, 2017: 0.885, 2018: 0.846, 2019: 0.893, 2020: 0.876, 2021: 0.845, 2022: 0.949, 2023: 0.925,
    2024: 0.924, 2025: 0.885,
}
# fmt: on
FIRST_YEAR, NEWEST_YEAR = min(CPI), max(CPI)


def eur_per_usd(year: int) -> float:
    """The newest rate stands for later years."""
    return EUR_PER_USD[min(year, max(EUR_PER_USD))]


@dataclass(frozen=True)
class Prices:
    """The prices of a `year`. Past `NEWEST_YEAR`, both indices rise by `inflation`, a fraction a year."""

    year: int = NEWEST_YEAR
    inflation: float = 0.0

    def _level(self, index: Index, year: int) -> float:
        table = CEPCI if index == "CEPCI" else CPI
        return table[min(year, NEWEST_YEAR)] * (1 + self.inflation) ** max(year - NEWEST_YEAR, 0)

    def since(self, year: int, index: Index = "CEPCI", currency: str = "USD") -> float:
        """What a price of `year` is multiplied by. The indices are American, so euros move as dollars."""
        if index == "none":
            return 1.0
        rise = self._level(index, self.year) / self._level(index, year)
        return rise * eur_per_usd(self.year) / eur_per_usd(year) if currency == "EUR" else rise
