"""One line on a terminal that says what a command is doing, while that takes long."""

import sys
import threading
import time
from contextlib import suppress
from typing import Self

from ..common.progress import QUICK, Progress

# Seconds between redrawings.
PERIOD = 0.25


class StatusLine:
    """Writes nothing unless standard error is a terminal, and leaves nothing behind.

    A thread keeps a clock running, so that work which reports nothing shows life too.
    """

    def __init__(self) -> None:
        self._stream, self._begun = sys.stderr, time.monotonic()
        self._watched = self._stream is not None and self._stream.isatty()
        self._text, self._width, self._due = "", 0, self._begun + QUICK
        self._lock, self._over = threading.Lock(), threading.Event()
        self._clock = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> Self:
        if self._watched:
            self._clock.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        if self._watched:
            self._clock.join()
        if self._width:
            self._write("", end="\r")

    def show(self, text: str) -> None:
        self._text = text
        self._draw()

    def phase(self, doing: str) -> Progress:
        """Names the work that starts now, and returns what it reports to."""
        self.show(f"{doing}…")
        return lambda done, total: self.show(f"{doing}: {done:,} of {total:,}")

    def _tick(self) -> None:
        while not self._over.wait(PERIOD):
            self._draw()

    def _draw(self) -> None:
        with self._lock:
            if self._watched and self._text and (now := time.monotonic()) >= self._due:
                self._due = now + PERIOD / 2
                self._write(f"{self._text} ({now - self._begun:.0f} s)")

    def _write(self, text: str, end: str = "") -> None:
        # Spaces erase on any terminal, and one that has gone away must not end the work.
        self._width = max(self._width, len(text))
        with suppress(OSError):
            self._stream.write(f"\r{text:{self._width}}{end}")
            self._stream.flush()
