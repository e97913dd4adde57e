"""The data for a model, as columns: free of duplicates and of the right kind, not yet held to domains."""

import bisect
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs

from mathprog.diagnostics import Span
from mathprog.symbols import Column, Integers, Symbol

Locate = Callable[[int], Span | None]
"""Finds the place of a record from its position. Only errors call it, so it may be slow."""


def nowhere(position: int) -> None:
    """For records that come from no file."""


@attrs.frozen(eq=False, repr=False)
class ParameterData:
    """One record for each member, in the order given."""

    subscripts: tuple[Column, ...]
    values: Column
    default: Symbol | None
    span: Span | None
    locate: Locate


@attrs.frozen(eq=False, repr=False)
class PositionalData(ParameterData):
    """Values without subscripts, in C order, for the members of the domain in turn. NaN is no value."""

    shape: tuple[int, ...]


@attrs.frozen(eq=False, repr=False)
class SetData:
    """The elemental sets of one set object, in the order given; a simple set has one.

    Elemental set k has entry k of `subscripts`, and the records `starts[k]` to `starts[k + 1]`.
    """

    subscripts: tuple[Column, ...]
    starts: Integers
    components: tuple[Column, ...]
    locate_set: Locate
    locate: Locate


class Bundle(NamedTuple):
    """The data of many sets or of many parameters whose declarations are alike, end to end."""

    names: list[str]
    starts: Integers
    """Where the records of each parameter, or the elemental sets of each set, start in the whole and end."""
    whole: ParameterData | SetData
    defaults: dict[int, Symbol]
    """By the position of the parameter, as is the next."""
    locate_heading: Locate

    def data(self, position: int) -> ParameterData | SetData:
        """Of one object. Its columns have only its own symbols."""
        whole, (start, end) = self.whole, self.starts[position : position + 2].tolist()
        subscripts = _parts(whole.subscripts, start, end)
        if isinstance(whole, ParameterData):
            (values,), locate = (
                _parts([whole.values], start, end),
                functools.partial(_later, whole.locate, start),
            )
            return ParameterData(
                subscripts, values, self.defaults.get(position), self.locate_heading(position), locate
            )
        first, last = whole.starts.item(start), whole.starts.item(end)
        return SetData(
            subscripts,
            whole.starts[start : end + 1] - first,
            _parts(whole.components, first, last),
            functools.partial(_later, whole.locate_set, start),
            functools.partial(_later, whole.locate, first),
        )


def _parts(columns: Sequence[Column], start: int, end: int) -> tuple[Column, ...]:
    return tuple(Column(column.between(start, end).expanded()) for column in columns)


def _later(locate: Locate, first: int, position: int) -> Span | None:
    return locate(first + position)


class WithBundles(Mapping[str, ParameterData | SetData]):
    """The objects of a dataset. Those in the `bundles` get their usual form when they are looked up."""

    def __init__(self, others: Mapping[str, ParameterData | SetData], bundles: Sequence[Bundle]) -> None:
        self.others = others
        self.bundles = bundles
        self._made: dict[str, ParameterData | SetData] = {}
        self._starts = list(itertools.accumulate((len(each.names) for each in bundles), initial=0))
        self._positions = dict(zip(itertools.chain(*(each.names for each in bundles)), itertools.count()))

    def __getitem__(self, name: str) -> ParameterData | SetData:
        position = self._positions.get(name)
        if position is None:
            return self.others[name]
        if name not in self._made:
            place = bisect.bisect(self._starts, position) - 1
            self._made.setdefault(name, self.bundles[place].data(position - self._starts[place]))
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return itertools.chain(self.others, self._positions)

    def __len__(self) -> int:
        return len(self.others) + len(self._positions)


def unbundled(
    objects: Mapping[str, ParameterData | SetData],
) -> tuple[Mapping[str, ParameterData | SetData], Sequence[Bundle]]:
    """The objects that are in no bundle, and the bundles."""
    return (objects.others, objects.bundles) if isinstance(objects, WithBundles) else (objects, ())


@attrs.frozen(eq=False, repr=False)
class Dataset:
    objects: Mapping[str, ParameterData | SetData]
    encodings: frozenset[str] = frozenset()
    """Of the files that gave symbols outside ASCII."""
