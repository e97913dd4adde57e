"""The process as a whole: its exit codes, and what only a program that owns it may do for speed."""

import contextlib
import gc
import os
import signal
import sys
from typing import NoReturn

SUCCESS = 0
FAILURE = 1
WRONG_USAGE = 2
NO_SOLUTION = 3
INTERNAL_ERROR = 70
# A shell reports a death by signal as 128 plus the signal's number.
INTERRUPTED = 130
CLOSED_PIPE = 141

_M_TRIM_THRESHOLD = -1
_M_TOP_PAD = -2
_M_MMAP_THRESHOLD = -3
_M_ARENA_MAX = -8
_MADV_HUGEPAGE = 14

_HEAP_BYTES = 192 << 20
_FIRST_BYTES = 16 << 20  # More than the heap has free, so that it must grow.
_SMALL_PAGE_BYTES = 2 << 20
"""The start of the heap keeps its small pages, so that a small run takes no more memory than it uses."""


class Terminated(BaseException):
    """A request to end. As an exception it unwinds the run, which removes its temporary files."""

    def __init__(self, signal_number: int) -> None:
        self.exit_code = 128 + signal_number


def spare_threads() -> None:
    """Before NumPy loads: starting its pool of threads takes longer than any use that we make of it."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def prepare() -> None:
    """For a single run, which `leave` ends."""
    gc.disable()
    _tune_allocator()
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) == signal.SIG_DFL:  # nohup ignores SIGHUP
            signal.signal(number, _terminate)


def _tune_allocator() -> None:
    """Have glibc spare us page faults, which would take a tenth of a large run."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            # The room of temporary arrays is kept and reused, also by other threads.
            library = ctypes.CDLL(None)
            library.mallopt(_M_TRIM_THRESHOLD, 256 << 20)
            library.mallopt(_M_MMAP_THRESHOLD, 32 << 20)
            library.mallopt(_M_ARENA_MAX, 1)

            # The heap grows once, by room that costs nothing until it is used, and then comes in huge pages.
            library.mallopt(_M_TOP_PAD, _HEAP_BYTES)
            library.malloc.restype = ctypes.c_void_p
            start = library.malloc(_FIRST_BYTES)
            library.mallopt(_M_TOP_PAD, 1 << 20)
            if start:
                first_page = ctypes.c_void_p((start + _SMALL_PAGE_BYTES) >> 16 << 16)
                library.madvise(first_page, ctypes.c_size_t(_HEAP_BYTES), _MADV_HUGEPAGE)
                library.free(ctypes.c_void_p(start))


def leave(code: int) -> NoReturn:
    """End at once: every file is closed by now, and taking the interpreter apart would only cost time."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()
    os._exit(code)


def _terminate(number: int, _frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # `timeout` sends it twice, and the second would stop the tidying
    raise Terminated(number)
