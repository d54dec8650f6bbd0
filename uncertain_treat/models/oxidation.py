"""Figures of merit for advanced oxidation, and the kinetics behind them (Bolton et al. 2001).

At high concentration removal is of zero order, and is rated by the electric energy per mass (EEM) or, in
sunlight, the collector area per mass (ACM). At low concentration it is of first order, and is rated per
order of magnitude removed (EEO, ACO). Collector areas are those needed at 1000 W/m².

Throughout, `power` is in kW, `time` in h, `volume` in L, `flow` in m³/h, `area` in m² and `irradiance` in
W/m². Concentrations are in mg/L, or in mol/L where a `molar_mass` [g/mol] is given with them.
"""

import numpy as np

from ..spec import Array, Default, Input
from .site import IU

__all__ = [
    "acm_batch",
    "acm_flow",
    "aco_batch",
    "aco_flow",
    "demand",
    "eem_batch",
    "eem_flow",
    "eeo_batch",
    "eeo_flow",
    "eeo_from_rate",
    "first_order_rate",
    "orders",
    "removal_rate",
    "theoretical_eem",
    "theoretical_eeo",
]

LN_10 = float(np.log(10))
REACTOR = Input(
    "plug flow, or a stirred tank",
    "",
    Default("plug", "assumed", f"plug flow, as in the flow-through figures of {IU}"),
    choices=("plug", "cstr"),
)


def orders(influent: Array, target: Array, reactor: str | np.ndarray = "plug") -> Array:
    """Orders of removal to pay for: lg(ci/cf), or (ci/cf − 1)/ln 10 if `reactor` is "cstr" (note 20)."""
    ratio = np.maximum(influent / target, 1)
    if isinstance(reactor, str) and reactor not in REACTOR.choices:
        raise ValueError(f'{reactor!r} is not a reactor. Write "plug" or "cstr".')
    stirred = reactor == "cstr"
    if not _any(stirred):
        return np.log10(ratio)
    return np.where(stirred, (ratio - 1) / LN_10, np.log10(ratio))


def _any(flags: bool | np.ndarray) -> bool:
    """np.any takes longer over one flag than a step does over a thousand draws."""
    return flags if isinstance(flags, bool) else bool(flags.any())


def removed(influent: Array, target: Array) -> Array:
    """In kg/m³."""
    return np.maximum(influent - target, 0) / 1000


def _left(influent: Array, orders: Array, reactor: str | np.ndarray) -> Array:
    """The inverse of `orders`."""
    stirred, plug = reactor == "cstr", np.exp(-LN_10 * orders)
    return influent * (np.where(stirred, 1 / (1 + LN_10 * orders), plug) if _any(stirred) else plug)


def left_by(influent: Array, dose: Array, per_order: Array, reactor: str | np.ndarray) -> Array:
    """What is left of `influent` by a `dose`, the first-order part of `demand`."""
    return _left(influent, dose / np.maximum(per_order, 1e-100), reactor)


def demand(per_order: Array, per_mass: Array, orders: Array, influent: Array, target: Array) -> Array:
    """What 1 m³ needs in both kinetic regimes together (Eq. 4, integrated).

    With EEO and EEM this is energy [kWh/m³]; with ACO and ACM it is collector use [m²·h/m³].
    """
    return per_order * orders + per_mass * removed(influent, target)


def eem_flow(
    power: Array, flow: Array, initial: Array, final: Array, molar_mass: Array | None = None
) -> Array:
    """EEM [kWh/kg] of a flow-through reactor."""
    return power / (flow * removed(initial, final) * (1 if molar_mass is None else 1000 * molar_mass))


def eem_batch(
    power: Array, time: Array, volume: Array, initial: Array, final: Array, molar_mass: Array | None = None
) -> Array:
    """EEM [kWh/kg] of a batch."""
    return eem_flow(power, volume / (1000 * time), initial, final, molar_mass)


