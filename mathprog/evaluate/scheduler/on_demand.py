"""What sets and parameters have in common: members that come from data, or are computed on demand."""

import abc
import collections
import contextlib
import functools
import itertools
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

import numpy as np

from mathprog.analysis.expressions import Expression
from mathprog.analysis.statements import ParameterDeclaration, SetDeclaration
from mathprog.analysis.walk import body_of, definition_of
from mathprog.data.records import Locate, ParameterData, SetData
from mathprog.diagnostics import Span
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.scheduler import explanations
from mathprog.evaluate.scheduler.domains import Domain, numbering_of
from mathprog.evaluate.scheduler.evaluators import Evaluators
from mathprog.evaluate.workload import CHUNK
from mathprog.failures import Refusal, Replay
from mathprog.store.keys import first_occurrences
from mathprog.store.members import StoredParameter, StoredSets
from mathprog.store.numberings import Numbering
from mathprog.store.symbols import Value, rearranged
from mathprog.store.tuples import Member, listed
from mathprog.symbols import Booleans, Integers

if TYPE_CHECKING:
    from mathprog.evaluate.scheduler.waves import Recurrence

Declared = TypeVar("Declared", SetDeclaration, ParameterDeclaration)
Data = TypeVar("Data", SetData, ParameterData)
Stored = TypeVar("Stored", StoredSets, StoredParameter)
Found = TypeVar("Found")

_BLOCK = 2048
"""Compiled code is given the members of this many consecutive keys at once..."""
_MISSES = 32
"""...when it has asked for this many of them."""
_PREFETCH_VISITS = 100_000
_MOST_KNOWN = 2**17
_KEYS = -1
"""The slot in which a frame carries its members' keys. No dummy has it."""


