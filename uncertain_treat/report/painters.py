"""Processes that draw the report's figures from the first on, while this one draws from the last back.

A command starts them first of all, so that they load matplotlib while it runs the study. They only ever save
time: nothing waits for them, and a figure that they have not drawn, for whatever reason, is drawn here.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, TypeVar

from ..cores import usable_cores

if TYPE_CHECKING:
    from .findings import Findings

T = TypeVar("T")
_MOST = 3
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from uncertain_treat.report.html.painter import serve; serve()"
)


class _Painter:
    """It gets the result and its share of the figures, and answers with each figure and its number."""

    def __init__(self) -> None:
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # its idle threads would take from the run's
        )
        self._send(sys.path)

    def _send(self, message: object) -> None:
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def begin(self, packed: bytes, share: slice, drawn: dict[int, Any]) -> None:
        self.listener = threading.Thread(target=self._listen, args=(packed, share, drawn), daemon=True)
        self.listener.start()

    def _listen(self, packed: bytes, share: slice, drawn: dict[int, Any]) -> None:
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):  # it has ended
            self._send((packed, share))
            while True:
                number, figure = pickle.load(self.process.stdout)
                drawn[number] = figure

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()


_waiting: ContextVar[list[_Painter]] = ContextVar("painters")


@contextmanager
def started(jobs: int | None) -> Iterator[None]:
    """Painters for the next report: one for each core but this one, within `jobs`."""
    painters: list[_Painter] = []
    with suppress(OSError):
        for _ in range(min(usable_cores() - 1, _MOST, _MOST if jobs in (None, -1) else (jobs or 0) - 1)):
            painters.append(_Painter())
    token = _waiting.set(list(painters))
    try:
        yield
    finally:
        _waiting.reset(token)
        for painter in painters:
            painter.end()


class Painting:
    """The figures of one report, on which any waiting painters begin at once."""

    def __init__(self, found: "Findings") -> None:
        self.found = found
        waiting = _waiting.get([])
        self._painters, self._drawn = list(waiting), dict[int, Any]()
        waiting.clear()
        packed = pickle.dumps((found.record, found.summary)) if self._painters else b""
        for first, painter in enumerate(self._painters):
            painter.begin(packed, slice(first, None, len(self._painters)), self._drawn)

    def finish(self, figures: Sequence[Callable[[], T]]) -> list[T]:
        """Joins in. `figures` are in the order in which the painters know them."""
        for number in reversed(range(len(figures))):
            if number not in self._drawn:
                self._drawn[number] = figures[number]()
        for painter in self._painters:
            painter.process.kill()
        return [self._drawn[number] for number in range(len(figures))]
