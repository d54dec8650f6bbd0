"""Which planned measurement repays its price."""

from ..view import View

VIEW = View("measurements", 55)
