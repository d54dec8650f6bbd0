"""Which planned measurement repays its price."""

from .context import Context, Nodes


def analyse(context: Context) -> Nodes:
    return {}
