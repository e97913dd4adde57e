"""How deeply a model may nest, and the room on the interpreter's stack to walk such a model."""

import contextlib
import sys
import threading
from collections.abc import Iterator

MAX_NESTING = 200
"""Levels of brackets, calls, iterated operators, `if` and `for` inside one another."""

_EXTRA_FRAMES = 20_000


class _Headroom:
    """The recursion limit belongs to the whole process: the first user raises it, the last restores it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._usual = 0

    def acquire(self) -> None:
        with self._lock:
            if self._users == 0:
                self._usual = sys.getrecursionlimit()
                sys.setrecursionlimit(self._usual + _EXTRA_FRAMES)
            self._users += 1

    def release(self) -> None:
        with self._lock:
            self._users -= 1
            # A limit that the host program has set in the meantime stays.
            if self._users == 0 and sys.getrecursionlimit() == self._usual + _EXTRA_FRAMES:
                sys.setrecursionlimit(self._usual)


_headroom = _Headroom()


@contextlib.contextmanager
def deep_stack() -> Iterator[None]:
    """Allow 20,000 more Python frames inside the block. It may be nested, and used by several threads."""
    _headroom.acquire()
    try:
        yield
    finally:
        _headroom.release()
