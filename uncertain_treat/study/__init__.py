"""Looks inputs up and binds them to models, which gives an immutable study."""
