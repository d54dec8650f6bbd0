"""Every built-in technology, by the name that a study uses."""

from . import edr, gac, gac_refill, pd_zeolite, quote, solar_aop, stripping_gac, uv_peroxide, zvi

CATALOGUE = {
    module.MODEL.name: module.MODEL
    for module in (gac, gac_refill, stripping_gac, pd_zeolite, uv_peroxide, solar_aop, zvi, edr, quote)
}
