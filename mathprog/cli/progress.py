"""One line on the terminal that says what a long run is doing."""

import contextlib
import os
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, TextIO

from mathprog.diagnostics.excerpt import harmless

if TYPE_CHECKING:
    from mathprog.ir import Statistics

DELAY = 0.5
"""Seconds before anything is shown, so that a short run shows nothing."""
_INTERVAL = 0.2


class ProgressLine:
    """It is drawn by a thread of its own, so its clock runs also while a step sends no news."""

    def __init__(self, terminal: TextIO | None) -> None:
        self._terminal = terminal
        self._text = ""
        self._width = 0
        self._lock, self._closed = threading.Lock(), threading.Event()
        self.held = False
        """While the model's own output has left a line unfinished, which this one would overwrite."""
        if terminal is not None:
            threading.Thread(target=self._tick, args=[terminal], name="progress", daemon=True).start()

    @property
    def is_shown(self) -> bool:
        return self._terminal is not None

    def show(self, text: str) -> None:
        self._text = text

    @contextlib.contextmanager
    def aside(self) -> Iterator[None]:
        """Take the line away while something else is written."""
        with self._lock:
            if self._width:
                self._draw(f"\r{' ' * self._width}\r")
                self._width = 0
            yield

    def hide(self) -> None:
        """Until the next `show`."""
        with self.aside():
            self._text = ""

    def close(self) -> None:
        self.hide()
        self._closed.set()

    def translating(self, doing: str, done: int, total: int) -> None:
        self.show(f"{doing.replace(' this ', ' a ')} (statement {done + 1} of {total})")

    def writing(self, name: str, done: int, total: int) -> None:
        self.show(f"writing {name} ({done / max(total, 1):.0%})")

    def solving(self, figures: "Statistics") -> None:
        parts = [f"{figures.nodes:,} nodes" if figures.nodes else f"{figures.iterations:,} iterations"]
        if figures.best is not None:
            parts.append(f"best {figures.best:.7g}")
        if figures.bound is not None:
            parts.append(f"bound {figures.bound:.7g}")
        if figures.gap is not None:
            parts.append(f"gap {figures.gap:.2%}")
        self.show("solving: " + ", ".join(parts))

    def _tick(self, terminal: TextIO) -> None:
        started, pause = time.monotonic(), DELAY
        while not self._closed.wait(pause):
            pause = _INTERVAL
            with self._lock:
                if self._text and not self.held:
                    room = _columns(terminal) - 1
                    line = f"[{time.monotonic() - started:.0f} s] {harmless(self._text)}"[:room]
                    self._draw(f"\r{line.ljust(min(self._width, room))}")
                    self._width = len(line)

    def _draw(self, text: str) -> None:
        assert self._terminal is not None
        with contextlib.suppress(OSError, UnicodeError):
            self._terminal.write(text)
            self._terminal.flush()


def _columns(terminal: TextIO) -> int:
    try:
        return os.get_terminal_size(terminal.fileno()).columns or 80
    except OSError:
        return 80
