"""Savings for a process that is ours alone, such as a command's. Nothing that a user imports calls these."""

import atexit
import gc
import sys

_UNUSED = ("dask", "pint")


def collect_seldom() -> None:
    """Imports make a million objects that stay, which Python would search for cycles again and again."""
    gc.set_threshold(1_000_000, 20, 20)
    atexit.register(gc.freeze)  # or once more before it ends


def load_xarray_alone() -> None:
    """xarray's first array imports dask and pint, to see if it is one of theirs. None of ours ever is.

    xarray remembers that it found neither, so a process that runs users' code must not call this.
    """
    if "xarray" in sys.modules:  # it may have seen them already
        return
    hidden = [name for name in _UNUSED if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import xarray as xr

        xr.Dataset({"any": ("x", [0.0])}, {"x": [0]}).load()
    finally:
        for name in hidden:
            del sys.modules[name]
