"""Processes that draw some of the report's figures, while this one does the rest.

A command starts them first of all, so that they load matplotlib while it runs the study. They only ever save
time: a figure that one of them has not drawn, for whatever reason, is drawn here.
"""

import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import count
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
    """It says when it is ready. Then it gets the result, and the number of one figure after another."""

    def __init__(self) -> None:
        pipe, command = subprocess.PIPE, [sys.executable, "-P", "-c", _START]
        self.process: Any = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        self.busy = threading.Lock()  # held while it has a figure
        self._send(sys.path)

    def _send(self, message: object) -> None:
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def work(self, packed: bytes, numbers: Iterator[int], drawn: dict[int, Any]) -> None:
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):  # it has ended
            pickle.load(self.process.stdout)
            self._send(packed)
            figures = pickle.load(self.process.stdout)
            while True:
                with self.busy:
                    if (number := next(numbers)) >= figures:
                        return
                    self._send(number)
                    drawn[number] = pickle.load(self.process.stdout)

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
        self._painters, self._numbers, self._drawn = list(waiting), count(), dict[int, Any]()
        waiting.clear()
        packed = pickle.dumps((found.record, found.summary)) if self._painters else b""
        for painter in self._painters:
            threading.Thread(
                target=painter.work, args=(packed, self._numbers, self._drawn), daemon=True
            ).start()

    def finish(self, figures: Sequence[Callable[[], T]]) -> list[T]:
        """Joins in. `figures` are in the order in which the painters know them."""
        while (number := next(self._numbers)) < len(figures):
            self._drawn[number] = figures[number]()
        for painter in self._painters:
            with painter.busy:
                pass
        return [self._drawn.get(number) or draw() for number, draw in enumerate(figures)]
