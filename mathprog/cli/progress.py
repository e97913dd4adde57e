"""One line on the terminal that says what a long run is doing."""

import contextlib
import os
import time
from typing import TYPE_CHECKING, TextIO

from mathprog.diagnostics.excerpt import harmless

if TYPE_CHECKING:
    from mathprog.ir import Statistics

DELAY = 0.5
"""Seconds before anything is shown, so that a short run shows nothing."""
_INTERVAL = 0.1


class ProgressLine:
    def __init__(self, terminal: TextIO | None) -> None:
        self._terminal = terminal
        self._started = time.monotonic()
        self._due = self._started + DELAY
        self._width = 0
        self.held = False
        """While the model's own output has left a line unfinished, which this one would overwrite."""

    @property
    def is_shown(self) -> bool:
        return self._terminal is not None

    def show(self, text: str) -> None:
        now = time.monotonic()
        if self._terminal is None or self.held or now < self._due:
            return
        self._due = now + _INTERVAL
        line = f"[{now - self._started:.0f} s] {harmless(text)}"[: _columns(self._terminal) - 1]
        self._draw(f"\r{line.ljust(self._width)}")
        self._width = len(line)

    def begin(self, text: str) -> None:
        """A new step, which may send no news of its own for a long while."""
        self._due = self._started + DELAY
        self.show(text)

    def clear(self) -> None:
        if self._width:
            self._draw(f"\r{' ' * self._width}\r")
            self._width = 0

    def translating(self, doing: str, done: int, total: int) -> None:
        self.show(f"{doing.replace('running this', 'running a')} ({done + 1} of {total})")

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
