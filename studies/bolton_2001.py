"""The worked examples of Bolton et al. (2001), and the two kinetic regimes behind their figures."""

import sys

import numpy as np
import pandas as pd
from _output import Figures, Tables, panels, write

from uncertain_treat.models import oxidation

LAMP = {"power": 1, "photon_flow": 5.31e-4}
SCAVENGING = 8.5e6 * 10e-3 + 2.7e7 * 2.94e-3  # 1/s, by 10 mM bicarbonate and 2.94 mM peroxide
TARGET = 0.01  # mg/L


def tables() -> Tables:
    least_eeo = oxidation.theoretical_eeo(
        **LAMP, absorbed=0.75, quantum_yield=1, rate_constant=4.2e9, scavenging=SCAVENGING
    )
    examples = [
        (
            "EEM of a batch",
            "kWh/kg",
            oxidation.eem_batch(power=30, time=10, volume=2000, initial=500, final=100),
        ),
        ("EEO in plug flow", "kWh/m3", oxidation.eeo_flow(power=25, flow=20, initial=0.2, final=0.005)),
        (
            "ACM of a batch",
            "m2*h/kg",
            oxidation.acm_batch(4, 850, time=1.5, volume=300, initial=500, final=200),
        ),
        (
            "least EEM, 100 g/mol",
            "kWh/kg",
            oxidation.theoretical_eem(**LAMP, absorbed=1, quantum_yield=1, molar_mass=100),
        ),
        (
            "least EEM, carbon",
            "kWh/kg",
            oxidation.theoretical_eem(**LAMP, absorbed=1, quantum_yield=0.5, molar_mass=12),
        ),
        ("least EEO, TCE", "kWh/m3", least_eeo),
    ]
    least_eem = oxidation.theoretical_eem(**LAMP, absorbed=0.75, quantum_yield=1, molar_mass=131.39)
    influent = np.geomspace(0.02, 1000, 60)
    plug, stirred = (oxidation.orders(influent, TARGET, reactor) for reactor in ("plug", "cstr"))
    energy = {
        "influent_mg_L": influent,
        "per_order_kWh_m3": oxidation.demand(least_eeo, 0, plug, influent, TARGET),
        "per_mass_kWh_m3": oxidation.demand(0, least_eem, plug, influent, TARGET),
        "plug_kWh_m3": oxidation.demand(least_eeo, least_eem, plug, influent, TARGET),
        "cstr_kWh_m3": oxidation.demand(least_eeo, least_eem, stirred, influent, TARGET),
    }
    return {
        "examples": pd.DataFrame(examples, columns=["example", "unit", "value"]),
        "energy": pd.DataFrame(energy),
    }


def figures(tables: Tables) -> Figures:
    figure, ax = panels("EEO sets the energy for dilute water, and EEM for strong water")
    for column, line, colour, label in (
        ("cstr", "-", "C1", "stirred tank"),
        ("plug", "-", "C0", "plug flow"),
        ("per_order", "--", "0.3", "its EEO term"),
        ("per_mass", ":", "0.3", "its EEM term"),
    ):
        ax.loglog("influent_mg_L", f"{column}_kWh_m3", line, color=colour, label=label, data=tables["energy"])
    ax.set(xlabel="Influent (mg/L)", ylabel="Electric energy (kWh/m³)", ylim=(0.01, 100))
    ax.set_title(f"Theoretical minimum for TCE, down to {TARGET} mg/L")
    ax.legend()
    return {"energy": figure}


if __name__ == "__main__":
    write(sys.modules[__name__])
