"""What runs in a painter's process. It ends with its figures, or with its pipe if it gets none."""

import gc
import os
import pickle
import pkgutil
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

from ... import startup


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing else writes among the answers

    def answer(message: bytes) -> None:
        answers.write(message)
        answers.flush()

    gc.disable()  # it is gone before the cycles of one report's figures add up
    startup.load_xarray_alone()
    from .. import figures
    from ..figures.canvas import Scene
    from ..figures.rendering import rendered
    from ..findings import Findings
    from .sections import figures_in, sections

    for module in pkgutil.iter_modules(figures.__path__):
        import_module(f".{module.name}", figures.__name__)
    packed, share = pickle.load(sys.stdin.buffer)
    scene = Scene(Findings(*pickle.loads(packed)), keep_glyphs=True)
    with ThreadPoolExecutor(1) as sender:  # the command is busy, and slow to empty the pipe
        for number, figure in list(enumerate(figures_in(sections(scene))))[share]:
            sender.submit(answer, pickle.dumps((number, rendered(figure.drawing, scene))))
