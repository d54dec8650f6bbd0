"""When to choose what."""

from .context import Context, Nodes


def analyse(context: Context) -> Nodes:
    return {}
