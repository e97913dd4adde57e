"""Many short byte strings in one buffer, and how to join them without a loop.

NumPy copies items of one width only. So strings move as windows at least as wide as the longest of them, from
left to right, and what a window carries past the end of its string is overwritten by the string that follows.
"""

import functools
import operator
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Booleans, Integers

Bytes = NDArray[np.uint8]
Cells = NDArray[np.void]
Offsets = NDArray[np.intp]
Selection = Integers | slice
_Item = TypeVar("_Item", bound=np.generic)
_ALL = slice(None)
_ROOM_TO_JOIN = 512  # `join` is quicker if it may read so far past the last string of a pool.

BLOCK = 1 << 14
"""How many strings to handle at a time: enough to hide NumPy's overhead, few enough to stay in the cache."""


class Texts:
    """String k is the `lengths[k]` bytes of `data` from `starts[k]` on.

    From every start, `data` has room for the longest string. A single number for `starts` is the size of
    the equal cells that `data` consists of, one for each string; those are quicker to look up.
    """

    __slots__ = ("_starts", "data", "lengths")

    def __init__(self, data: Bytes, starts: Offsets | int, lengths: Offsets) -> None:
        self.data, self._starts, self.lengths = data, starts, lengths

    @classmethod
    def in_cells(cls, cells: Cells | NDArray[np.bytes_], lengths: Offsets) -> "Texts":
        return cls(np.ascontiguousarray(cells).view(np.uint8), cells.itemsize, lengths)

    @classmethod
    def of(cls, strings: Sequence[bytes]) -> "Texts":
        lengths = list(map(len, strings))
        cells = np.array(strings, f"S{cell_width(max(lengths, default=0))}")
        return cls.in_cells(cells, np.array(lengths, np.intp))

    @classmethod
    def unpadded(cls, strings: NDArray[np.bytes_]) -> "Texts":
        return cls.in_cells(strings, np.strings.str_len(strings))

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, selection: Selection) -> "Texts":
        positions = selection if isinstance(selection, slice) else selection.astype(np.intp, copy=False)
        if isinstance(self._starts, int):
            return Texts.in_cells(_chosen(self.cells(), positions), _chosen(self.lengths, positions))
        return Texts(self.data, _chosen(self._starts, positions), _chosen(self.lengths, positions))

    def repeated(self, counts: Offsets) -> "Texts":
        # `repeat` keeps other threads waiting and `take` does not, so only positions are repeated.
        return self[np.arange(len(self)).repeat(counts)]

    def put(self, positions: Selection, texts: "Texts") -> None:
        """Replace some strings. These must be in cells that are wide enough."""
        width = max(1, texts.width)
        self.cells(width)[positions] = texts.cells(width)
        self.lengths[positions] = texts.lengths

    def cut(self, longest: int | Integers) -> "Texts":
        return Texts(self.data, self._starts, np.minimum(self.lengths, longest))

    @property
    def starts(self) -> Offsets:
        return _origins(self.data, self._starts) if isinstance(self._starts, int) else self._starts

    @property
    def is_scattered(self) -> bool:
        """Whether the strings lie anywhere in `data`, and not in cells."""
        return not isinstance(self._starts, int)

    @property
    def width(self) -> int:
        return int(np.maximum.reduce(self.lengths)) if len(self.lengths) else 0

    def cells(self, width: int | None = None) -> Cells:
        """An item for each string, which begins with it; the rest may hold anything."""
        count = len(self.lengths)
        if not count:
            return np.zeros(0, _cell_type(width or 1))
        if isinstance(self._starts, int):
            return np.ndarray(count, _cell_type(width or self._starts), self.data, 0, (self._starts,))
        return _windows(self.data, width or max(1, self.width))[self._starts]

    def quick_cells(self, longest: int) -> Cells:
        """`cells` for strings of at most that length, but wider if that makes them quicker to copy."""
        has_room = isinstance(self._starts, int) and self._starts >= _quick_width(longest)
        return self.cells(_quick_width(longest) if has_room else longest)

    def characters(self) -> Bytes:
        """A row for each string, padded with zeros."""
        width = max(1, self.width)
        if len(self) < width:
            kept: Bytes = (np.arange(width) < self.lengths[:, None]).view(np.uint8)
        else:
            kept = np.tri(width + 1, width, -1, np.uint8).take(self.lengths, axis=0)
        kept *= np.ascontiguousarray(self.cells(width)).view(np.uint8).reshape(-1, width)
        return kept

    def padded(self) -> NDArray[np.bytes_]:
        characters = self.characters()
        return characters.view(f"S{characters.shape[1]}").ravel()

    def packed(self) -> memoryview:
        """All the strings, end to end."""
        ends = self.lengths.cumsum()
        size = int(ends[-1]) if len(ends) else 0
        width = max(1, self.width)
        data = np.empty(size + width, np.uint8)
        _windows(data, width)[np.subtract(ends, self.lengths, out=ends)] = self.cells(width)
        return data[:size].data

    def copy_to(self, data: Bytes, starts: Offsets) -> None:
        """The starts rise. What follows a string in `data` is spoilt, as far as the longest would reach."""
        width = max(1, self.width)
        _windows(data, width)[starts] = self.cells(width)

    def copy_exactly_to(self, data: Bytes, starts: Offsets) -> None:
        """Like `copy_to`, but it spoils nothing, since it takes the strings of each length by themselves."""
        for length in (np.flatnonzero(np.bincount(self.lengths)[1:]) + 1).tolist():
            chosen = np.flatnonzero(self.lengths == length)
            texts = self if len(chosen) == len(self) else self[chosen]
            _windows(data, length)[starts.take(chosen)] = texts.cells(length)


