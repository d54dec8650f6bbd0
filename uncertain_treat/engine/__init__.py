"""Designs on the unit cube, block evaluation and workers."""
