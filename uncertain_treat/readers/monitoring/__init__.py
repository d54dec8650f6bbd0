"""Monitoring data, as agencies and laboratories export it."""

from .observations import Observations
from .reading import read_observations
from .request import Request

__all__ = ["Observations", "Request", "read_observations"]
