"""The data of a group's objects, as the data of its hidden declaration."""

from collections import defaultdict
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from mathprog.analysis.expressions import Expression, Reference, Type
from mathprog.analysis.groups import DEFAULTS, Group
from mathprog.analysis.statements import Declaration, ParameterDeclaration, SetDeclaration
from mathprog.data.columns.symbol_keys import concatenated
from mathprog.data.records import ParameterData, PositionalData, SetData, nowhere, unbundled
from mathprog.evaluate.literal.lookups import Lookups, ranks_in
from mathprog.failures import Replay
from mathprog.store.keys import starts_of
from mathprog.store.symbols import Value
from mathprog.store.tuples import Member
from mathprog.symbols import Column, Floats, Integers, Symbol


class Given(NamedTuple):
    data: ParameterData | SetData | None
    definition: Expression | None
    """For parameters whose data have defaults that differ."""
    ranks: Integers
    """The objects whose data it has in full."""


class _Part(NamedTuple):
    """The data of one object, or of a bundle."""

    numbers: Integers
    """The declaration of each record of a parameter, or of each elemental set."""
    subscripts: Sequence[Column]
    contents: Sequence[Column]
    """The values of a parameter, or the components of a set's members."""
    sizes: Integers
    """Of the elemental sets."""


class GroupData:
    """It is also the stand-in for the defaults in the data, whose subscript is a declaration's number."""

    known: ClassVar[dict[Member, Symbol]] = {}

    def __init__(self, lookups: Lookups) -> None:
        literals, groups = lookups.literals, lookups.literals.groups
        self._table = lookups.scheduler.run.store.table
        self._parts: dict[int, list[_Part]] = defaultdict(list)
        self._defaults: dict[int, Symbol] = {}
        self._is_left_out = np.zeros(len(groups.positions), np.bool_)
        others, bundles = unbundled(lookups.scheduler.run.data)
        for bundle in bundles:
            if (place := literals.group_of(bundle.names[0])) >= 0:
                numbers, sizes = (
                    groups.number_of_rank.take(literals.ranks_of(bundle.names)),
                    np.diff(bundle.starts),
                )
                self._defaults.update(
                    {numbers.item(position): each for position, each in bundle.defaults.items()}
                )
                if bundle.values is None:
                    self._parts[place].append(_Part(numbers, (), bundle.columns, sizes))
                else:
                    self._parts[place].append(
                        _Part(numbers.repeat(sizes), bundle.columns, [bundle.values], sizes[:0])
                    )
        for name, rank in zip(others, literals.ranks_of(others).tolist(), strict=True):
            if rank >= 0 and (place := groups.group_of_rank.item(rank)) >= 0:
                self._add(
                    groups.groups[place], self._parts[place], groups.number_of_rank.item(rank), others[name]
                )

    def _add(
        self, group: Group[Declaration], parts: list[_Part], number: int, data: ParameterData | SetData
    ) -> None:
        if isinstance(data, SetData):
            parts.append(
                _Part(
                    np.full(len(data.starts) - 1, number),
                    data.subscripts,
                    data.components,
                    np.diff(data.starts),
                )
            )
            return
        assert isinstance(group.example, ParameterDeclaration)
        if isinstance(data, PositionalData) or (data.default is not None and group.example.default):
            self._is_left_out[number] = True
            return
        if data.default is not None:
            self._defaults[number] = data.default
        if data.values.size:
            parts.append(
                _Part(np.full(data.values.size, number), data.subscripts, [data.values], np.zeros(0, np.intp))
            )

    def of(self, place: int, group: Group[Declaration]) -> Given:
        assert group.hidden is not None and group.hidden.domain is not None
        ranks = group.ranks[~self._is_left_out[group.numbers.start : group.numbers.stop]]
        defaults = set(map(self._defaults.get, group.numbers)) if self._defaults else {None}
        definition = None
        if len(defaults) > 1:
            definition = Reference(
                group.example.span, Type.SYMBOLIC, 0, DEFAULTS, group.hidden.domain.dummies[:1], None
            )
        default = defaults.pop()
        if not (parts := self._parts.pop(place, None)):
            nothing = ParameterData((), Column(np.zeros(0)), default, None, nowhere)
            return Given(None if default is None else nothing, definition, ranks)
        numbers, subscripts, contents, sizes = zip(*parts, strict=True)
        leading = Column(np.concatenate(numbers, dtype=np.float64))
        columns = leading, *map(concatenated, zip(*subscripts, strict=True))
        values = tuple(map(concatenated, zip(*contents, strict=True)))
        if isinstance(group.hidden, SetDeclaration):
            return Given(
                SetData(columns, starts_of(np.concatenate(sizes)), values, nowhere, nowhere), None, ranks
            )
        return Given(
            ParameterData(columns, Column(values[0].expanded()), default, None, nowhere), definition, ranks
        )

    def values(self, subscripts: Sequence[Value]) -> Floats:
        numbers, which = np.unique(ranks_in(subscripts), return_inverse=True)
        defaults = [self.value((number,)) for number in numbers.tolist()]
        return self._table.box(defaults).take(which.reshape(subscripts[0].shape))

    def value(self, member: Member) -> Symbol:
        default = self._defaults.get(int(member[0]))
        if default is None:
            raise Replay
        return default
