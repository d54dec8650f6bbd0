"""The vocabulary in which a model declares itself."""

from .inputs import ANY, NON_NEGATIVE, OPEN_SHARE, OTHER, POSITIVE, SHARE, Default, Index, Input, Range, Table
from .model import TREATMENT_STEP, WHOLE_PLANT, Array, Limit, Model, Parts, Step, arguments

__all__ = [
    "ANY",
    "NON_NEGATIVE",
    "OPEN_SHARE",
    "OTHER",
    "POSITIVE",
    "SHARE",
    "TREATMENT_STEP",
    "WHOLE_PLANT",
    "Array",
    "Default",
    "Index",
    "Input",
    "Limit",
    "Model",
    "Parts",
    "Range",
    "Step",
    "Table",
    "arguments",
]
