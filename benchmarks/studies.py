"""The studies that are timed."""

import math
from functools import partial
from inspect import Parameter, Signature
from typing import Any

import numpy as np

import uncertain_treat as ut

PRICES = 7
OWN = {
    "capital": "triangular(0.7, 1, 1.6)",
    "scale": "uniform(0.55, 0.75)",
    "life": "triangular(4, 10, 15)",
    "rate": "loguniform(0.5, 2)",
    "dose": "uniform(0.5, 1.5)",
    "energy": "loguniform(0.5, 2)",
    "labour": "triangular(0.5, 1, 2)",
    "efficiency": "normal(0.8, 0.05, low=0.6, high=1)",
    "waste": "uniform(0.05, 0.3)",
}


def _cost(flow: Any, influent: Any, discount: Any, reagent: Any, fuel: Any, x: dict[str, Any]) -> Any:
    """A made-up cost of the usual kind: a power-law plant that is renewed, and discounted running costs."""
    log_ratio = -np.log1p(discount)
    whole = np.expm1(15 * log_ratio)
    size = flow * np.log(influent) / x["rate"]
    plant = 20 * x["capital"] * size ** x["scale"] * whole / np.expm1(x["life"] * log_ratio)
    running = (x["dose"] * reagent + x["energy"] * fuel) / x["efficiency"] + x["labour"] + x["waste"]
    return plant + 0.2 * flow * running * whole / np.expm1(log_ratio)


def _technology(reagent: str, fuel: str) -> Any:
    def cost(**x: Any) -> Any:
        return _cost(x["flow"], x["influent"], x["discount"], x[reagent], x[fuel], x)

    # A study learns from the signature what an option reads, and each reads its own two prices.
    names = ("flow", "influent", "discount", reagent, fuel, *OWN)
    cost.__signature__ = Signature([Parameter(name, Parameter.KEYWORD_ONLY) for name in names])  # type: ignore[attr-defined]
    return cost


def synthetic(options: int = 10, uncertain_each: int = 9, map_resolution: int | None = None) -> ut.Study:
    """Ten site-wide factors, of which each option reads five, and `uncertain_each` of each option's own."""
    inputs = {
        "flow": "uniform(15, 25)",
        "influent": "loguniform(100, 2000)",
        "discount": "triangular(0.02, 0.07, 0.15)",
    }
    inputs |= {f"price_{i}": "triangular(0.6, 1, 1.8)" for i in range(PRICES)}
    own = {key: text if i < uncertain_each else 0.8 for i, (key, text) in enumerate(OWN.items())}
    tables = {
        f"option_{i}": {"model": _technology(f"price_{i % PRICES}", f"price_{(i + 3) % PRICES}"), **own}
        for i in range(options)
    }
    maps = (
        {"m": {"x": "influent", "y": "option_0.rate", "resolution": map_resolution}}
        if map_resolution
        else None
    )
    return ut.Study(inputs, tables, maps=maps)


def _in_pure_python(x: Any, y: Any) -> Any:
    return [
        sum(math.sin(a * k) ** 2 for k in range(40)) * b for a, b in zip(x.tolist(), y.tolist(), strict=True)
    ]


def holds_the_gil() -> ut.Study:
    inputs = {"x": "uniform(0, 1)", "y": "uniform(0, 2)"}
    return ut.Study(inputs, {"slow": lambda x, y: _in_pure_python(x, y), "flat": lambda: 20})


def site(contaminants: int, stages: int, declines: bool) -> ut.Study:
    """A train of UV stages that each take every contaminant further down, against a fixed offer."""
    names = ("TCE", "PCE", "cis-DCE", "VC", "EDB", "1,1-DCE", "1,4-dioxane", "benzene", "toluene", "MTBE")
    water = {
        name: {"influent": "loguniform(200, 2000) µg/L", "target": "5 µg/L"} for name in names[:contaminants]
    }
    inputs = {"flow": "100 m3/h", "horizon": "30 yr"} | (
        {"decline_rate": "uniform(3, 10) %/yr"} if declines else {}
    )
    train = {f"s{i}": {"model": "uv_peroxide", "target": f"{100 // i} µg/L"} for i in range(1, stages)}
    options = {"train": {"stages": train | {"last": {"model": "uv_peroxide"}}}, "offer": {"model": _offer}}
    return ut.Study(inputs, options, contaminants=water, costing="plant", currency="USD")


def _offer() -> float:
    return 5e6


STUDIES = {
    **{name: partial(ut.load_study, name) for name in ("tce-plume", "tce-plant", "solvent-well")},
    "seven functions": lambda: synthetic(options=7, uncertain_each=2),  # 24 factors
    "synthetic": synthetic,
    "pure Python": holds_the_gil,
    # 222 factors, 53 options and 11,025 map cells, where tce-plume has 22, 5 and 1,089.
    "tenfold": lambda: synthetic(options=53, uncertain_each=4, map_resolution=105),
}
