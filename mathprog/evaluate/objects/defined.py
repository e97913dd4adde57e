"""What sets and parameters have in common: members that come from data or are computed on demand."""

import abc
import copy
import functools
import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

import numpy as np

from mathprog.analysis.statements import ParameterDeclaration, SetDeclaration
from mathprog.data.records import Locate, ParameterData, SetData
from mathprog.diagnostics import Span
from mathprog.evaluate.arrays.frames import CHUNK, Frame
from mathprog.evaluate.failures import Replay
from mathprog.evaluate.objects import explanations
from mathprog.evaluate.objects.domains import Domain, domain_of
from mathprog.evaluate.planning.walk import body_of, definition_of
from mathprog.evaluate.storage.keys import Growing, KeyMap, first_occurrences, run_starts
from mathprog.evaluate.storage.symbols import Coded, Value, rearranged
from mathprog.evaluate.storage.tuples import Member, members_of
from mathprog.symbols import Integers

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

Declared = TypeVar("Declared", SetDeclaration, ParameterDeclaration)
Data = TypeVar("Data", SetData, ParameterData)

_SMALLEST_STAGE = 24
"""Fewer members than this are computed sooner one by one."""


class Defined(abc.ABC, Generic[Declared, Data]):
    """Members are numbered from 1 in the order kept; 0 stands for a member that has no value yet."""

    _COMPILED: tuple[str, ...] = ()
    """The cached properties that hold closures, which belong to one run."""

    def __init__(self, run: "Run", declaration: Declared, data: Data | None) -> None:
        self._run = run
        self.declaration: Declared = declaration
        self.definition = definition_of(declaration)
        self.receive(data)

    def receive(self, data: Data | None) -> None:
        self.data: Data | None = data
        self._domain: Domain | None = None
        self._numbers = KeyMap(0)
        self._keys = Growing(np.int64)
        self._known: dict[Member, Any] = {}
        """The members that the scalar evaluator has asked for."""

    def fork(self, run: "Run") -> Self:
        twin = copy.copy(self)
        for name in self._COMPILED:
            twin.__dict__.pop(name, None)
        twin._run, twin._domain = run, self._domain and self._domain.fork(run)
        twin._numbers, twin._keys, twin._known = self._numbers.fork(), self._keys.fork(), {}
        return twin

    @property
    def domain(self) -> Domain:
        """The first use of an object checks all its data."""
        if self._domain is None:
            domain = self._domain = domain_of(self._run, self.declaration)
            self._numbers = KeyMap(domain.space)
            try:
                self._load(domain)
            except BaseException:
                self.receive(self.data)
                raise
            return domain
        return self._domain

    @property
    def data_span(self) -> Span | None:
        data = self.data
        if isinstance(data, SetData):
            return data.locate_set(0) if len(data.starts) > 1 else None
        return data.span if data else None

    def has_value(self, member: Member) -> bool:
        key = self.domain.find_one(member)
        return key >= 0 and (self.definition is not None or self._numbers.find_one(key) >= 0)

    @property
    def is_complete(self) -> bool:
        return self._domain is not None and self._count == self._domain.space

    @property
    def _count(self) -> int:
        return self._keys.size

    @functools.cached_property
    def height(self) -> int:
        return 8 + 3 * max(
            (self._run.facts.dependence(node).height for node in body_of(self.declaration)), default=0
        )

    @abc.abstractmethod
    def _load(self, domain: Domain) -> None:
        """Keep and check the data."""

    @abc.abstractmethod
    def compute(self, member: Member) -> Any:
        """Evaluate, check and keep one member."""

    @abc.abstractmethod
    def _compute_frame(self, frame: Frame, keys: Integers) -> None:
        """Evaluate, check and keep the members that are the frame's tuples."""

    def _keep_keys(self, keys: Integers) -> None:
        self._numbers.add(keys, self._keys.size)
        self._keys.extend(keys, len(keys))

    def _data_keys(self, subscripts: Sequence[Value], locate: Locate) -> Integers:
        """The keys of members that were given as data, all of which must be in the domain."""
        domain = self.domain
        count = subscripts[0].size if subscripts else 1
        keys = np.empty(count, dtype=np.int64)
        for start in range(0, count, CHUNK):
            part = slice(start, start + CHUNK)
            keys[part] = domain.find([rearranged(each, operator.itemgetter(part)) for each in subscripts])
        outside = np.flatnonzero(keys < 0)
        if len(outside):
            failure = domain.outside(self._member_at(subscripts, outside.item(0)))
            raise explanations.in_data(failure, locate(outside.item(0)), self.declaration, len(outside) - 1)
        return keys

    def _member_at(self, columns: Sequence[Value], position: int) -> Member:
        return next(
            iter(members_of(self._run.table, [each.take(np.array([position])) for each in columns])), ()
        )

    def _demand(self, subscripts: Sequence[Value], keys: Integers, numbers: Integers) -> None:
        """Compute the members that have no number yet, in the order in which they were asked for."""
        run = self._run
        if self.definition is None:
            raise Replay
        missing = keys[numbers == 0]
        missing = missing.take(first_occurrences(missing, self.domain.space))
        if run.facts.is_recursive(self.declaration):
            self._compute_recursively(missing)
        elif run.recursion.is_deep:
            raise Replay("definitions depend on one another in a very long chain")
        elif len(missing) == keys.size:
            # All new and all different, the members keep the axes that they came with, which saves look-ups.
            self._compute_all(Frame.around(self.domain.slots, subscripts), missing)
        else:
            self._compute_all(self.domain.frame(missing), missing)

    def _compute_recursively(self, missing: Integers) -> None:
        run, members = self._run, self.domain.members(missing)
        stages = run.planner.stages(self.declaration)
        if stages is not None and not run.recursion.is_deep:
            turns = members[stages.subscript].boxed * stages.direction
            order = np.argsort(turns, kind="stable")
            starts = np.flatnonzero(run_starts(turns.take(order)))
            if len(missing) >= _SMALLEST_STAGE * len(starts) and not np.isnan(turns).any():
                for stage in np.split(missing.take(order), starts[1:]):
                    self._compute_all(self.domain.frame(stage), stage)
                return
        run.note_sequential(len(missing), f"{self.declaration.name} is defined in terms of itself")
        for member in members_of(run.table, members):
            if member not in self._known:
                run.recursion.compute(self, member)

    def _compute_all(self, frame: Frame, missing: Integers) -> None:
        run = self._run
        frame = frame.binding({-1: frame.flat(missing).reshape(frame.shape)})
        run.recursion.frames += self.height
        try:
            for chunk in frame.chunks():
                for _ in chunk.piecewise(self._compute_part):
                    pass
        finally:
            run.recursion.frames -= self.height

    def _compute_part(self, frame: Frame) -> None:
        keys: Any = frame.dummy(-1)
        with self._run.undoing_draws(self.definition):
            self._compute_frame(frame, frame.flat(keys))
        self._run.mode.visited += frame.size

    def stored_members(self, count: int) -> list[Coded]:
        """The subscripts of the first members that were kept."""
        return self.domain.members(self._keys.array[:count])
