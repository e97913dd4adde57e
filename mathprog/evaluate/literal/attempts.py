"""Taking many statements in arrays, and narrowing down those that arrays cannot take."""

from collections.abc import Callable, Iterator

from mathprog.evaluate.literal.lookups import Lookups
from mathprog.failures import Oversize, Refusal, Replay
from mathprog.symbols import Integers

_FEW = 16


def left_over(lookups: Lookups, take: Callable[[Integers], None], positions: Integers) -> Iterator[int]:
    """The caller must run each statement that it is given before it asks for the next.

    `take` must have no visible effect while it can still fail.
    """
    evaluators = lookups.scheduler.evaluators
    if evaluators.run.options.arrays and not lookups.has_given_up:
        try:
            with evaluators.speculating():
                take(positions)
            return
        except (Replay, Oversize, Refusal):
            pass
    if len(positions) <= _FEW:
        yield from positions.tolist()
        return
    size = max(len(positions) // 8, _FEW)
    for start in range(0, len(positions), size):
        yield from left_over(lookups, take, positions[start : start + size])
