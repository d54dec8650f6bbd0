"""Money and time: the present value of repeated purchases (Bayer and Schüth 2010, Eq. 1 and 7)."""

import numpy as np

from ..spec import Array

__all__ = ["Discounting", "discounted_volume", "yearly_volume"]

HOURS_PER_YEAR = 365 * 24


class Discounting:
    """Present values over a horizon [yr], at yearly rates given as fractions.

    With r = (1 + inflation)/(1 + discount_rate), something bought at 0, Δ, 2Δ, ... costs its price times
    S(Δ) = (1 − r^T)/(1 − r^Δ). The last purchase is pro-rated, so an uncertain life makes no jumps.
    `yearly` is S(1).
    """

    def __init__(self, discount_rate: Array, inflation: Array, horizon: Array) -> None:
        # expm1 keeps S accurate near r = 1. The offset is far below the rounding of any other
        # ln r, and at r = 1 it turns 0/0 into the limit T/Δ.
        self._log_ratio = np.log1p((inflation - discount_rate) / (1 + discount_rate)) + 1e-100
        self._whole = np.expm1(self._log_ratio * horizon)
        self.yearly: Array = self._whole / np.expm1(self._log_ratio)

    def every(self, interval: Array) -> Array:
        """S(Δ) for a purchase every `interval` [yr]."""
        return self._whole / np.expm1(self._log_ratio * interval)


def yearly_volume(flow: Array) -> Array:
    """Feed [m³] in a year of 365 days, at `flow` [m³/h]."""
    return flow * HOURS_PER_YEAR


def discounted_volume(flow: Array, discounting: Discounting) -> Array:
    """What a net present value is divided by to give a cost per m³ of feed, at `flow` [m³/h]."""
    return yearly_volume(flow) * discounting.yearly
