"""Sets a line of text once, for both its size and its pixels, however many figures have it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags

DPI = 200
_PARTS = 64  # of a pixel, in which FreeType counts


class Lettering(NamedTuple):
    width: float  # pixels
    height: float
    descent: float
    ink: np.ndarray  # 0 to 255, from the top down
    corner: tuple[int, int]  # the lower left of `ink`, from the start of the baseline


@lru_cache(1024)
def lettering(text: str, properties: FontProperties) -> Lettering:
    """`properties` are the cache's from now on, and must not change."""
    font = _font(properties)
    font.set_size(properties.get_size_in_points(), DPI)
    font.set_text(text, flags=LoadFlags.NO_HINTING)
    font.draw_glyphs_to_bitmap()
    width, height, descent = (size / _PARTS for size in (*font.get_width_height(), font.get_descent()))
    ink = np.array(font.get_image())
    corner = math.ceil(font.get_bitmap_offset()[0] / _PARTS), int(height - descent) + 1 - len(ink)
    return Lettering(width, height, descent, ink, corner)


def _font(properties: FontProperties) -> FT2Font:
    """Each family stands in for the characters that those before it lack."""
    files, single = [], properties.copy()
    for family in properties.get_family():
        single.set_family(family)
        files.append(font_manager.findfont(single))
    return font_manager.get_font(files)
