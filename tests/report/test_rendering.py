"""Our single pass over a figure gives what matplotlib's own Axes and backends do."""

import base64
import io
import re
from functools import cache, partial
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import dates
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import uniform_filter

from uncertain_treat.report.figures import costs, formats, maps, marks, rules, sobol, switches
from uncertain_treat.report.figures.canvas import MARGIN, Chart, Scene, draw, style
from uncertain_treat.report.figures.lettering import DPI
from uncertain_treat.report.figures.pchip import pchip
from uncertain_treat.report.figures.rendering import render
from uncertain_treat.report.questions import findings_of

SVG = "{http://www.w3.org/2000/svg}"


def crowd(scene, ax):
    """Marks that become an image, and an offset on each axis."""
    days = np.datetime64("2020-03-01") + np.arange(20)
    ax.plot(days, 1e-7 * np.arange(20) ** 2, "o", color="red", rasterized=True)
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(ax.xaxis.get_major_locator()))
    marks.grid(ax, "y")
    return Chart("", "")


DRAWINGS = {
    "costs": costs.costs,
    "drivers": sobol.drivers,
    "choices": partial(switches.conditional, input="carbon_type"),
    "map": partial(maps.robustness_map, name="carbon_and_rate"),
    "rules": rules.rules,
    "crowd": crowd,
}


@cache
def both(name, result):
    """Our files, and matplotlib's own figure with its Axes at the same place."""
    scene = Scene(findings_of(result))
    chart, files = render(DRAWINGS[name], scene)
    ours = Image.open(io.BytesIO(files["png"]))
    with style(scene):
        figure = Figure((np.array(ours.size) + 1e-6) / DPI, dpi=DPI)
        draw(DRAWINGS[name], scene, figure.add_axes(chart.box))
        FigureCanvasAgg(figure).draw()
        pixels = np.array(figure.canvas.buffer_rgba())[..., :3]
        figure.savefig(svg := io.BytesIO(), format="svg")
    return (np.asarray(ours), files["svg"]), (pixels, svg.getvalue())


@pytest.mark.parametrize("name", DRAWINGS)
def test_the_pixels_are_matplotlibs(name, tce):
    """We set text on whole pixels. A shift by one changes the mean of a square of 12 by at most a twelfth."""
    (ours, _), (theirs, _) = both(name, tce)
    assert abs(uniform_filter(ours / 255 - theirs / 255, (12, 12, 1))).max() < 2 / 12


@pytest.mark.parametrize("name", DRAWINGS)
def test_the_margin_is_blank_and_no_wider_than_it_should_be(name, tce):
    inked = (both(name, tce)[0][0] < 255).any(axis=2)
    for line in (inked.any(axis=0), inked.any(axis=1)):
        assert min(line.argmax(), line[::-1].argmax()) >= MARGIN * DPI - 3
    assert inked.any(axis=1).argmax() <= MARGIN * DPI + 3


def lines_of_text(svg):
    for text in ElementTree.fromstring(svg).iter(f"{SVG}text"):
        place = text.get("x"), text.get("y")
        if place[0] is None:
            place = re.match(r"translate\((.*?) (.*?)\)", text.get("transform")).groups()
        anchor = re.search(r"text-anchor: (\w+)", text.get("style"))
        if text.text and text.text.strip():
            yield text.text, anchor[1] if anchor else "start", tuple(map(float, place))


@pytest.mark.parametrize("name", DRAWINGS)
def test_the_svg_has_matplotlibs_text_at_the_same_places(name, tce):
    ours, theirs = (list(lines_of_text(svg)) for _, svg in both(name, tce))
    assert [line[:2] for line in ours] == [line[:2] for line in theirs]
    gaps = np.subtract([line[2] for line in ours], [line[2] for line in theirs])
    # matplotlib measures text anew for an SVG, so a legend's rows drift, though not by half a line.
    assert (abs(gaps) < (1, 3.5)).all()  # points


def test_a_crowd_of_marks_is_one_image_in_the_svg(tce):
    pixels, svg = both("crowd", tce)[0]
    (image,) = ElementTree.fromstring(svg).iter(f"{SVG}image")
    data = base64.b64decode(image.get("{http://www.w3.org/1999/xlink}href").partition(",")[2])
    layer = np.asarray(Image.open(io.BytesIO(data)))[::-1]  # the element turns it over
    assert np.array_equal((layer == (255, 0, 0, 255)).all(axis=2), (pixels == (255, 0, 0)).all(axis=2))
    assert 0 < layer[..., 3].mean() < 10


def test_pillow_reads_our_png():
    pixels = np.random.default_rng(0).integers(256, size=(5, 7, 4), dtype=np.uint8)
    image = Image.open(io.BytesIO(formats.encoded(pixels)))
    assert np.array_equal(image, pixels[..., :3])
    assert image.info["dpi"] == pytest.approx((200, 200), abs=0.01)


@pytest.mark.parametrize("size", [2, 3, 9])
def test_the_monotone_cubic_is_scipys(size):
    values, places = np.random.default_rng(size).random((40, size, 3)).round(1), np.linspace(0, size - 1, 23)
    expected = PchipInterpolator(np.arange(size), values, 1)(places)
    np.testing.assert_allclose(pchip(values, places, 1), expected, atol=1e-14)
