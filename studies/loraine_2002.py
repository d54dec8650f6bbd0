"""Loraine et al. (2002): dibromoethane along the pilot's canisters of iron, and beds at full scale."""

import sys

import numpy as np
import pandas as pd
from _output import COLOURS, Figures, Tables, panels, write

from uncertain_treat.models import iron

AREA, LENGTH = np.pi / 4 * 0.089**2, 12 * 0.533  # m², m
INFLUENT, TARGET = 3e-3, 2e-5  # mg/L
RUNS = {300: (11.0, 73), 600: (11.3, 49), 2000: (12.2, 39)}  # mL/min -> °C, measured removal in %
DESIGNS = {"pumped bed": 7.3e-3, "barrier": 5.3e-6 / 0.53}  # pore velocity in m/s


def pilot(flow: float, temperature: float) -> pd.DataFrame:
    distance, velocity = np.linspace(0, LENGTH, 49), iron.pore_velocity(flow * 60e-6, AREA)
    time = distance / velocity / 60
    left = {
        "equations": iron.profile(time, INFLUENT, velocity, temperature),
        "closed_form": iron.dilute_profile(time, velocity, temperature),
    }
    return pd.DataFrame({"flow_mL_min": flow, "distance_m": distance, "contact_min": time, **left})


def tables() -> Tables:
    designs = pd.DataFrame(DESIGNS.items(), columns=["design", "velocity_m_s"])
    velocity = designs.velocity_m_s
    designs["reynolds"] = iron.reynolds(velocity, 11)
    designs["transfer_per_min"] = iron.transfer_rate(velocity, 11)
    designs["contact_min"] = [iron.time_to_reach(TARGET, INFLUENT, v, 11) for v in velocity]
    designs["length_m"] = iron.bed_length(designs.contact_min, velocity)
    return {"profiles": pd.concat(pilot(flow, run[0]) for flow, run in RUNS.items()), "designs": designs}


def figures(tables: Tables) -> Figures:
    figure, ax = panels("A fast uptake, then a slow decay: the pilot's profiles")
    for colour, (flow, run) in zip(COLOURS, tables["profiles"].groupby("flow_mL_min"), strict=False):
        temperature, removal = RUNS[flow]
        ax.plot(run.distance_m, run.equations, color=colour, label=f"{flow} mL/min, {temperature} °C")
        ax.plot(run.distance_m, run.closed_form, "--", color=colour, linewidth=1)
        ax.plot(LENGTH, 1 - removal / 100, "o", color=colour)
    for look, label in {
        "k-": "differential equations",
        "k--": "closed form",
        "ko": "measured outlet",
    }.items():
        ax.plot([], [], look, label=label, linewidth=1)
    ax.set(xlabel="Distance along the bed (m)", ylabel="Dibromoethane left, C/C₀", xlim=0, ylim=(0, 1))
    ax.legend(loc="lower left", ncols=2)
    return {"profiles": figure}


if __name__ == "__main__":
    write(sys.modules[__name__])
