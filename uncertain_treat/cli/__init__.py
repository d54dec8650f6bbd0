"""The commands, with what only they print."""

from .commands import app, main

__all__ = ["app", "main"]
