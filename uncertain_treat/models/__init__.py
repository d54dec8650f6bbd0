"""The equations of every technology, one module each. They take scalars and arrays alike."""

from . import gac, money, oxidation, pd_zeolite, stripping_gac, uv_peroxide, zvi

__all__ = ["gac", "money", "oxidation", "pd_zeolite", "stripping_gac", "uv_peroxide", "zvi"]
