"""A progress bar that makes way for other output, and leaves no trace."""

from __future__ import annotations

import os
import time
from typing import Self, TextIO

from jsonkeep.cli.terminal import output

_WIDTH = 30
_USUAL_COLUMNS = 80
_SECONDS_BETWEEN_DRAWINGS = 0.1
_ERASE_LINE = "\r\x1b[K"


class Progress:
    """Draws on standard error if `stream`, which is that or None, is a terminal."""

    def __init__(self, total: int, stream: TextIO | None) -> None:
        self._total = total
        self._done = 0
        self._width = 0
        self._drawn_at: float | None = None
        if stream is not None and output.takes_escapes(stream):
            columns = os.get_terminal_size(stream.fileno()).columns or _USUAL_COLUMNS
            self._width = min(_WIDTH, columns - len(f"[] {total}/{total} files "))

    def __enter__(self) -> Self:
        self._draw()
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def advance(self) -> None:
        self._done += 1
        if self._drawn_at is None or time.monotonic() - self._drawn_at > _SECONDS_BETWEEN_DRAWINGS:
            self._draw()

    def clear(self) -> None:
        if self._drawn_at is not None:
            output.note(_ERASE_LINE, end="")
            self._drawn_at = None

    def _draw(self) -> None:
        if self._width > 0:
            self._drawn_at = time.monotonic()
            bar = ("#" * (self._width * self._done // self._total)).ljust(self._width, "-")
            output.note(f"{_ERASE_LINE}[{bar}] {self._done}/{self._total} files", end="")
