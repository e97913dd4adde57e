"""Solving a problem with HiGHS."""

import threading

from mathprog.diagnostics import Warn
from mathprog.ir import Problem, Solution
from mathprog.solver.checks import check_problem, require_numbers
from mathprog.solver.settings import Settings
from mathprog.solver.watch import Log, Progress, Watch

__all__ = ["Settings", "check_problem", "solve"]


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    warn: Warn | None = None,
    log: Log | None = None,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> Solution:
    """The solution, or the best one known when the time runs out, Ctrl-C is pressed or `stop` is set.

    `log` gets HiGHS's log line by line and `progress` its figures a few times a second, both on the
    calling thread. Python gives Ctrl-C to the main thread alone: stop a solve on another through `stop`.
    """
    from mathprog.solver.attempts import Attempts

    settings = settings or Settings()
    require_numbers(problem)
    if warn is not None:
        check_problem(problem, warn)
    return Attempts(problem, settings, Watch(settings.time_limit, log, progress, stop, warn)).solve()
