"""Running HiGHS so that it can be watched and stopped.

HiGHS works on a thread of its own while the caller's thread waits. So Ctrl-C needs no signal handler,
the caller's callbacks run on the caller's thread, and each run gets its own pool of HiGHS threads.
"""

import math
import queue
import threading
import time
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

from mathprog.diagnostics import Diagnostic, Warn
from mathprog.ir import Statistics

Log = Callable[[str], None]
"""Takes each line of the solver's log, without its line end."""
Progress = Callable[[Statistics], None]
Result = TypeVar("Result")

_TICK = 0.2
_PATIENCE = 5  # In ticks. Presolve cannot be interrupted, and may take many seconds.
_INTERRUPTS = ("Simplex", "Ipm", "Pdlp", "Mip")


class Watch:
    """The clock, the observers and the request to stop, shared by all runs of HiGHS that serve one call."""

    def __init__(
        self,
        time_limit: float | None = None,
        log: Log | None = None,
        progress: Progress | None = None,
        stop: threading.Event | None = None,
        warn: Warn | None = None,
    ) -> None:
        self.time_limit = math.inf if time_limit is None else float(time_limit)
        self.log, self.progress, self.warn, self._stop = log, progress, warn, stop
        self._started = time.perf_counter()
        self._interrupted = False

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.seconds)

    @property
    def interrupted(self) -> bool:
        return self._interrupted or (self._stop is not None and self._stop.is_set())

    @property
    def over(self) -> bool:
        return self.interrupted or not self.remaining

    def run(self, highs: Any, task: Callable[[], Result], share: float = 1.0) -> Result:
        """Call a long method of `highs`. Ctrl-C asks it to stop; a second one is raised at once."""
        events: queue.SimpleQueue[str | Statistics | None] = queue.SimpleQueue()
        results: list[Result] = []
        failures: list[BaseException] = []

        def work() -> None:
            try:
                results.append(task())
            except BaseException as failure:
                failures.append(failure)
            finally:
                highs.resetGlobalScheduler(False)
                events.put(None)

        seconds = 0.0 if self.interrupted else share * self.remaining
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        self._listen(highs, events.put)
        worker = threading.Thread(target=work, name="HiGHS", daemon=True)
        try:
            worker.start()
            self._wait(highs, events)
        except BaseException as failure:
            self._interrupted = True
            self._poll(highs)
            if isinstance(failure, Exception) and worker.is_alive():
                worker.join()
            raise
        worker.join()
        highs.setOptionValue("output_flag", False)
        if failures:
            raise failures[0]
        return results[0]

    def _listen(self, highs: Any, post: Callable[[str | Statistics], None]) -> None:
        from highspy import cb

        logging, mip = cb.HighsCallbackType.kCallbackLogging, cb.HighsCallbackType.kCallbackMipInterrupt
        # `highs` holds the callback, and the garbage collector could not see such a cycle.
        solver = weakref.proxy(highs)

        def callback(kind: int, message: str, state: Any, reply: Any, _: None) -> None:
            if kind == int(logging):
                post(message)
            elif self.interrupted:
                reply.user_interrupt = True
            else:
                solver.stopCallbackInt(int(kind))
                post(self._sample(state, integer=kind == int(mip)))

        highs.setCallback(callback, None)
        if self.log is not None:
            highs.setOptionValue("output_flag", True)
            highs.startCallback(logging)

    def _sample(self, state: Any, *, integer: bool) -> Statistics:
        if not integer:
            return Statistics(self.seconds, max(state.simplex_iteration_count, state.ipm_iteration_count, 0))
        figures = map(finite, (state.mip_gap, state.mip_dual_bound, state.mip_primal_bound))
        return Statistics(self.seconds, 0, max(state.mip_node_count, 0), *figures)

    def _wait(self, highs: Any, events: "queue.SimpleQueue[str | Statistics | None]") -> None:
        line, next_poll, ticks_since_ctrl_c = "", time.perf_counter() + _TICK, 0
        while True:
            try:
                if self.interrupted or time.perf_counter() >= next_poll:
                    next_poll = time.perf_counter() + _TICK
                    self._poll(highs)
                event = events.get(timeout=_TICK)
                if event is None:
                    return
                if isinstance(event, str):
                    *lines, line = (line + event).split("\n")
                    for each in lines:
                        if self.log is not None:
                            self.log(each)
                elif self.progress is not None:
                    self.progress(event)
            except queue.Empty:
                ticks_since_ctrl_c += self._interrupted
                if ticks_since_ctrl_c == _PATIENCE and self.warn is not None:
                    message = "the solver will stop at the end of its current step"
                    self.warn(Diagnostic("note", message, hint="press Ctrl-C again to leave at once"))
            except KeyboardInterrupt:
                if self._interrupted:
                    raise
                self._interrupted = True

    def _poll(self, highs: Any) -> None:
        """Have HiGHS call back once. At every iteration, it would wait for the interpreter's lock."""
        from highspy import cb

        if self.interrupted:
            # Some steps make no callbacks but do look at the time limit.
            highs.setOptionValue("time_limit", 0.0)
        elif self.progress is None:
            return
        for name in _INTERRUPTS:
            if (kind := getattr(cb.HighsCallbackType, f"kCallback{name}Interrupt", None)) is not None:
                highs.startCallback(kind)


def finite(value: float) -> float | None:
    return value + 0.0 if math.isfinite(value) else None
