"""Every built-in technology, by the name that a study uses."""

from . import edr, gac, gac_refill, media, pd_zeolite, quote, solar_aop, stripping_gac, uv_peroxide, zvi

_MODULES = (gac, gac_refill, stripping_gac, pd_zeolite, uv_peroxide, solar_aop, zvi, media, edr, quote)
CATALOGUE = {module.MODEL.name: module.MODEL for module in _MODULES}
# What takes their place under plant costing.
PLANTS = {module.MODEL.name: module.PLANT for module in _MODULES if hasattr(module, "PLANT")}
