"""Whether a run is evaluating arrays just now, and what it may do while it is."""

from collections.abc import Callable

from mathprog.evaluate.arrays.frames import CHUNK
from mathprog.evaluate.failures import MOST_STEPS, Oversize, Refusal, Replay, TooCostly


class Mode:
    def __init__(self) -> None:
        self.in_arrays = False
        """Then the order of evaluation is not that of the loops, so what shows the order is replayed."""
        self.may_draw = False
        self.visited = 0
        """Tuples so far, in the whole run."""
        self.allowance: int | None = None
        """While work is done only in the hope that it pays: the value of `visited` at which to give up."""
        self.held = 0
        self.on_progress: Callable[[], None] | None = None
        self.may_hold: int | None = None
        """The most terms or lines for the tuples of a statement in hand, if there could be fewer tuples."""

    def before_draw(self) -> None:
        if self.in_arrays and not self.may_draw:
            raise Replay("it draws random numbers in more than one place")

    def before_mention(self) -> None:
        if self.in_arrays:
            raise Replay("a suffix is the first mention of a variable's member")

    def foresee(self, count: int) -> None:
        if self.allowance is not None and self.visited + count > self.allowance:
            raise TooCostly
        if count > MOST_STEPS:
            raise Refusal(f"a loop would visit about {count:,} tuples, and the limit is {MOST_STEPS:,}")

    def visit(self, count: int) -> None:
        self.foresee(count)
        self.visited += count
        if self.on_progress is not None:
            self.on_progress()

    def expect(self, count: int) -> None:
        if self.may_hold is not None and self.held + count > self.may_hold:
            raise Oversize(-(-(self.held + count) // CHUNK))

    def hold(self, count: int) -> None:
        self.expect(count)
        self.held += count
