"""The data for a model, as columns: free of duplicates and of the right kind, not yet held to domains."""

import bisect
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
    """The data of many simple sets or of many parameters, end to end. Their declarations are alike."""

    names: list[str]
    starts: Integers
    """Where the records of each start, and the last one's end."""
    columns: tuple[Column, ...]
    """The components of the sets' members, or the subscripts of the parameters."""
    values: Column | None
    """None for sets."""
    defaults: dict[int, Symbol]
    """By the position of the parameter."""
    data: Callable[["Bundle", int], ParameterData | SetData]
    """Makes the usual form for the object at a position."""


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
            bundle = self.bundles[place]
            self._made.setdefault(name, bundle.data(bundle, position - self._starts[place]))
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
