"""The equations of every technology, one module each. They take scalars and arrays alike."""

from . import (
    edr,
    gac,
    gac_refill,
    indices,
    iron,
    media,
    money,
    oxidation,
    pd_zeolite,
    plant,
    quote,
    solar_aop,
    stripping_gac,
    tower,
    uv_peroxide,
    zvi,
)

__all__ = [
    "edr",
    "gac",
    "gac_refill",
    "indices",
    "iron",
    "media",
    "money",
    "oxidation",
    "pd_zeolite",
    "plant",
    "quote",
    "solar_aop",
    "stripping_gac",
    "tower",
    "uv_peroxide",
    "zvi",
]