class Pool:
    """Strings kept without padding, to be looked up in any order."""

    def __init__(self, count: int, room: int) -> None:
        """`room` holds all the strings and the longest once more. Spare room is never touched."""
        self._data = np.empty(room + _ROOM_TO_JOIN, np.uint8)
        self._starts = np.zeros(count + 1, np.int32 if room < 2**31 else np.int64)
        self._count = 0

    def extend(self, texts: Texts) -> memoryview:
        """Add strings, and give them back end to end."""
        first = int(self._starts[self._count])
        ends = np.cumsum(texts.lengths)
        ends += first
        texts.copy_to(self._data, ends - texts.lengths)
        self._starts[self._count + 1 :][: len(texts)] = ends
        self._count += len(texts)
        return self._data[first : self._starts[self._count]].data

    def __getitem__(self, selection: Selection) -> Texts:
        return self.at(selection, 0)

    def at(self, selection: Selection, skipped: int) -> Texts:
        """The chosen strings without so many of their first bytes."""
        positions = selection if isinstance(selection, slice) else selection.astype(np.intp, copy=False)
        starts = np.add(_chosen(self._starts[:-1], positions), skipped, dtype=np.intp)
        return Texts(self._data, starts, _chosen(self._starts[1:], positions) - starts)


class Shelf:
    """Short strings in equal cells, which are quicker to look up than a `Pool`, and to fill in any order."""

    WIDEST = 32

    def __init__(self, count: int, longest: int) -> None:
        self._cells = np.empty(count, f"V{cell_width(longest)}")
        self._lengths = np.empty(count, np.uint8)

    def put(self, positions: slice, texts: Texts) -> None:
        cells = texts.quick_cells(max(1, texts.width))
        _windows(self._cells.view(np.uint8), cells.itemsize)[:: self._cells.itemsize][positions] = cells
        self._lengths[positions] = texts.lengths

    def __getitem__(self, selection: Selection) -> Texts:
        positions = selection if isinstance(selection, slice) else selection.astype(np.intp, copy=False)
        return Texts.in_cells(
            _chosen(self._cells, positions), _chosen(self._lengths, positions).astype(np.intp)
        )


class Only(NamedTuple):
    """A field that only the chosen records have. They are given in rising order."""

    records: Selection
    texts: Texts | bytes

    def within(self, block: slice) -> "Only":
        """The same field for a block of the records, which must be listed."""
        assert not isinstance(self.records, slice)
        own = slice(*self.records.searchsorted([block.start, block.stop]))
        texts = self.texts if isinstance(self.texts, bytes) else self.texts[own]
        return Only(self.records[own] - block.start, texts)


Field = Texts | bytes | Only
Kind = tuple[Selection, Sequence[Texts | bytes]]


class _Part(NamedTuple):
    """A field, ready to be copied. It has one length if that does not vary."""

    records: Selection
    cells: Cells | np.void
    lengths: Offsets | int


def join(fields: Sequence[Field], count: int) -> Texts:
    """String k is string k of each field in turn; a `bytes` field is the same for every k."""
    first = fields[0] if fields else b""
    if isinstance(first, Texts) and first.is_scattered and count:
        # Looking these strings up copies them anyway, so that copy takes along room for the other fields.
        parts = list(map(_part, fields[1:]))
        width = first.width + _room_for(parts)
        if first.starts.max() + width <= len(first.data):
            data = first.cells(width).view(np.uint8)
            return Texts(data, width, _fill(data, width, parts, first.lengths))
    parts = list(map(_part, fields))
    width = _room_for(parts)
    data = np.empty(count * width, np.uint8)
    return Texts(data, width, _fill(data, width, parts))


def _room_for(parts: Sequence[_Part]) -> int:
    """Cells are so wide that no window reaches into the next."""
    return max(1, sum([part.cells.itemsize for part in parts]))


def _fill(data: Bytes, width: int, parts: Sequence[_Part], held: Offsets | None = None) -> Offsets:
    """Joins the parts in cells of that width, after so many bytes that each holds. It gives the lengths."""
    count = len(data) // width
    # While all strings are equally long, a field goes in by a strided copy, which is the quickest.
    ends: Offsets | None = None if held is None else _origins(data, width) + held
    shared = 0  # What all strings have gained alike is not added to `ends`.
    for records, cells, lengths in parts:
        chosen = count if records is _ALL else _count_of(records, count)
        if not (chosen and cells.itemsize):
            continue
        records = _ALL if chosen == count else records
        windows = _windows(data[shared:], cells.itemsize)
        if ends is None:
            windows[::width][:count][records] = cells
        else:
            windows[_chosen(ends, records)] = cells
        if chosen == count and isinstance(lengths, int):
            shared += lengths
            continue
        if ends is None:
            ends = _origins(data, width)
        ends[records] += lengths
    if ends is None:
        return np.full(count, shared)
    ends -= _origins(data, width)
    return np.add(ends, shared, out=ends) if shared else ends


