"""What runs in a painter's process. It ends when its pipe does."""

import os
import pickle
import pkgutil
import sys
from importlib import import_module

from ... import startup


def serve() -> None:
    orders, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing else writes among the answers

    def answer(message: object) -> None:
        pickle.dump(message, answers)
        answers.flush()

    startup.collect_seldom()
    startup.load_xarray_alone()
    from .. import figures
    from ..figures.canvas import Scene
    from ..figures.rendering import rendered
    from ..findings import Findings
    from .sections import figures_in, sections

    for module in pkgutil.iter_modules(figures.__path__):
        import_module(f".{module.name}", figures.__name__)
    answer("ready")
    scene = Scene(Findings(*pickle.loads(pickle.load(orders))), keep_glyphs=True)
    listed = figures_in(sections(scene))
    answer(len(listed))
    while True:
        answer(rendered(listed[pickle.load(orders)].drawing, scene))
