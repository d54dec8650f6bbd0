"""report.html, and the verdict in a notebook."""
