"""The equations of every technology, one module each. They take scalars and arrays alike."""

from . import (
    edr,
    gac,
    gac_refill,
    iron,
    money,
    oxidation,
    pd_zeolite,
    quote,
    solar_aop,
    stripping_gac,
    uv_peroxide,
    zvi,
)

__all__ = [
    "edr",
    "gac",
    "gac_refill",
    "iron",
    "money",
    "oxidation",
    "pd_zeolite",
    "quote",
    "solar_aop",
    "stripping_gac",
    "uv_peroxide",
    "zvi",
]
