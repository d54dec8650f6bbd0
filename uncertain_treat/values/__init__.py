"""The value language: numbers, units, the grammar and distributions."""
