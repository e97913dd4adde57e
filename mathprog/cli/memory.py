"""--memlim: a watch on the memory in use, which raises MemoryError in the main thread.

The system's own limits count address space, of which libraries and threads reserve far more than they
use, and only Linux enforces them. There they are a backstop against one huge array.
"""

import _thread
import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator

import attrs

from mathprog.diagnostics import MathProgError, error

_MEGABYTE = 1 << 20
_PAUSE = 0.005
_TIME_TO_UNWIND = 2.0
_SIGNAL = getattr(signal, "SIGUSR1", signal.SIGABRT)  # only simulated, so any that the system has will do
_RESERVED_BY_LIBRARIES = 1024 * _MEGABYTE


def within_limit(megabytes: float, work: Callable[[], int]) -> int:
    """Allow the work this much on top of what the program itself needs."""
    import highspy  # noqa: F401

    exceeded, hint = threading.Event(), f"--memlim allows {megabytes:g} MB"
    try:
        with _watched(int(megabytes * _MEGABYTE), exceeded):
            code = work()
    except Exception as failure:
        # A library may have turned the MemoryError into an exception of another kind.
        is_worded = isinstance(failure.__context__, MemoryError)
        if not (exceeded.is_set() or is_worded or isinstance(failure, MemoryError)):
            raise
        found = failure.diagnostics[0] if isinstance(failure, MathProgError) and is_worded else None
        raise MathProgError(attrs.evolve(found or error("out of memory"), hint=hint)) from None
    if exceeded.is_set():
        # The solver takes the exception for a request to stop, so the run has gone on with its best solution.
        raise MathProgError(error("out of memory while solving", hint=hint))
    return code


@contextlib.contextmanager
def _watched(allowance: int, exceeded: threading.Event) -> Iterator[None]:
    ceiling, finished = _resident() + allowance, threading.Event()

    def refuse(_number: int, _frame: object) -> None:
        if not finished.is_set():
            raise MemoryError

    def watch() -> None:
        while not finished.wait(_TIME_TO_UNWIND if exceeded.is_set() else _PAUSE):
            if _resident() > ceiling:
                exceeded.set()
                _thread.interrupt_main(_SIGNAL)

    watcher = threading.Thread(target=watch, name="memory limit", daemon=True)
    previous = signal.signal(_SIGNAL, refuse)
    try:
        watcher.start()
        with _backstop(allowance + _RESERVED_BY_LIBRARIES):
            yield
    finally:
        finished.set()
        watcher.join()
        signal.signal(_SIGNAL, previous)


if sys.platform == "linux":
    import resource

    def _from_statm(field: int) -> int:
        with open("/proc/self/statm", "rb") as file:
            return int(file.read().split()[field]) * resource.getpagesize()

    def _resident() -> int:
        return _from_statm(1)

    @contextlib.contextmanager
    def _backstop(allowance: int) -> Iterator[None]:
        limits = resource.getrlimit(resource.RLIMIT_DATA)
        wanted = _from_statm(5) + allowance
        soft = min(each for each in (wanted, *limits) if each != resource.RLIM_INFINITY)
        resource.setrlimit(resource.RLIMIT_DATA, (soft, limits[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_DATA, limits)

elif sys.platform == "win32":
    import ctypes

    _backstop = contextlib.nullcontext

    class _Counters(ctypes.Structure):
        """PROCESS_MEMORY_COUNTERS: the second of the sizes is the working set."""

        _fields_ = (("size", ctypes.c_uint32), ("faults", ctypes.c_uint32), ("sizes", ctypes.c_size_t * 8))

    def _resident() -> int:
        counters, this_process = _Counters(), ctypes.c_void_p(-1)
        ctypes.windll.psapi.GetProcessMemoryInfo(
            this_process, ctypes.byref(counters), ctypes.sizeof(counters)
        )
        return int(counters.sizes[1])

else:
    import resource

    _backstop = contextlib.nullcontext

    def _resident() -> int:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024
