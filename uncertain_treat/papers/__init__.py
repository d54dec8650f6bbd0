"""The values published in the five papers, recomputed by the models that studies use."""

from .comparison import reproduce

__all__ = ["reproduce"]
