"""The result of a run."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import xarray as xr

from .summary import summarise

FORMAT = 1


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """`data` has a node for each analysis, with named dimensions and units. Every view is drawn from it."""

    data: xr.DataTree
    _files: Mapping[str, bytes] = field(default_factory=dict)  # that the study reads

    @property
    def _metadata(self) -> dict[str, Any]:
        return json.loads(self.data.attrs["metadata"])

    def summary(self) -> dict[str, Any]:
        """The dict behind summary.json, in the units that the study was written in."""
        return summarise(self.data, self._metadata)

    def __repr__(self) -> str:
        from .terminal import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from .html import notebook_view

        return notebook_view(self)
