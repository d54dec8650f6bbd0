"""The views that show one result."""

from .findings import Findings
from .questions import views_of
from .view import View
from .views import table


def shown_views(found: Findings) -> list[View]:
    """In the reader's order. A table of draws shares some of a study's, and has others of its own."""
    if not found.metadata.table:
        return views_of(found)
    return sorted((view for view in table.VIEWS if view.node in found.nodes), key=lambda view: view.place)
