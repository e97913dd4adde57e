"""How much work a run has done, and what the work in hand is allowed to do."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from mathprog.failures import MOST_STEPS, Oversize, Refusal, TooCostly
from mathprog.store.keys import divided_up

CHUNK = 2**18
"""The most tuples for which an expression is evaluated at once, so that its arrays stay in the cache."""


class Rules(NamedTuple):
    """The conditions under which evaluation goes on. The scheduler sets them for a stretch of work."""

    in_order: bool = True
    """Tuples are taken in the order of the loops, which arrays and speculative work do not do."""
    may_draw: bool = True
    """Random numbers that are drawn now come in the right order."""
    last_visit: int | None = None
    """Work that is done only in the hope that it pays is given up when this many tuples are visited."""
    most_held: int | None = None
    """A statement must take fewer tuples at once if they have more terms or lines than this."""
    is_tracing: bool = False
    """A variable's bounds can be read without mentioning the member, since the trace sees to that."""


class Workload:
    """Counts tuples, for the limits, the progress display and the profile."""

    def __init__(self) -> None:
        self.rules = Rules()
        self.visited = 0
        self.held = 0
        """The terms or lines of the statement's tuples that are in hand."""
        self.peak_held = 0
        self.sequential: Counter[str] = Counter()
        """Why tuples of the present statement were taken one by one, and how many."""
        self.on_progress: Callable[[], None] | None = None

    @property
    def is_drawing(self) -> bool:
        """Arrays that draw must visit each tuple once and in order, so they take no short cuts."""
        return self.rules.may_draw and not self.rules.in_order

    def check_visits(self, count: int) -> None:
        """Stops work that is about to visit too many tuples."""
        if self.rules.last_visit is not None and self.visited + count > self.rules.last_visit:
            raise TooCostly
        if count > MOST_STEPS:
            raise Refusal(f"a loop would visit about {count:,} tuples, and the limit is {MOST_STEPS:,}")

    def visit(self, count: int) -> None:
        self.check_visits(count)
        self.visited += count
        if self.on_progress is not None:
            self.on_progress()

    def check_room(self, count: int) -> None:
        """Asks for fewer tuples at once if there is no room for so many more terms or lines."""
        most = self.rules.most_held
        if most is not None and self.held + count > most:
            # The parts should fill half of the room, since they are seldom even.
            raise Oversize(divided_up(2 * (self.held + count), most))

    def hold(self, count: int) -> None:
        self.check_room(count)
        self.held += count
        self.peak_held = max(self.peak_held, self.held)
