"""When to choose what."""

from ..view import View

VIEW = View("rules", 25)
