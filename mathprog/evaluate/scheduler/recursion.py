"""Computing members that need other members, to any depth.

The interpreter's stack takes a few hundred levels. Beyond those the evaluation unwinds, and the members
that it passed through wait on a list. They are then computed from the deepest up, each finding ready
what it needs. Random numbers that a waiting member had drawn are handed to it again.
"""

import contextlib
from collections.abc import Iterator
from typing import Any, Protocol

from mathprog.analysis.statements import Declaration
from mathprog.diagnostics import Note
from mathprog.evaluate.scheduler.draws import Draws, Replayed
from mathprog.evaluate.workload import Rules, Workload
from mathprog.failures import Failure, OutOfOrder, Refusal, Replay, TooCostly
from mathprog.store.tuples import Member
from mathprog.symbols import spell_member

DEEPEST_RECURSION = 10_000_000

_MOST_FRAMES = 1500
_PROVIDERS_FRAMES = 6000


class Computed(Protocol):
    @property
    def declaration(self) -> Declaration: ...

    @property
    def height(self) -> int:
        """About how many stack frames it takes to compute one member."""

    @property
    def draws(self) -> bool: ...

    def compute(self, member: Member, key: int) -> Any:
        """Evaluate, check and keep a member."""


Task = tuple[Computed, Member, int]
"""A member, and the room that providers had left. Their members are not listed among the waiting ones, so a
circle is reported only from a round that passes through none of them."""


class _TooDeep(Exception):
    pass


class Recursion:
    """Computes single members, and keeps count of how deep the stack is."""

    def __init__(self, workload: Workload, draws: Draws) -> None:
        self._workload = workload
        self._draws = draws
        self.frames = 0
        self.ceiling: int | None = None
        """The value of `frames` at which to unwind; None if nothing is there to catch it."""
        self.room = _PROVIDERS_FRAMES
        """Providers call one another directly, and cannot unwind. They may take so many more frames."""
        self._waiting: dict[Task, int] = {}
        """The members that are being computed, outermost first, with their keys."""
        self._replays: dict[Task, Replayed] = {}
        self.given_up: dict[tuple[Computed, Member, bool], Replay] = {}
        """What arrays have asked for in vain during this statement, and why. Each definition is tried in
        arrays and then without, so asking again would double the work at every link of a chain."""

    @property
    def is_deep(self) -> bool:
        return self.frames > 2 * _MOST_FRAMES

    def compute(self, owner: Computed, member: Member, key: int) -> Any:
        task = owner, member, self.room
        if task in self._waiting:
            raise self._cycle(task)
        self._waiting[task] = key
        if self.ceiling is None:
            return self._drive(task)
        if self.frames > self.ceiling:
            raise _TooDeep
        return self._attempt(task, key)

    def compute_directly(self, owner: Computed, member: Member, key: int) -> Any:
        """For an object that does not need itself. Near the top of the stack its members need not wait."""
        if 4 * self.frames > _MOST_FRAMES or not self._workload.rules.in_order:
            return self.compute(owner, member, key)
        draws, height = self._draws, owner.height
        outer_ceiling, outer_replayed = self.ceiling, draws.replayed
        self.ceiling = draws.replayed = None
        self.frames += height
        try:
            return owner.compute(member, key)
        except Failure as failure:
            raise while_computing(failure, owner, member) from None
        finally:
            self.frames -= height
            self.ceiling, draws.replayed = outer_ceiling, outer_replayed

    def outermost(self, owner: Computed) -> Member | None:
        """The first of the object's members that wait for others."""
        return next((member for each, member, _ in self._waiting if each is owner), None)

    @contextlib.contextmanager
    def apart(self, rules: Rules) -> Iterator[None]:
        """Around work under other rules. It is never unwound, and its draws are no waiting member's."""
        outer_rules, outer_ceiling, outer_replayed = self._workload.rules, self.ceiling, self._draws.replayed
        self._workload.rules = rules
        self.ceiling = None
        self._draws.replayed = None
        try:
            yield
        finally:
            self._workload.rules = outer_rules
            self.ceiling = outer_ceiling
            self._draws.replayed = outer_replayed

    def _drive(self, task: Task) -> Any:
        waiting, others = self._waiting, len(self._waiting) - 1
        rules = self._workload.rules
        request = *task[:2], rules.may_draw
        self.ceiling = self.frames + _MOST_FRAMES
        try:
            if not rules.in_order and self.given_up and request in self.given_up:
                raise self.given_up[request]
            while True:
                try:
                    value = self._attempt(task, waiting[task])
                    if len(waiting) == others:
                        return value
                except _TooDeep:
                    if len(waiting) > DEEPEST_RECURSION:
                        message = f"this recursion is deeper than the limit of {DEEPEST_RECURSION:,} members"
                        raise Refusal(message, task[0].declaration.name_span) from None
                task = next(reversed(waiting))
        except Replay as replay:
            if not rules.in_order and not isinstance(replay, TooCostly):
                self.given_up[request] = (OutOfOrder if isinstance(replay, OutOfOrder) else Replay)(
                    replay.reason
                )
            raise
        finally:
            self.ceiling = None
            while len(waiting) > others:
                self._replays.pop(waiting.popitem()[0], None)

    def _attempt(self, task: Task, key: int) -> Any:
        owner, member, _ = task
        outer = self._draws.replayed
        replayed = self._draws.replayed = (
            (self._replays.pop(task, None) or Replayed()) if owner.draws else None
        )
        self.frames += owner.height
        try:
            value = owner.compute(member, key)
        except _TooDeep:
            if replayed is not None and replayed.drawn:
                replayed.position = 0
                self._replays[task] = replayed
            raise
        except Failure as failure:
            raise while_computing(failure, owner, member) from None
        finally:
            self.frames -= owner.height
            self._draws.replayed = outer
        self._waiting.popitem()
        return value

    def _cycle(self, task: Task) -> Failure:
        tasks = list(self._waiting)
        names = [
            spell_member(owner.declaration.name, member) for owner, member, _ in tasks[tasks.index(task) :]
        ]
        shown = names if len(names) <= 8 else [*names[:4], f"({len(names) - 6:,} more)", *names[-2:]]
        failure = Failure(
            f"{names[0]} depends on itself: {' -> '.join([*shown, names[0]])}",
            hint="a recursion needs a case that ends it, as in `if i = 1 then 0 else ...`",
            notes=[Note(f"{task[0].declaration.name} is declared here", task[0].declaration.name_span)],
        )
        failure.wants_context = False
        return failure


def while_computing(failure: Failure, owner: Computed, member: Member) -> Failure:
    if failure.last_computed is not owner:
        failure.last_computed = owner
        failure.add_context(f"while computing {spell_member(owner.declaration.name, member)}", None)
    return failure
