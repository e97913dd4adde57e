"""An executor on local processes, in which a crash fails only the call that caused it.

`ProcessPoolExecutor` gives up every call when one worker dies, cannot end a call that has started, and
runs the user's script again in each worker unless the script guards against that.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, BinaryIO, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class WorkerDied(Exception):
    pass


class LocalProcesses(ThreadPoolExecutor):
    """Each thread waits on a process of its own, which it starts when it has none."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._own = threading.local()
        self._lock = threading.Lock()
        self._processes: set[subprocess.Popen[bytes]] = set()
        self._closed = False

    def submit(
        self, function: Callable[_Arguments, _Value], /, *args: _Arguments.args, **kwargs: _Arguments.kwargs
    ) -> Future[_Value]:
        return super().submit(self._call, (function, args, kwargs))

    def close(self) -> None:
        """End every process at once, busy or not."""
        self.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()
        self.shutdown()
        for process in list(self._processes):
            self._bury(process)

    def _call(self, call: object) -> Any:
        request = pickle.dumps(call)
        process = self._process()
        assert process.stdin is not None and process.stdout is not None
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            returned, value = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self._own.process = None
            raise WorkerDied(_cause_of_death(self._bury(process))) from None
        if not returned:
            raise value
        return value

    def _process(self) -> subprocess.Popen[bytes]:
        process: subprocess.Popen[bytes] | None = getattr(self._own, "process", None)
        if process is not None and process.poll() is None:
            return process
        with self._lock:
            if self._closed:
                raise WorkerDied("was not started")
            # In a group of its own it gets no Ctrl-C, which is the parent's to handle.
            process = self._own.process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._processes.add(process)
        return process

    def _bury(self, process: subprocess.Popen[bytes]) -> int:
        with self._lock:
            self._processes.discard(process)
        with contextlib.suppress(OSError), process:
            pass  # leaving the block closes the pipes
        return process.wait()


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"ended with status {status}"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"


def serve() -> None:
    """A worker's life: calls come on standard input, and their outcomes leave on standard output."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a call reads or prints must not touch the pipes.
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, 0)
    os.dup2(null, 1)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    while True:
        try:
            function, args, kwargs = pickle.loads(requests.get())
            answer = pickle.dumps((True, function(*args, **kwargs)))
        except Exception as failure:
            answer = pickle.dumps((False, failure))
        try:
            outgoing.write(answer)
            outgoing.flush()
        except OSError:
            os._exit(0)


def _listen(incoming: BinaryIO, requests: queue.SimpleQueue[bytes]) -> None:
    """Ends the process when the parent is gone, even in the middle of a solve."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        os._exit(0)
