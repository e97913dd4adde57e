"""Domains of declarations: which subscripts are allowed, and the key under which each member is kept."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mathprog.analysis.expressions import Call, Chain, Entry, Expression, Indexing
from mathprog.analysis.statements import Declaration
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import Failure, Refusal, Replay
from mathprog.evaluate.objects.explanations import outside_domain
from mathprog.evaluate.operators.ranges import is_counting, loop_size, range_set
from mathprog.evaluate.planning.planner import Step
from mathprog.evaluate.scalar.sets import Contains
from mathprog.evaluate.storage.keys import LARGEST_SPACE
from mathprog.evaluate.storage.symbols import Coded, Value
from mathprog.evaluate.storage.tuples import Collector, Member, TupleSet, columns_of, combined, members_of
from mathprog.symbols import Integers

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

_MOST_VISITS = 2**26
_MOST_MEMBERS = 2**24


class Domain:
    """A domain that is a product of known sets: a key is a member's position, found by strides."""

    def __init__(self, run: "Run", declaration: Declaration, factors: Sequence[TupleSet]) -> None:
        self._run, self._declaration = run, declaration
        ends = itertools.accumulate(factor.dimension for factor in factors)
        self._factors = [
            (each, slice(end - each.dimension, end)) for each, end in zip(factors, ends, strict=True)
        ]
        self.shape = tuple(factor.size for factor in factors)
        self.space = math.prod(self.shape)
        self.slots = [dummy.slot for dummy in declaration.domain.dummies] if declaration.domain else []

    def fork(self, run: "Run") -> "Domain":
        return Domain(run, self._declaration, [factor for factor, _ in self._factors])

    def find(self, subscripts: Sequence[Value]) -> Integers:
        """Each member's key, or -1."""
        keys = None
        for factor, span in self._factors:
            positions = factor.find(subscripts[span])
            keys = positions if keys is None else combined(keys, factor.size, positions)
        return np.zeros(1, dtype=np.int64) if keys is None else keys

    def keys(self, subscripts: Sequence[Value]) -> Integers:
        keys: Integers = np.zeros(1, dtype=np.int64)
        for factor, span in self._factors:
            positions = factor.find(subscripts[span])
            if positions.min() < 0:
                raise Replay
            keys = keys * factor.size + positions
        return keys

    def covers(self, subscripts: Sequence[Value]) -> bool:
        """True if it is cheap to see that all the members are in the domain, however many they are."""
        for factor, span in self._factors:
            components = subscripts[span]
            size = (
                math.prod(np.broadcast_shapes(*(each.shape for each in components)))
                if factor.dimension > 1
                else 0
            )
            if size > sum(each.size for each in components) or factor.find(components).min() < 0:
                return False
        return True

    def find_one(self, member: Member) -> int:
        key = 0
        for factor, span in self._factors:
            position = factor.find_one(member[span])
            if position < 0:
                return -1
            key = key * factor.size + position
        return key

    def key(self, member: Member) -> int:
        key = self.find_one(member)
        if key < 0:
            raise self.outside(member)
        return key

    def outside(self, member: Member) -> Failure:
        return outside_domain(self._run, self._declaration, member)

    def members(self, keys: Integers) -> list[Coded]:
        columns: list[Coded] = []
        for factor, _ in reversed(self._factors):
            rest = keys // max(factor.size, 1)
            columns[:0], keys = factor.take(keys - rest * factor.size), rest
        return columns

    def frame(self, keys: Integers) -> Frame:
        return Frame((len(keys),), dict(zip(self.slots, self.members(keys), strict=True)))


