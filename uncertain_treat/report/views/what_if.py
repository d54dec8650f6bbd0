"""The report's what-if panel."""

from ..view import View

VIEW = View("what_if", 11)