class OnDemand(abc.ABC, Generic[Declared, Data, Stored, Found]):
    """A set or parameter during a run. A member is computed when it is first asked for, and then kept.

    Arrays read members from the store. Compiled code reads them from `known`, and what it computes waits
    in `unfiled` until arrays next need the store.
    """

    def __init__(self, evaluators: Evaluators, declaration: Declared) -> None:
        self._evaluators = evaluators
        self._run = evaluators.run
        self.declaration: Declared = declaration
        self.known: dict[Member, Found] = {}
        self.unfiled: dict[int, Found] = {}
        self._misses: collections.Counter[int] = collections.Counter()
        self._last_block = -2
        self._most_known = _MOST_KNOWN
        self._fetched = 0
        """How many of the known members came in blocks from the store."""
        self._is_assigned = declaration.assigned is not None
        self._is_recursive = evaluators.facts.is_recursive(declaration)
        self.recurrence: Recurrence | None = None
        if self._run.plan.enabled and self._is_recursive:
            from mathprog.evaluate.scheduler import waves

            self.recurrence = waves.Recurrence(evaluators, self)
        self.reload()

    def reload(self) -> None:
        """Starts from what the run holds now."""
        name = self.declaration.name
        self.data: Data | None = cast(Any, self._run.data.get(name))
        self.definition = self._definition()
        self._stored: Stored | None = cast(Any, self._run.store.take(name))
        self._domain: Domain | None = None
        self._may_look_ahead = self._is_assigned and not self._is_recursive
        if self.recurrence is not None:
            self.recurrence.forget()
        self.unfiled.clear()
        self.known.clear()
        self.value: Callable[..., Found] = self.ordinary_value
        """Gives a member. A caller that has its key passes that too. A parameter may put in a quicker way."""

    @abc.abstractmethod
    def _empty(self, numbering: Numbering) -> Stored: ...

    @abc.abstractmethod
    def _load(self) -> None:
        """Keeps and checks the data."""

    @abc.abstractmethod
    def _evaluate(self, member: Member) -> Found:
        """Computes and checks one member."""

    @abc.abstractmethod
    def _compute_frame(self, frame: Frame, keys: Integers) -> None:
        """Computes, checks and keeps the members that are the frame's tuples."""

    @abc.abstractmethod
    def _file(self, keys: Integers, found: list[Found]) -> None:
        """Keeps members that were computed one by one."""

    @abc.abstractmethod
    def _stored_one(self, number: int) -> Found | None:
        """The member with this number. For the number 0, a default that all share, if there is one."""

    @abc.abstractmethod
    def _stored_many(self, numbers: Integers) -> Sequence[Found]: ...

    def _definition(self) -> Expression | None:
        return definition_of(self.declaration)

    @property
    def stored(self) -> Stored:
        """The first use of an object checks all its data."""
        if self._stored is None:
            self._stored = self._empty(numbering_of(self._evaluators, self.declaration))
            try:
                self._load()
            except BaseException:
                self.reload()
                raise
            self._run.store.put(self.declaration.name, self._stored)
        return self._stored

    @property
    def domain(self) -> Domain:
        if self._domain is None:
            numbering = self.stored.numbering
            self._domain = Domain(self._evaluators, self.declaration, numbering)
        return self._domain

    @property
    def formulas(self) -> Sequence[Expression]:
        return [self.definition] if self.definition else []

    @property
    def data_span(self) -> Span | None:
        data = self.data
        if isinstance(data, SetData):
            return data.locate_set(0) if len(data.starts) > 1 else None
        return data.span if data else None

    @property
    def is_complete(self) -> bool:
        stored = self._stored
        return stored is not None and stored.count + len(self.unfiled) >= stored.numbering.space

    @functools.cached_property
    def height(self) -> int:
        """About how many stack frames it takes to compute one member."""
        heights = [self._evaluators.facts.dependence(node).height for node in body_of(self.declaration)]
        return 8 + 3 * max(heights, default=0)

    @functools.cached_property
    def draws(self) -> bool:
        """Whether a member calls a random function itself."""
        return self._evaluators.facts.usage(self.declaration).draws

    def has_value(self, member: Member) -> bool:
        key = self.domain.find_one(member)
        return key >= 0 and (self.definition is not None or self.stored.numbers.find_one(key) >= 0)

    def file(self) -> None:
        """Moves what compiled code has computed into the store."""
        if self.unfiled:
            keys = np.fromiter(self.unfiled, np.int64, len(self.unfiled))
            found = list(self.unfiled.values())
            self.unfiled.clear()
            # A recurrence may have computed, in waves, a member that was waiting for its needs.
            is_new = self.stored.numbers.numbers(keys) == 0
            if not is_new.all():
                keys, found = keys[is_new], list(itertools.compress(found, is_new.tolist()))
            if found:
                self._file(keys, found)

    # One member at a time

    def ordinary_value(self, member: Member, key: int = -1) -> Found:
        found = self.known.get(member)
        if found is not None:
            return found
        if key < 0:
            key = (self._domain or self.domain).key(member)
        if key in self.unfiled:
            return self.unfiled[key]
        number = (self._stored or self.stored).numbers.find_one(key) + 1
        found = self._stored_one(number) if number or not self._is_assigned else None
        if member and (found is not None or self._may_look_ahead) and self._prefetched(key):
            found = self._stored_one(self.stored.numbers.find_one(key) + 1)
        if found is not None:
            self.known[member] = found
            return found
        if self.definition is None:
            raise explanations.no_value(self.declaration, member, self.data is not None, self.data_span)
        recursion = self._evaluators.recursion
        if member and (found := self._provided(member, key)) is not None:
            return found
        if not self._is_recursive:
            return recursion.compute_directly(self, member, key)  # type: ignore[no-any-return]
        if self.recurrence is not None and self.recurrence.is_due():
            # A member that waits has drawn its own numbers already, and would draw them again.
            furthest = member if self.draws else recursion.outermost(self) or member
            self.recurrence.look_ahead(self.domain.key(furthest))
            if not self.are_missing(np.array([key])).item():
                return self.value(member)
        return recursion.compute(self, member, key)  # type: ignore[no-any-return]

    @property
    def _expects_arrays(self) -> bool:
        """Whether arrays will be tried for its members, once more have been asked for."""
        if self.recurrence is not None:
            return self.recurrence.is_waiting
        return self._may_look_ahead and self.domain.is_listed and self._run.options.arrays

    def _provided(self, member: Member, key: int) -> Found | None:
        """Computes the member in a quicker way than the ordinary one, if there is one."""
        return None

    def compute(self, member: Member, key: int) -> Found:
        """Computes, checks and keeps one member."""
        found = self.known[member] = self.unfiled[key] = self._evaluate(member)
        return found

    def steps(self, keys: Integers) -> Iterator[object]:
        def blocks() -> Iterator[Iterator[object]]:
            for start in range(0, len(keys), _BLOCK):
                self._trim()
                yield self._steps(keys[start : start + _BLOCK])

        return itertools.chain.from_iterable(blocks())

    def _steps(self, keys: Integers) -> Iterator[object]:
        pairs = zip(self.domain.listed(keys), keys.tolist(), strict=True)
        return (self.value(member, key) for member, key in pairs)

    def _trim(self) -> None:
        if len(self.known) <= self._most_known:
            return
        if self._is_recursive and 4 * self._fetched > self._most_known:
            self._most_known *= 2  # The recursion reaches far back, and would fetch again what is dropped.
        else:
            self.file()
            self.known.clear()
            self._misses.clear()
            self._fetched = 0

    def _prefetched(self, key: int) -> bool:
        """Counts a member that compiled code did not know, and gives it the whole block once that pays."""
        block, place = divmod(key, _BLOCK)
        self._misses[block] += 1
        # A loop that steps over from one block into the next is likely to go through it.
        steps_over = self._last_block == (
            block - 1 if place < 2 else block + 1 if place > _BLOCK - 3 else None
        )
        if self._misses[block] != _MISSES and not steps_over:
            return False
        if not self.domain.is_listed or not self._evaluators.may_use_arrays:
            return False
        self._last_block = block
        keys = np.arange(block * _BLOCK, min((block + 1) * _BLOCK, self.domain.space))
        if self._may_look_ahead:
            self._may_look_ahead = False
            with contextlib.suppress(Replay, Refusal), self._evaluators.speculating(_PREFETCH_VISITS):
                self.provide(keys)
                self._may_look_ahead = True
        numbers = self.stored.numbers.numbers(keys)
        if self._stored_one(0) is None:
            keys, numbers = keys[numbers > 0], numbers[numbers > 0]
        if len(keys) > _MISSES:
            # Code that jumps about would soon ask again for the members that were dropped.
            if steps_over and not self._is_recursive:
                self._trim()
            self._fetched += len(keys)
            self.known.update(zip(self.domain.listed(keys), self._stored_many(numbers), strict=False))
        return True

    # Many members at once

    def keys(self, subscripts: Sequence[Value]) -> Integers:
        return self.domain.keys(subscripts)

    def frame(self, keys: Integers) -> Frame:
        return self.domain.frame(keys)

    def are_missing(self, keys: Integers) -> Booleans:
        self.file()
        missing: Booleans = self.stored.numbers.numbers(keys) == 0
        return missing

    def first_new(self, keys: Integers) -> Integers:
        new = np.flatnonzero(self.are_missing(keys))
        return new.take(first_occurrences(keys.take(new), self.domain.space))

    def provide(self, keys: Integers) -> None:
        keys = keys[self.are_missing(keys)]
        if len(keys):
            self._compute_all(self.domain.frame(keys), keys)

    def provide_stretch(self, keys: Integers, waves: Sequence[int] | None) -> bool:
        """Computes members of a recurrence, in waves of these sizes or else in turn, if it can."""
        return False

    def _demand(self, subscripts: Sequence[Value], keys: Integers, numbers: Integers) -> Integers:
        """Computes the members whose number is 0, in the order asked for, and gives all the numbers."""
        missing = keys[numbers == 0]
        missing = missing.take(first_occurrences(missing, self.domain.space))
        if self._is_recursive:
            self._compute_recursively(missing)
        elif len(missing) == keys.size:
            # All new and all different, the members keep the axes that they came with, which saves look-ups.
            self._compute_all(Frame.around(self.domain.slots, subscripts), missing)
        else:
            self._compute_all(self.domain.frame(missing), missing)
        self.file()
        return self.stored.numbers.numbers(keys)

    def _compute_recursively(self, missing: Integers) -> None:
        if self.recurrence is not None:
            self.recurrence.compute(missing)
            missing = missing[self.are_missing(missing)]
        if len(missing):
            reason = f"{self.declaration.name} is defined in terms of itself"
            self._evaluators.workload.sequential[reason] += len(missing)
            collections.deque(self.steps(missing), maxlen=0)

    def _compute_all(self, frame: Frame, missing: Integers) -> None:
        recursion = self._evaluators.recursion
        if self.definition is None:
            raise Replay
        if recursion.is_deep:
            raise Replay("definitions depend on one another in a very long chain")
        frame = frame.binding({_KEYS: missing.reshape(frame.shape)})  # type: ignore[dict-item]
        recursion.frames += self.height
        try:
            for chunk in frame.chunks():
                for _ in chunk.piecewise(self._compute_part):
                    pass
        finally:
            recursion.frames -= self.height

    def _compute_part(self, frame: Frame) -> None:
        evaluators = self._evaluators
        keys: Any = frame.dummy(_KEYS)
        assert self.definition is not None
        with evaluators.draws.undone_on_failure(evaluators.facts.dependence(self.definition).draws):
            self._compute_frame(frame, frame.flat(keys))
        evaluators.workload.visited += frame.size

    def _require_missing(self, keys: Integers) -> None:
        """The checks of a member may have asked for others of its wave, which are then stored already."""
        if self.recurrence is not None and not self.are_missing(keys).all():
            raise Replay

    # Data

    def _data_keys(self, subscripts: Sequence[Value], locate: Locate) -> Integers:
        """The keys of members that were given as data, all of which must be in the domain."""
        count = subscripts[0].size if subscripts else 1
        keys: Integers = np.empty(count, np.int32 if self.domain.space < 2**31 else np.int64)
        for start in range(0, count, CHUNK):
            part = slice(start, start + CHUNK)
            keys[part] = self.domain.find(
                [rearranged(each, operator.itemgetter(part)) for each in subscripts]
            )
        outside = np.flatnonzero(keys < 0)
        if len(outside):
            failure = self.domain.outside(self._member_at(subscripts, outside.item(0)))
            raise explanations.in_data(failure, locate(outside.item(0)), self.declaration, len(outside) - 1)
        return keys

    def _member_at(self, columns: Sequence[Value], position: int) -> Member:
        return listed(self._evaluators.table, [each.take(np.array([position])) for each in columns], 1)[0]
