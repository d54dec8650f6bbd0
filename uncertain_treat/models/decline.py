"""A plume whose concentrations fall at first order. Rates are in 1/yr, and one below 0 counts as 0."""

import numpy as np

from ..spec import Array
from .money import Span


def time_to_target(influent: Array, target: Array, decline_rate: Array) -> Array:
    """In years: 0 if `influent` is at its target already, and next to endless if it does not fall."""
    return np.log(np.maximum(influent / target, 1)) / np.maximum(decline_rate, 1e-100)


def years_of_operation(longest: Array, fastest: Array, horizon: Array) -> Array:
    """From the `longest` time to a target and the `fastest` rate. Where nothing falls, it is the horizon."""
    return np.where(fastest > 0, np.minimum(longest, horizon), horizon)


def time_counted(time_to_target: Array, decline_rate: Array, horizon: Array) -> Array:
    """The years for which a contaminant counts. A steady one always does."""
    return np.minimum(time_to_target + 1e100 * (decline_rate <= 0), horizon)


def slope(decline_rate: Array) -> Array:
    return -np.maximum(decline_rate, 0)


def time_above(span: Span, time_counted: Array) -> Array:
    """The years of `span` in which it counts. No other contaminant has a say in this, or in its `level`."""
    if span.is_whole and np.min(time_counted) >= np.max(span.start) + 1:
        return 1.0
    return np.minimum(np.maximum(time_counted - span.start, 0), span.length)


def share_above(span: Span, time_above: Array) -> Array:
    if span.is_whole:
        return time_above + 1e-100
    return (np.minimum(time_above, span.running) + 1e-100) / (span.running + 1e-100)


def counted(term: Array, share_above: Array) -> Array:
    return term if isinstance(share_above, float) and share_above == 1 else term * share_above


def level(span: Span, time_above: Array, influent: Array, slope: Array) -> Array:
    """The concentration in the middle of the part of `span` in which it counts."""
    return influent * np.exp(slope * (span.start + 0.5 * time_above))
