"""The stored record of a run: its metadata, summary, tables and folder."""
