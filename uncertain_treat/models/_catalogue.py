"""Every built-in technology, by the name that a study uses."""

from . import gac, pd_zeolite, stripping_gac, uv_peroxide, zvi

CATALOGUE = {
    module.MODEL.name: module.MODEL
    for module in (
        gac,
        stripping_gac,
        pd_zeolite,
        uv_peroxide,
        zvi,
    )
}
