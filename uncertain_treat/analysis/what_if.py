"""The draws behind the report's what-if panel."""

from .context import Context, Nodes


def analyse(context: Context) -> Nodes:
    return {}
