"""The sets and parameters of groups. The scheduler's own classes compute them, from hidden declarations."""

import collections
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np

from mathprog.analysis.groups import Group
from mathprog.analysis.statements import Declaration, ParameterDeclaration, SetDeclaration
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.literal.group_data import Given, GroupData
from mathprog.evaluate.literal.lookups import Lookups, distinct, ranks_in
from mathprog.evaluate.scheduler.on_demand import OnDemand
from mathprog.evaluate.scheduler.parameters import Parameter
from mathprog.evaluate.scheduler.sets import SetObject
from mathprog.failures import Oversize, Refusal, Replay
from mathprog.store.members import StoredParameter, StoredSets
from mathprog.store.numberings import Numbering
from mathprog.store.symbols import Value
from mathprog.store.tuples import Family, Member
from mathprog.symbols import Floats, Integers, Symbol
from mathprog.syntax.literal.repeats import Hole

_MOST_TRIES = 20


class HoleValues:
    """The stand-in for the holes of grouped declarations. Its subscripts are a number and a hole's place."""

    known: ClassVar[dict[Member, Symbol]] = {}

    def __init__(self, lookups: Lookups) -> None:
        self._lookups = lookups
        groups = lookups.literals.groups
        self._table = lookups.scheduler.run.store.table
        self._starts = groups.repeats.hole_starts.take(groups.positions)

    @functools.cached_property
    def _values(self) -> Floats:
        holes = self._lookups.literals.groups.repeats.holes
        if not (is_string := holes.kinds == Hole.STRING).any():
            return holes.values
        boxed = holes.values.copy()
        boxed[is_string] = self._lookups.strings(holes.values[is_string])
        return boxed

    def values(self, subscripts: Sequence[Value]) -> Floats:
        return self._values.take(self._starts.take(ranks_in(subscripts)) + ranks_in(subscripts[1:]))

    def value(self, member: Member) -> Symbol:
        place = self._starts.item(int(member[0])) + int(member[1])
        value: float = self._values.item(place)
        return self._table.unbox(self._values[place : place + 1])[0] if math.isnan(value) else value


class _Values(StoredParameter):
    def keep(self, keys: Integers, values: Floats) -> None:
        is_new = self.numbers.numbers(keys) == 0
        super().keep(keys[is_new], values[is_new])


class _Sets(StoredSets):
    def keep(self, keys: Integers, family: Family, which: Integers | int) -> None:
        is_new = self.numbers.numbers(keys) == 0
        super().keep(keys[is_new], family, np.broadcast_to(which, keys.shape)[is_new])


class _Hidden(OnDemand[Any, Any, Any, Any]):
    """One declaration of a group may need another, so a member may be computed while it is waiting.

    The two stores above keep such a member only once.
    """

    lookups: Lookups
    given = Given(None, None, np.zeros(0, np.intp))
    when_listed: Callable[[], None]

    def reload(self) -> None:
        super().reload()
        self.data = self.given.data
        self.definition = self.given.definition or self._definition()
        self._may_look_ahead = False

    def _compute_all(self, frame: Frame, missing: Integers) -> None:
        if self.lookups.is_deep:
            # In a long chain of declarations each needs the one before, which is work for compiled code.
            collections.deque(self.steps(missing), maxlen=0)
            return
        with self.lookups.deeper():
            super()._compute_all(frame, missing)


class _HiddenParameter(_Hidden, Parameter):
    def _empty(self, numbering: Numbering) -> StoredParameter:
        self.when_listed()
        return _Values(numbering)


class _HiddenSets(_Hidden, SetObject):
    def _empty(self, numbering: Numbering) -> StoredSets:
        self.when_listed()
        return _Sets(numbering)


class OpenGroups:
    """A group is opened when one of its objects is first needed. That checks the data of all of them."""

    def __init__(self, lookups: Lookups, data: GroupData) -> None:
        self._lookups = lookups
        self._groups = lookups.literals.groups
        self._data = data
        self.objects: dict[int, Parameter | SetObject] = {}
        """By the place of the group."""
        self._loading: dict[int, bool] = {}
        """For each group whose data are being checked, whether something has read them meanwhile."""
        self._is_closed = self._groups.group_of_rank >= 0
        self._places = np.full(len(self._is_closed), -1, np.int32)

    def places(self, ranks: Integers) -> Integers:
        """For each object, the place of the group that computes it, or -1 if none does."""
        if (is_closed := self._is_closed.take(ranks)).any():
            for place in distinct(self._groups.group_of_rank.take(ranks[is_closed])).tolist():
                self._open(place, self._groups.groups[place])
        places = self._places.take(ranks)
        for place in self._loading:
            self._loading[place] |= place in places
        return places

    def place(self, rank: int) -> int:
        return (
            self.places(np.array([rank])).item()
            if self._is_closed[rank] or self._loading
            else self._places.item(rank)
        )

    def _open(self, place: int, group: Group[Declaration]) -> None:
        if not self._is_closed[group.ranks[0]]:
            return  # Opening an earlier group has opened it.
        self._is_closed[group.ranks] = False
        if group.hidden is None:
            return
        self._loading[place] = False
        # Each try that fails leaves out the object whose data are wrong, so that its tree can word the error.
        for _ in range(_MOST_TRIES):
            if self._load(place, group) or self._loading[place]:
                break
        was_read = self._loading.pop(place)
        if place not in self.objects:
            self._lookups.has_given_up |= was_read
            raise Replay

    def _load(self, place: int, group: Group[Declaration]) -> bool:
        evaluators = self._lookups.scheduler.evaluators
        found: _HiddenParameter | _HiddenSets
        if isinstance(group.hidden, SetDeclaration):
            found = _HiddenSets(evaluators, group.hidden, None)
        else:
            assert isinstance(group.hidden, ParameterDeclaration)
            found = _HiddenParameter(evaluators, group.hidden)
        found.lookups = self._lookups
        found.given = self._data.of(place, group)
        # If its domain needs some of its own objects, those are taken from their trees.
        found.when_listed = lambda: self._places.put(found.given.ranks, place)
        evaluators.run.store.put(group.hidden.name, None)
        found.reload()
        self.objects[place] = found
        try:
            with evaluators.speculating():
                _ = found.stored
        except (Replay, Refusal, Oversize):
            self._places[group.ranks] = -1
            del self.objects[place]
        return place in self.objects