def _origins(data: Bytes, width: int) -> Offsets:
    return np.arange(0, len(data), width)


def concatenate(fields: Sequence[Field], count: int) -> memoryview:
    return join(fields, count).packed()


def interleave(kinds: Sequence[Kind], count: int) -> Texts:
    """`join` for records of several kinds, each given as its rising positions and its own fields."""
    if len(kinds) == 1:
        return join(kinds[0][1], count)
    parts = [(records, texts) for records, (texts,) in joined_kinds(kinds, count)]
    width = max([1, *(texts.width for _, texts in parts)])
    joined = Texts(np.empty(count * width, np.uint8), width, np.zeros(count, np.intp))
    for records, texts in parts:
        if len(texts):
            joined.put(records, texts)
    return joined


def chain(runs: Sequence[tuple[Sequence[Field], int]]) -> Texts:
    """`join` for several runs of records, one after the other. Each has its own fields and its count."""
    parts = [list(map(_part, fields)) for fields, _ in runs]
    width = max(map(_room_for, parts), default=1)
    data = np.empty(sum([count for _, count in runs]) * width, np.uint8)
    lengths, start = [np.zeros(0, np.intp)], 0
    for own, (_, count) in zip(parts, runs, strict=True):
        lengths.append(_fill(data[start : start + count * width], width, own))
        start += count * width
    return Texts(data, width, lengths[1] if len(runs) == 1 else np.concatenate(lengths))


def joined_kinds(kinds: Sequence[Kind], count: int) -> list[tuple[Selection, list[Texts]]]:
    """The same records, with one field for each kind."""
    return [(records, [_together(fields, _count_of(records, count))]) for records, fields in kinds]


def lengths_of(kinds: Sequence[Kind], count: int) -> Offsets:
    """The lengths that `interleave` would give."""
    lengths = np.empty(count, np.intp)
    for records, fields in kinds:
        parts = (len(field) if isinstance(field, bytes) else field.lengths for field in fields)
        lengths[records] = functools.reduce(operator.add, parts)
    return lengths


def pack_lines(kinds: Sequence[Kind], lengths: Offsets, breaks: Booleans) -> memoryview:
    """The records of `interleave` end to end, with a line break before each that `breaks` marks.

    It is quickest if most records are of the first kind.
    """
    starts = lengths + breaks
    starts.cumsum(out=starts)
    size = int(starts[-1])
    starts -= lengths
    (records, (first,)), *others = joined_kinds(kinds, len(lengths))
    width = max(1, first.width)
    data = np.empty(size + width, np.uint8)
    _windows(data, width)[_chosen(starts, records)] = first.cells(width)
    for records, (texts,) in others:
        texts.copy_exactly_to(data, _chosen(starts, records))
    data[starts.take(breaks.nonzero()[0]) - 1] = ord("\n")
    return data[:size].data


def blocks(count: int, size: int = BLOCK) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def cell_width(longest: int) -> int:
    """NumPy looks up cells of 8, 16 and 32 bytes several times faster than others."""
    return 8 if longest <= 8 else 16 if longest <= 16 else max(32, longest)


def _count_of(records: Selection, count: int) -> int:
    return len(range(count)[records] if isinstance(records, slice) else records)


def _together(fields: Sequence[Texts | bytes], count: int) -> Texts:
    """`join`, where the result is only read."""
    return fields[0] if len(fields) == 1 and isinstance(fields[0], Texts) else join(fields, count)


def _part(field: Field) -> _Part:
    records, texts = field if isinstance(field, Only) else (_ALL, field)
    if isinstance(texts, bytes):
        return _Part(records, np.void(texts.ljust(_quick_width(len(texts))) if texts else texts), len(texts))
    lengths = texts.lengths
    if not len(lengths):
        return _Part(records, np.void(b""), 0)
    longest = texts.width
    if lengths.item(0) == longest == lengths.item(-1) and lengths.min() == longest:
        return _Part(records, texts.quick_cells(longest) if longest else np.void(b""), longest)
    return _Part(records, texts.quick_cells(longest), lengths)


def _quick_width(longest: int) -> int:
    """NumPy copies items of up to 16 bytes several times faster if their size is a power of two."""
    return 1 << (longest - 1).bit_length() if longest <= 16 else longest


def _chosen(array: NDArray[_Item], positions: Selection) -> NDArray[_Item]:
    return array[positions] if isinstance(positions, slice) else array.take(positions)


def _windows(data: Bytes, width: int) -> Cells:
    """Item k is the `width` bytes from byte k on."""
    return np.ndarray(len(data) - width + 1, _cell_type(width), data, 0, (1,))


@functools.lru_cache(1024)
def _cell_type(width: int) -> np.dtype[np.void]:
    return np.dtype((np.void, width))
