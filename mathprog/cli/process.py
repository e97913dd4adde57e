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
_M_MMAP_THRESHOLD = -3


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
    _keep_freed_memory()
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) == signal.SIG_DFL:  # nohup ignores SIGHUP
            signal.signal(number, _terminate)


def _keep_freed_memory() -> None:
    """Have glibc reuse the room of temporary arrays, rather than return it and fault it in again."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            library = ctypes.CDLL(None)
            library.mallopt(_M_TRIM_THRESHOLD, 256 << 20)
            library.mallopt(_M_MMAP_THRESHOLD, 32 << 20)


def leave(code: int) -> NoReturn:
    """End at once: every file is closed by now, and taking the interpreter apart would only cost time."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()
    os._exit(code)


def _terminate(number: int, _frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # `timeout` sends it twice, and the second would stop the tidying
    raise Terminated(number)