def eeo_flow(power: Array, flow: Array, initial: Array, final: Array, reactor: str = "plug") -> Array:
    """EEO [kWh/m³ per order] in plug flow, or in a stirred tank if `reactor` is "cstr"."""
    return power / (flow * orders(initial, final, reactor))


def eeo_batch(power: Array, time: Array, volume: Array, initial: Array, final: Array) -> Array:
    """EEO [kWh/m³ per order] of a batch."""
    return eeo_flow(power, volume / (1000 * time), initial, final)


def acm_flow(
    area: Array, irradiance: Array, flow: Array, initial: Array, final: Array, molar_mass: Array | None = None
) -> Array:
    """ACM [m²·h/kg] of a flow-through collector. The printed Eq. 13c and 13d are 1000 times this."""
    return eem_flow(area * irradiance / 1000, flow, initial, final, molar_mass)


def acm_batch(
    area: Array,
    irradiance: Array,
    time: Array,
    volume: Array,
    initial: Array,
    final: Array,
    molar_mass: Array | None = None,
) -> Array:
    """ACM [m²·h/kg] of a batch."""
    return eem_batch(area * irradiance / 1000, time, volume, initial, final, molar_mass)


def aco_flow(
    area: Array, irradiance: Array, flow: Array, initial: Array, final: Array, reactor: str = "plug"
) -> Array:
    """ACO [m²·h/m³ per order] of a flow-through collector. The printed Eq. 14b is 1000 times this."""
    return eeo_flow(area * irradiance / 1000, flow, initial, final, reactor)


def aco_batch(
    area: Array, irradiance: Array, time: Array, volume: Array, initial: Array, final: Array
) -> Array:
    """ACO [m²·h/m³ per order] of a batch."""
    return eeo_batch(area * irradiance / 1000, time, volume, initial, final)


def removal_rate(
    concentration: Array,
    power: Array,
    volume: Array,
    radical_yield: Array,
    rate_constant: Array,
    scavenging: Array,
) -> Array:
    """−dC/dt [mol/(L·s)] at `concentration` [mol/L] (Eq. 4).

    `radical_yield` ξ is in mol/kJ. `rate_constant` [1/(M·s)] is the contaminant's with the radical, and
    `scavenging` [1/s] is Σ k·S over all else that consumes it.
    """
    capture = rate_constant * concentration
    return radical_yield * power / volume * capture / (capture + scavenging)


def first_order_rate(
    power: Array, volume: Array, radical_yield: Array, rate_constant: Array, scavenging: Array
) -> Array:
    """k′ [1/min], to which `removal_rate` tends at low concentration, from the same inputs (Eq. 5)."""
    return 60 * radical_yield * power / volume * rate_constant / scavenging


def eeo_from_rate(power: Array, volume: Array, rate: Array) -> Array:
    """EEO [kWh/m³ per order] from a first-order `rate` [1/min] (Eq. 9, whose 38.4 is 1000·ln 10/60)."""
    return 1000 * LN_10 / 60 * power / (volume * rate)


def theoretical_eem(
    power: Array, photon_flow: Array, absorbed: Array, quantum_yield: Array, molar_mass: Array
) -> Array:
    """The least EEM [kWh/kg] of a lamp with `photon_flow` [einstein/s], a share of it `absorbed` (Eq. 7)."""
    return 1000 * power / (3600 * molar_mass * photon_flow * absorbed * quantum_yield)


def theoretical_eeo(
    power: Array,
    photon_flow: Array,
    absorbed: Array,
    quantum_yield: Array,
    rate_constant: Array,
    scavenging: Array,
) -> Array:
    """The least EEO [kWh/m³ per order] (Eq. 11, whose 0.640 is 1000·ln 10/3600).

    The inputs are those of `theoretical_eem` and `removal_rate`.
    """
    return 1000 * LN_10 / 3600 * power * scavenging / (photon_flow * absorbed * quantum_yield * rate_constant)
