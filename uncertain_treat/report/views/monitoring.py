"""What was read from monitoring data."""

from ..view import View

VIEW = View("monitoring", 92)
