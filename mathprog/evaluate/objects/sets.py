"""Sets and arrays of sets."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Self

import numpy as np

from mathprog.analysis.expressions import Expression
from mathprog.analysis.statements import Gadget, SetDeclaration
from mathprog.data.records import Locate, SetData
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import Failure, Replay
from mathprog.evaluate.objects import explanations
from mathprog.evaluate.objects.defined import Defined
from mathprog.evaluate.objects.domains import Domain
from mathprog.evaluate.scalar.loops import Bindings
from mathprog.evaluate.scalar.sets import Contains
from mathprog.evaluate.scalar.values import Compiled
from mathprog.evaluate.storage.keys import Growing, starts_of
from mathprog.evaluate.storage.symbols import Coded, Value
from mathprog.evaluate.storage.tuples import Family, Member, Sets, TupleSet, grouped
from mathprog.symbols import Integers

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run


class SetObject(Defined[SetDeclaration, SetData]):
    """Elemental sets are kept in the families in which they were made, until one look-up needs several."""

    _COMPILED = ("_evaluate", "_supersets")

    def receive(self, data: SetData | None) -> None:
        super().receive(data)
        self._families: list[Family] = []
        self._family_of, self._which = Growing(np.intp), Growing(np.intp)

    def fork(self, run: "Run") -> Self:
        twin = super().fork(run)
        twin._families, twin._family_of, twin._which = (
            self._families.copy(),
            self._family_of.fork(),
            self._which.fork(),
        )
        return twin

    @property
    def stored_count(self) -> int:
        return self._count if self.domain else 0

    def one(self, member: Member) -> TupleSet:
        found: TupleSet | None = self._known.get(member)
        if found is not None:
            return found
        key = self.domain.key(member)
        position = self._numbers.find_one(key)
        if position >= 0:
            family: Family = self._families[self._family_of.array.item(position)]
            stored = self._known[member] = family.one(self._which.array.item(position))
            return stored
        if self.definition is None:
            raise explanations.no_value(self.declaration, member, self.data is not None, self.data_span)
        computed: TupleSet = self._run.recursion.compute(self, member)
        return computed

    def members(self, subscripts: Sequence[Value]) -> Sets:
        if not subscripts:
            return Sets.of(self.one(()))
        keys = self.domain.keys(subscripts)
        numbers = self._numbers.numbers(keys)
        if not numbers.all():
            self._demand(subscripts, keys, numbers)
            numbers = self._numbers.numbers(keys)
        return self.stored(numbers - 1)

    def stored(self, positions: Integers) -> Sets:
        families = self._family_of.array.take(positions)
        first = families.item(0)
        if len(self._families) > 1 and (families != first).any():
            self._consolidate()
            first = 0
        return Sets(self._families[first], self._which.array.take(positions))

    def _consolidate(self) -> None:
        families, table = self._families, self._run.table
        columns = [
            table.concatenated([each.columns[k] for each in families])
            for k in range(self.declaration.dimension)
        ]
        offsets = starts_of(np.array([family.count for family in families]))
        which = offsets.take(self._family_of.array) + self._which.array
        self._families = [
            Family(columns, starts_of(np.concatenate([family.sizes[:-1] for family in families])))
        ]
        self._family_of, self._which = Growing(np.intp), Growing(np.intp)
        self._family_of.extend(0, len(which))
        self._which.extend(which, len(which))

    def _keep(self, keys: Integers, family: Family, which: Integers | int) -> None:
        self._keep_keys(keys)
        if not self._families or self._families[-1] is not family:
            self._families.append(family)
        self._family_of.extend(len(self._families) - 1, len(keys))
        self._which.extend(which, len(keys))

    def compute(self, member: Member) -> TupleSet:
        run, definition = self._run, self.definition
        assert definition is not None
        bindings = dict(zip(self.domain.slots, member, strict=True))
        found = None
        if not member:
            with_arrays = functools.partial(run.scalar_sets.from_arrays, definition)
            found = (
                None
                if run.facts.is_recursive(self.declaration)
                else run.try_arrays(definition, {}, with_arrays)
            )
        if found is None:
            found = self._evaluate(bindings)
        found = found if member else found.settled()
        self._verify(member, found, bindings)
        self._keep(np.array([self.domain.find_one(member)]), found.family, 0)
        self._known[member] = found
        return found

    def _compute_frame(self, frame: Frame, keys: Integers) -> None:
        assert self.definition is not None
        sets = self._run.array_sets.members(self.definition, frame)
        if not self._are_within(sets, frame):
            raise Replay
        self._keep(keys, sets.family, frame.flat(sets.which))

    def _are_within(self, sets: Sets, frame: Frame) -> bool:
        within = self._run.array_membership.within
        return all(within(sets, superset, frame).all() for superset in self.declaration.within)

    def _load(self, domain: Domain) -> None:
        table, data, gadget = self._run.table, self.data, self.declaration.gadget
        locate: Locate
        if data is not None:
            subscripts = [table.imported(column) for column in data.subscripts]
            family = Family([table.coded(table.imported(column)) for column in data.components], data.starts)
            locate, locate_set = data.locate, data.locate_set
        elif gadget is not None:
            subscripts, family = self._grouped(gadget)
            locate = locate_set = lambda _: gadget.span
        else:
            return
        if family.count:
            family = family if subscripts else family.pairs.settled().family
            keys = self._data_keys(subscripts, locate_set)
            self._keep(keys, family, np.arange(family.count))
            if self.declaration.within:
                self._check_data(subscripts, family, locate)

    def _grouped(self, gadget: Gadget) -> tuple[list[Value], Family]:
        source = self._run.set(gadget.source).one(())
        columns: list[Coded] = [source.columns[component] for component in gadget.order]
        arity = self.declaration.arity
        heads, order, starts = grouped(columns[:arity])
        return list(heads.columns), Family([column.take(order) for column in columns[arity:]], starts)

    def _check_data(self, subscripts: Sequence[Value], family: Family, locate: Locate) -> None:
        run, slots = self._run, self.domain.slots

        def is_valid(part: Frame) -> bool:
            return self._are_within(Sets(family, part.positions(frame)), part)

        frame = Frame.around(slots, subscripts)
        try:
            with run.in_arrays():
                if run.uses_arrays and all(valid for _, valid in frame.piecewise(is_valid)):
                    return
        except Replay:
            pass
        faults: list[tuple[int, Callable[[], Failure]]] = []
        for which, bindings in enumerate(frame.bindings(run.table, slots)):
            member = tuple(bindings[slot] for slot in slots)
            for position, failure in self._faults(member, family.one(which), bindings):
                faults.append((family.starts.item(which) + position, failure))
        if faults:
            position, failure = faults[0]
            raise explanations.in_data(failure(), locate(position), self.declaration, len(faults) - 1)

    def _faults(
        self, member: Member, found: TupleSet, bindings: Bindings
    ) -> Iterator[tuple[int, Callable[[], Failure]]]:
        """The positions of the tuples that are outside a superset, and how to word each."""
        for position, element in enumerate(found.in_order()):
            for node, contains in self._supersets:
                if not contains(bindings, element):
                    arguments = self._run, self.declaration, member, element, node, dict(bindings)
                    yield position, functools.partial(explanations.outside_superset, *arguments)
                    break

    def _verify(self, member: Member, found: TupleSet, bindings: Bindings) -> None:
        run, within = self._run, self.declaration.within
        if not within:
            return
        if found.size > 100 and run.try_arrays(
            None, bindings, functools.partial(self._are_within, Sets.of(found))
        ):
            return
        for _, failure in self._faults(member, found, bindings):
            raise failure()

    @functools.cached_property
    def _evaluate(self) -> Compiled[TupleSet]:
        assert self.definition is not None
        return self._run.scalar_sets.members(self.definition)

    @functools.cached_property
    def _supersets(self) -> list[tuple[Expression, Contains]]:
        return [(node, self._run.scalar_sets.contains(node)) for node in self.declaration.within]
