"""Fritsch and Butland's monotone cubic, as scipy.interpolate has it. That takes too long to import."""

import numpy as np


def pchip(values: np.ndarray, places: np.ndarray, axis: int) -> np.ndarray:
    """`values` stand at 0, 1, 2 and so on along `axis`, and are read at `places` between them."""
    y = np.moveaxis(values, axis, -1)
    rises = np.diff(y)
    slopes = _slopes(rises) if y.shape[-1] > 2 else rises.repeat(2, axis=-1)
    left = np.clip(places.astype(int), 0, y.shape[-1] - 2)
    t, rise, first, second = places - left, rises[..., left], slopes[..., left], slopes[..., left + 1]
    cubic = first + second - 2 * rise
    return np.moveaxis(y[..., left] + t * (first + t * (rise - first - cubic + t * cubic)), -1, axis)


def _slopes(rises: np.ndarray) -> np.ndarray:
    """The harmonic mean of the rises on either side, and 0 at a peak."""
    before, after = rises[..., :-1], rises[..., 1:]
    inner = np.divide(2 * before * after, before + after, np.zeros_like(before), where=before * after > 0)
    ends = _end(rises[..., :1], rises[..., 1:2]), _end(rises[..., -1:], rises[..., -2:-1])
    return np.concatenate([ends[0], inner, ends[1]], axis=-1)


def _end(outer: np.ndarray, inner: np.ndarray) -> np.ndarray:
    return np.clip((3 * outer - inner) / 2, np.minimum(3 * outer, 0), np.maximum(3 * outer, 0))
