"""The versions that a result records."""

import platform
from functools import cache
from importlib import metadata

from .. import __version__


@cache
def versions() -> dict[str, str]:
    libraries = ("numpy", "scipy", "SALib", "xarray", "pint", "joblib", "matplotlib")
    own = {"uncertain-treat": __version__, "Python": platform.python_version()}
    return own | {name: metadata.version(name) for name in libraries}
