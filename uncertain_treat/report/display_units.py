"""The units in which sizes and costs per volume are shown. What is stored and exported stays metric."""

from dataclasses import dataclass

# All three are exact, by definition.
_FOOT, _POUND, _GALLON = 0.3048, 0.45359237, 3.785411784e-3  # m, kg, m³


@dataclass(frozen=True)
class Shown:
    unit: str
    factor: float = 1.0  # from the stored unit

    def __call__(self, value: float | None) -> float | None:
        return None if value is None else value * self.factor


_METRIC = {"m2": Shown("m²"), "m3": Shown("m³")} | {f"m3/{t}": Shown(f"m³/{t}") for t in ("h", "d", "yr")}
_US = {
    "kg": Shown("lb", 1 / _POUND),
    "kg/yr": Shown("lb/yr", 1 / _POUND),
    "m": Shown("ft", 1 / _FOOT),
    "m2": Shown("ft²", _FOOT**-2),
    "m3": Shown("gal", 1 / _GALLON),
    "m3/yr": Shown("gal/yr", 1 / _GALLON),
    "m3/d": Shown("gpm", 1 / _GALLON / 1440),
    "m3/h": Shown("gpm", 1 / _GALLON / 60),
}
_AIR = Shown("cfm", _FOOT**-3 / 60)


def size_unit(quantity: str, unit: str, *, us: bool) -> Shown:
    if us and unit == "m3/h" and quantity.endswith("air_flow"):
        return _AIR
    return (_US if us else _METRIC).get(unit, Shown(unit))


def per_volume(unit: str, *, us: bool) -> Shown:
    """For an amount in `unit` per m³."""
    return Shown(f"{'$' if unit == 'USD' else unit}/kgal", 1000 * _GALLON) if us else Shown(f"{unit}/m³")
