"""What was read from monitoring data."""

from .context import Context, Nodes


def analyse(context: Context) -> Nodes:
    return {}
