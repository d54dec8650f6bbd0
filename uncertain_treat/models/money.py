"""Money and time: the present value of repeated purchases (Bayer and Schüth 2010, Eq. 1 and 7)."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..spec import Array

__all__ = ["Discounting", "discounted_volume", "yearly_volume"]

HOURS_PER_YEAR = 365 * 24
PAYMENTS = {"start": 0.0, "middle": 0.5, "end": 1.0}  # when in a year its running costs fall
_ROUNDING = 1e-9  # keeps the last bit of a unit conversion from adding a purchase
_MOST_SPANS = 64


@dataclass(frozen=True)
class Span:
    """Some years, along a first axis: the part of each that is before the horizon, and that part's weight."""

    start: Array
    length: Array
    running: Array
    weight: np.ndarray
    is_whole: bool  # whether each is one year, all of which is before the horizon in every draw


class Discounting:
    """Present values over a horizon [yr], at yearly rates given as fractions.

    With r = (1 + inflation)/(1 + discount_rate), something bought at 0, Δ, 2Δ, ... costs its price times
    S(Δ) = (1 − r^T)/(1 − r^Δ). The last purchase is pro-rated, so an uncertain life makes no jumps; without
    `residual_value` it is paid whole. `yearly` is S(1), put off to where `payments` fall in each year.
    """

    def __init__(
        self,
        discount_rate: Array,
        inflation: Array,
        horizon: Array,
        *,
        payments: str = "start",
        residual_value: bool = True,
    ) -> None:
        if payments not in PAYMENTS:
            raise ValueError(
                f"payments={payments!r} is not a time of year. Choose from {', '.join(PAYMENTS)}."
            )
        # expm1 keeps S accurate near r = 1. The offset is far below the rounding of any other
        # ln r, and at r = 1 it turns 0/0 into the limit T/Δ.
        self._log_ratio = np.log1p((inflation - discount_rate) / (1 + discount_rate)) + 1e-100
        self._horizon, self._residual_value = horizon, residual_value
        self._whole = np.expm1(self._log_ratio * horizon)
        self._delay = np.exp(self._log_ratio * PAYMENTS[payments]) if PAYMENTS[payments] else 1.0
        self._one_year = np.expm1(self._log_ratio)
        self._fills: tuple[Array, bool] | None = None
        self.yearly: Array = self._whole / self._one_year * self._delay

    def every(self, interval: Array) -> Array:
        """S(Δ) for a purchase every `interval` [yr]."""
        if self._residual_value:
            return self._whole / np.expm1(self._log_ratio * interval)
        return self.every_from(0.0, interval)

    def renewals(self, life: Array) -> Array:
        """For the purchases after the first, which is paid whole however long its `life` [yr]."""
        return np.maximum(self.every(life) - 1, 0)

    def every_from(self, first: Array, interval: Array) -> Array:
        """For a purchase at `first` [yr] and at each `interval` after it."""
        covered = self._covered(first, interval)
        return (
            np.exp(self._log_ratio * first)
            * np.expm1(self._log_ratio * covered)
            / np.expm1(self._log_ratio * interval)
        )

    def _covered(self, first: Array, interval: Array) -> Array:
        """The time [yr] that such purchases are paid for."""
        left = np.maximum(self._horizon - first, 0)
        return left if self._residual_value else np.ceil(left / interval - _ROUNDING).clip(0) * interval

    def at(self, time: Array) -> Array:
        """For one payment at `time` [yr]; nothing if that is past the horizon."""
        return np.exp(self._log_ratio * time) * (time <= self._horizon + _ROUNDING)

    def years(self, at_once: int, axes: int) -> Iterator[Span]:
        """Ahead of the `axes` that the draws have. Over a very long horizon, several years count as one."""
        shortest, longest = np.min(self._horizon), np.max(self._horizon)
        length = np.maximum(self._horizon / _MOST_SPANS, 1) if longest > _MOST_SPANS else 1.0
        numbers = np.arange(np.clip(np.ceil(longest), 1, _MOST_SPANS) + 1).reshape(-1, *[1] * axes)
        for first in range(0, len(numbers) - 1, at_once):
            edges = numbers[first : first + at_once + 1] * length
            is_whole = bool(longest <= _MOST_SPANS and edges[-1] <= shortest)
            times = edges if is_whole else np.minimum(edges, self._horizon)
            weight = np.diff(self._paid_before(times), axis=0)
            if not first:  # a trace, so that a mean over no time at all is still a number
                weight[0] += 1e-200
            yield Span(edges[:-1], length, np.diff(times, axis=0), weight, is_whole)

    def by_fills(self, interval: Array, but_the_first: bool) -> Self:
        """With `years` that weigh as the fills that are bought in them, one every `interval` [yr]."""
        other = copy(self)
        other._fills, other.yearly = (interval, but_the_first), self.every(interval)
        return other

    def _paid_before(self, time: Array) -> Array:
        if self._fills is None:
            return self._running(time)
        interval, but_the_first = self._fills
        covered = np.minimum(
            np.ceil(time / interval - _ROUNDING).clip(0) * interval, self._covered(0.0, interval)
        )
        return np.maximum(
            np.expm1(self._log_ratio * covered) / np.expm1(self._log_ratio * interval) - but_the_first, 0
        )

    def _running(self, time: Array) -> Array:
        return np.expm1(self._log_ratio * time) / self._one_year


class PaidBy(Discounting):
    """Counts only what is paid by the end of a `year`, every purchase whole. Year 0 is the start."""

    def __init__(
        self, discount_rate: Array, inflation: Array, horizon: Array, payments: str, year: Array
    ) -> None:
        super().__init__(discount_rate, inflation, horizon, payments=payments, residual_value=False)
        self._year = year
        self.yearly = self._running(horizon) * self._delay

    def _covered(self, first: Array, interval: Array) -> Array:
        due = np.floor((self._year - first) / interval + 1 + _ROUNDING).clip(0)
        return np.minimum(super()._covered(first, interval), due * interval)

    def at(self, time: Array) -> Array:
        return super().at(time) * (time <= self._year + _ROUNDING)

    def _running(self, time: Array) -> Array:
        return super()._running(np.minimum(time, self._year))


@dataclass(frozen=True)
class Terms:
    """A study's terms of payment, as the step that makes its `Discounting`."""

    payments: str = "start"
    residual_value: bool = True

    def __call__(self, discount_rate: Array, inflation: Array, horizon: Array) -> Discounting:
        return Discounting(
            discount_rate, inflation, horizon, payments=self.payments, residual_value=self.residual_value
        )


def yearly_volume(flow: Array) -> Array:
    """Feed [m³] in a year of 365 days, at `flow` [m³/h]."""
    return flow * HOURS_PER_YEAR


def discounted_volume(flow: Array, discounting: Discounting) -> Array:
    """What a net present value is divided by to give a cost per m³ of feed, at `flow` [m³/h]."""
    return yearly_volume(flow) * discounting.yearly
