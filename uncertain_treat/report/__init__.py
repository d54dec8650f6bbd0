"""Every view of a result: the terminal, figures, HTML, tables and the results folder."""
