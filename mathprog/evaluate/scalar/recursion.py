"""Computing members that need other members, to any depth.

The interpreter's stack takes a few hundred levels. Beyond those the evaluation unwinds, and the members
that it passed through wait on a list. They are then computed from the deepest up, each finding ready
what it needs. Random numbers that a waiting member had drawn are handed to it again.
"""

from typing import TYPE_CHECKING, Any, Protocol

from mathprog.analysis.statements import Declaration
from mathprog.diagnostics import Note
from mathprog.evaluate.failures import Failure, Refusal, Replay, TooCostly
from mathprog.evaluate.storage.tuples import Member
from mathprog.symbols import spell_member

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

DEEPEST_RECURSION = 10_000_000

_MOST_FRAMES = 1500


class Computed(Protocol):
    @property
    def declaration(self) -> Declaration: ...

    @property
    def height(self) -> int:
        """About how many stack frames it takes to compute one member."""

    def compute(self, member: Member) -> Any:
        """Evaluate, check and keep a member."""


Task = tuple[Computed, Member]


class _TooDeep(Exception):
    pass


class Recursion:
    def __init__(self, run: "Run") -> None:
        self._run = run
        self.frames = 0
        self.ceiling: int | None = None
        """The value of `frames` at which to unwind; None if nothing is there to catch it."""
        self._waiting: dict[Task, None] = {}
        self._draws: dict[Task, list[float]] = {}
        self._current: Task | None = None
        self._drawn = 0
        self.given_up: dict[tuple[Task, bool], str] = {}
        """What arrays have asked for in vain during this statement, and why. Each definition is tried in
        arrays and then without, so asking again would double the work at every link of a chain."""

    @property
    def is_deep(self) -> bool:
        return self.frames > 2 * _MOST_FRAMES

    def compute(self, owner: Computed, member: Member) -> Any:
        task = owner, member
        if task in self._waiting:
            raise self._cycle(task)
        self._waiting[task] = None
        if self.ceiling is None:
            return self._drive(task)
        if self.frames > self.ceiling:
            raise _TooDeep
        return self._attempt(task)

    def draw(self, function: str, *arguments: float) -> float:
        self._run.mode.before_draw()
        if self._current is None:
            return self._run.random.draw(function, *arguments)
        draws = self._draws.setdefault(self._current, [])
        if self._drawn == len(draws):
            draws.append(self._run.random.draw(function, *arguments))
        self._drawn += 1
        return draws[self._drawn - 1]

    def _drive(self, task: Task) -> Any:
        waiting, others = self._waiting, len(self._waiting) - 1
        mode = self._run.mode
        request = task, mode.may_draw
        self.ceiling = self.frames + _MOST_FRAMES
        try:
            if mode.in_arrays and self.given_up and request in self.given_up:
                raise Replay(self.given_up[request])
            while True:
                try:
                    value = self._attempt(task)
                    if len(waiting) == others:
                        return value
                except _TooDeep:
                    if len(waiting) > DEEPEST_RECURSION:
                        message = f"this recursion is deeper than the limit of {DEEPEST_RECURSION:,} members"
                        raise Refusal(message, task[0].declaration.name_span) from None
                task = next(reversed(waiting))
        except Replay as replay:
            if mode.in_arrays and not isinstance(replay, TooCostly):
                self.given_up[request] = replay.reason
            raise
        finally:
            self.ceiling = None
            while len(waiting) > others:
                waiting.popitem()

    def _attempt(self, task: Task) -> Any:
        owner, member = task
        outer = self.frames, self._current, self._drawn
        self.frames, self._current, self._drawn = self.frames + owner.height, task, 0
        try:
            value = owner.compute(member)
        except Failure as failure:
            if failure.last_computed is not owner:
                failure.last_computed = owner
                failure.add_context(f"while computing {spell_member(owner.declaration.name, member)}", None)
            raise
        finally:
            self.frames, self._current, self._drawn = outer
        self._waiting.popitem()
        if self._draws:
            self._draws.pop(task, None)
        return value

    def _cycle(self, task: Task) -> Failure:
        tasks = list(self._waiting)
        names = [spell_member(owner.declaration.name, member) for owner, member in tasks[tasks.index(task) :]]
        shown = names if len(names) <= 8 else [*names[:4], f"({len(names) - 6:,} more)", *names[-2:]]
        failure = Failure(
            f"{names[0]} depends on itself: {' -> '.join([*shown, names[0]])}",
            hint="a recursion needs a case that ends it, as in `if i = 1 then 0 else ...`",
            notes=[Note(f"{task[0].declaration.name} is declared here", task[0].declaration.name_span)],
        )
        failure.wants_context = False
        return failure
