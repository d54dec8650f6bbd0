"""Views of a record: the verdict, the terminal, HTML and figures."""