class _TestedDomain(Domain):
    """A domain that is too large, random or faulty to list: each new member is tested, then numbered."""

    def __init__(self, run: "Run", declaration: Declaration, indexing: Indexing) -> None:
        super().__init__(run, declaration, [])
        self._indexing = indexing
        self.space = 2**31
        self._keys: dict[Member, int] = {}
        self._members: list[Member] = []

    def fork(self, run: "Run") -> Domain:
        twin = _TestedDomain(run, self._declaration, self._indexing)
        twin._keys, twin._members = self._keys.copy(), self._members.copy()
        return twin

    @functools.cached_property
    def _contains(self) -> Contains:
        return self._run.scalar_sets.in_indexing(self._indexing, drawing=False)

    def _numbered(self, member: Member) -> int:
        key = self._keys.setdefault(member, len(self._members))
        if key == len(self._members):
            self._members.append(member)
        return key

    def find_one(self, member: Member) -> int:
        return self._numbered(member) if member in self._keys or self._contains({}, member) else -1

    def find(self, subscripts: Sequence[Value]) -> Integers:
        frame = Frame.around(self.slots, subscripts)
        members = members_of(self._run.table, list(map(frame.flat_value, subscripts)))
        number = self.find_one
        if self._run.mode.in_arrays and not self._run.facts.dependence(self._indexing).draws:
            inside = self._run.array_membership.contains_piecewise(self._indexing, subscripts, frame)
            number = self._numbered if inside.all() else number
        return np.fromiter(map(number, members), np.int64, frame.size).reshape(frame.shape)

    def keys(self, subscripts: Sequence[Value]) -> Integers:
        keys = self.find(subscripts)
        if keys.min() < 0:
            raise Replay
        return keys

    def covers(self, subscripts: Sequence[Value]) -> bool:
        return False

    def members(self, keys: Integers) -> list[Coded]:
        members = list(map(self._members.__getitem__, keys.tolist()))
        return list(columns_of(self._run.table, len(self.slots), members))


def domain_of(run: "Run", declaration: Declaration) -> Domain:
    """Listing a domain evaluates more than glpsol would, so whatever goes wrong in it is left for later."""
    indexing = declaration.domain
    if indexing is None:
        return Domain(run, declaration, [])
    dependence = run.facts.dependence(indexing)
    if run.uses_arrays and not (dependence.draws or dependence.has_suffix or run.recursion.is_deep):
        try:
            with run.in_arrays(allowance=_MOST_VISITS):
                factors = [_factor(run, steps) for steps in _independent_parts(run, indexing)]
        except (Replay, Refusal):
            pass
        else:
            if math.prod(max(factor.size, 1) for factor in factors) < LARGEST_SPACE:
                return Domain(run, declaration, factors)
    return _TestedDomain(run, declaration, indexing)


def _independent_parts(run: "Run", indexing: Indexing) -> list[list[Step]]:
    """The shortest stretches of entries that need no dummy of another, each with its conjuncts."""
    steps = run.planner.steps(indexing)
    entries = [step for step in steps if isinstance(step, Entry)]
    entry_of = {dummy.slot: position for position, entry in enumerate(entries) for dummy in entry.dummies}
    starts, homes = set(range(len(entries))), []
    for position, step in enumerate(steps):
        nodes = (
            [step.set, *(each for _, each in step.filters)] if isinstance(step, Entry) else [step.condition]
        )
        used = [entry_of[slot] for node in nodes for slot in run.facts.dependence(node).slots]
        used += [position] if isinstance(step, Entry) else [] if used else [0]
        starts -= set(range(min(used) + 1, max(used) + 1))
        homes.append(min(used))
    parts: dict[int, list[Step]] = {start: [] for start in sorted(starts)}
    for step, home in zip(steps, homes, strict=True):
        parts[max(start for start in starts if start <= home)].append(step)
    return list(parts.values())


def _size_at_most(run: "Run", node: Expression) -> int:
    """Of a set expression, without carrying out its operations."""
    if not isinstance(node, Chain):
        return run.scalar_sets.from_arrays(node, Frame((1,), {})).size
    sizes = [_size_at_most(run, operand) for operand in node.operands]
    return math.prod(sizes) if node.operators[0] == "cross" else sum(sizes)


def _factor(run: "Run", steps: Sequence[Step]) -> TupleSet:
    root, first = Frame((1,), {}), steps[0]
    if len(steps) == 1 and isinstance(first, Entry) and not first.filters:
        if isinstance(first.set, Chain) and _size_at_most(run, first.set) > _MOST_MEMBERS:
            raise Replay
        if not (isinstance(first.set, Call) and first.set.function == ".."):
            return run.scalar_sets.from_arrays(first.set, root)
        start, end, step = run.scalar_sets.range_ends(first.set)({})
        size = loop_size(start, end, step)
        if size > _MOST_MEMBERS and not is_counting(start, step):
            raise Replay
        return range_set(run.table, start, size, step)
    slots = [dummy.slot for step in steps if isinstance(step, Entry) for dummy in step.dummies]
    collector = Collector(run.table, len(slots))
    for whole in run.loops.stepped(steps, root):
        if collector.size + whole.size > _MOST_MEMBERS:
            raise Replay
        for part in run.loops.chunks(whole):
            collector.add(
                [run.table.coded(part.flat_value(part.dummy(slot))).narrow() for slot in slots], part.size
            )
    return TupleSet.of_columns(collector.columns()).settled()
