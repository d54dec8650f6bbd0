"""The analyses of a table of draws from another tool, which has no model to call."""
