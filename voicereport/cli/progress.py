"""A progress bar on standard error, when that is a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

BAR_WIDTH = 30


class Progress:
    """One line that steps aside for each result, so that the two can share a terminal."""

    def __init__(self, total: int) -> None:
        self.total = total
        self.done = 0
        self.began = time.monotonic()
        self.visible = total > 1 and sys.stderr.isatty()
        self._width = 0

    def __enter__(self) -> "Progress":
        self._draw()
        return self

    def __exit__(self, *_: object) -> None:
        self._erase()

    @contextmanager
    def aside(self) -> Iterator[None]:
        self._erase()
        yield
        self._draw()

    def step(self) -> None:
        with self.aside():
            self.done += 1

    def _draw(self) -> None:
        if self.visible:
            line = f"[{'#' * (BAR_WIDTH * self.done // self.total):.<{BAR_WIDTH}}] {self.done}/{self.total}"
            if self.done:
                left = round((time.monotonic() - self.began) * (self.total / self.done - 1))
                line += f", {left // 60}:{left % 60:02} left"
            self._width = len(line)
            print(line, end="\r", file=sys.stderr, flush=True)

    def _erase(self) -> None:
        if self.visible:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)
