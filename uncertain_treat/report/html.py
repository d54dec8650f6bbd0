"""The report, as one HTML file."""

from html import escape

from .result import Result


def report_files(result: Result) -> dict[str, bytes]:
    return {"report.html": notebook_view(result).encode()}


def notebook_view(result: Result) -> str:
    return f"<pre>{escape(repr(result))}</pre>"
