"""Very many names, kept as arrays of bytes. As strings in a dict they would take several times the room."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Integers
from mathprog.text.distinct import Words, distinct

_MULTIPLIER = 0x9E3779B97F4A7C15
_WORTH_A_DICT = 2000
"""Once so many names have been looked up one by one, all get an entry."""


class Collision(Exception):
    """Two names have one hash."""


class NameList(Sequence[str]):
    """A name becomes a string only when it is read."""

    def __init__(self, array: NDArray[np.bytes_]) -> None:
        self.array = array

    @classmethod
    def of(cls, names: Iterable[str]) -> "NameList":
        return cls(np.array([name.encode("utf-8", "replace") for name in names], np.bytes_))

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[str]:
        return map(bytes.decode, self.array.tolist())

    @overload
    def __getitem__(self, position: int) -> str: ...

    @overload
    def __getitem__(self, position: slice) -> "NameList": ...

    def __getitem__(self, position: int | slice) -> "str | NameList":
        return (
            NameList(self.array[position])
            if isinstance(position, slice)
            else bytes.decode(self.array.item(position))
        )

    def take(self, positions: Integers) -> "NameList":
        return NameList(self.array.take(positions))


class Vocabulary:
    """Numbers distinct names from 0, as they come. They are found by their sorted hashes."""

    def __init__(self) -> None:
        self._buffer = np.zeros(0, "S8")
        self._hashes: Words = np.zeros(0, np.uint64)
        self._numbers: Integers = np.zeros(0, np.int32)
        self._found: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._hashes)

    @property
    def names(self) -> NameList:
        return NameList(self._buffer[: len(self)])

    def add(self, names: NDArray[np.bytes_]) -> Integers:
        """The number of each. It raises `Collision` rather than take two names for one."""
        hashes = _hashes_of(names)
        numbers = self._with_hashes(hashes)
        if len(new := np.flatnonzero(numbers < 0)):
            firsts, codes = distinct(hashes.take(new))
            numbers[new] = codes.astype(np.int32) + len(self)
            self._append(names.take(new.take(firsts)), hashes.take(new.take(firsts)))
        if (self._buffer.take(numbers) != names).any():
            raise Collision
        return numbers

    def find(self, names: NameList) -> Integers:
        """The number of each, or -1."""
        numbers = self._with_hashes(_hashes_of(names.array))
        return np.where(self._buffer.take(numbers) == names.array, numbers, -1)

    def find_one(self, name: object) -> int:
        """Once all names have been added."""
        # An array of bytes would drop a final NUL.
        if not isinstance(name, str) or not name.isidentifier():
            return -1
        number = self._found.get(name)
        if number is None:
            if _WORTH_A_DICT < len(self._found) < len(self):
                self._found = dict(zip(self.names, range(len(self)), strict=True))
            number = self._found[name] = self.find(NameList.of([name])).item()
        return number

    def _with_hashes(self, hashes: Words) -> Integers:
        if not len(self):
            return np.full(len(hashes), -1, np.int32)
        # A search for rising values stays in the cache.
        order, places = hashes.argsort(), np.empty(len(hashes), np.intp)
        places[order] = self._hashes.searchsorted(hashes.take(order))
        return np.where(
            self._hashes.take(places, mode="clip") == hashes, self._numbers.take(places, mode="clip"), -1
        )

    def _append(self, names: NDArray[np.bytes_], hashes: Words) -> None:
        start, end = len(self), len(self) + len(names)
        if end > len(self._buffer) or names.itemsize > self._buffer.itemsize:
            larger = np.zeros(2 * end, np.result_type(self._buffer, names))
            larger[:start] = self._buffer[:start]
            self._buffer = larger
        self._buffer[start:end] = names
        order = hashes.argsort()
        places = self._hashes.searchsorted(hashes.take(order))
        self._hashes = np.insert(self._hashes, places, hashes.take(order))
        self._numbers = np.insert(self._numbers, places, order + start)


class ByName(Mapping[str, int]):
    """A number for some of a vocabulary's names."""

    def __init__(self, vocabulary: Vocabulary, numbers: Integers) -> None:
        """`numbers` has an entry for each name, which is -1 for those that are left out."""
        self._vocabulary = vocabulary
        self._numbers = np.append(numbers, np.int32(-1))

    def __getitem__(self, name: str) -> int:
        number: int = self._numbers.item(self._vocabulary.find_one(name))
        if number < 0:
            raise KeyError(name)
        return number

    def __iter__(self) -> Iterator[str]:
        return iter(self._vocabulary.names.take(np.flatnonzero(self._numbers >= 0)))

    def __len__(self) -> int:
        return int(np.count_nonzero(self._numbers >= 0))

    def of_many(self, names: Iterable[str]) -> Integers:
        """It is -1 for a name that is left out."""
        return self._numbers.take(self._vocabulary.find(NameList.of(names)))


def _hashes_of(names: NDArray[np.bytes_]) -> Words:
    """They do not depend on the width of the array. Names of up to eight bytes never share one."""
    width = (names.itemsize + 7) // 8
    parts = np.ascontiguousarray(names, f"S{8 * width}").view(np.uint64).reshape(-1, width)
    hashes = np.zeros(len(names), np.uint64)
    for place in reversed(range(width)):
        hashes += parts[:, place]
        for _ in range(2):
            hashes *= np.uint64(_MULTIPLIER)
            hashes ^= hashes >> np.uint64(32)
    return hashes
