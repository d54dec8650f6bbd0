"""UV light with hydrogen peroxide, sized by the figures of merit of Bolton et al. (2001)."""

from ..spec import TREATMENT_STEP, Array, Default, Input, Model, Parts, Step
from . import oxidation
from .money import HOURS_PER_YEAR, Discounting, yearly_volume
from .site import IU, ORGANICS, PLUME, below_target, site_inputs

__all__ = ["HYDROXYL_RATES", "cost", "peroxide_use", "power"]

# Rate constants with the hydroxyl radical [1/(M·s)], as compiled by Lin et al. 2024.
HYDROXYL_RATES = {"PCE": 2.0e9, "TCE": 2.9e9, "cis-DCE": 3.8e9, "VC": 1.2e10, "EDB": 2.6e8}


def power(flow: Array, influent: Array, target: Array, orders: Array, eeo: Array, eem: Array) -> Array:
    """Lamp power [kW] for `flow` [m³/h], with concentrations in mg/L, `eeo` [kWh/m³] and `eem` [kWh/kg]."""
    return flow * oxidation.demand(eeo, eem, orders, influent, target)


def peroxide_use(flow: Array, influent: Array, target: Array, peroxide_dose: Array) -> Array:
    """Peroxide [kg/yr] at `peroxide_dose` [mg/L]; none if the target is already met."""
    return yearly_volume(flow) / 1000 * peroxide_dose * (influent > target)


def _default_eeo(contaminant: str) -> Default:
    """The range for TCE, scaled as Eq. 11 says: EEO is inversely proportional to the hydroxyl rate."""
    scale = HYDROXYL_RATES["TCE"] / HYDROXYL_RATES[contaminant]
    source = f"{IU}: theoretical and example values for TCE"
    if contaminant != "TCE":
        source += ", scaled by Eq. 11 with the hydroxyl rates of Lin et al. 2024"
    return Default(f"loguniform({0.063 * scale:.6g}, {0.78 * scale:.6g}) kWh/m3", "derived", source)


_WATERTAP = "as given in WaterTAP's UV-AOP costing"

INPUTS = {
    "eeo": Input(
        "electric energy per order", "kWh/m3", {name: _default_eeo(name) for name in HYDROXYL_RATES}
    ),
    "eem": Input(
        "electric energy per mass",
        "kWh/kg",
        Default("loguniform(5.2, 65) kWh/kg", "assumed", f"the minimum of {IU}, times the spread of eeo"),
    ),
    "reactor": oxidation.REACTOR,
    "peroxide_dose": Input("peroxide dose", "mg/L", Default("uniform(5, 25) mg/L", "assumed", "our range")),
    "lamp_price": Input("price of lamps", "EUR/kW", Default("235.5 USD/kW", "published", _WATERTAP)),
    "lamp_replacement": Input(
        "share of lamps replaced", "1/yr", Default("0.33278 1/yr", "published", _WATERTAP)
    ),
}


def cost(
    power: Array,
    peroxide_use: Array,
    electricity_price: Array,
    peroxide_price: Array,
    lamp_price: Array,
    lamp_replacement: Array,
    discounting: Discounting,
) -> Parts:
    """Net present value of `power` [kW] and `peroxide_use` [kg/yr], at prices per kWh, kg and kW."""
    kilowatt_years = power * discounting.yearly
    return {
        "electricity": electricity_price * HOURS_PER_YEAR * kilowatt_years,
        "peroxide": peroxide_price * peroxide_use * discounting.yearly,
        "lamps": lamp_price * lamp_replacement * kilowatt_years,
    }


MODEL = Model(
    name="uv_peroxide",
    title="UV light with hydrogen peroxide",
    inputs=PLUME | INPUTS | site_inputs("electricity_price", "peroxide_price"),
    steps={
        "orders": Step(oxidation.orders),
        "power": Step(power, "kW"),
        "peroxide_use": Step(peroxide_use, "kg/yr"),
    },
    criteria={"cost": cost},
    currency="EUR",
    boundary=TREATMENT_STEP,
    treats=ORGANICS,
    needless=below_target,
    source=IU,
    prices="2001 to 2010; lamps undated",
)
