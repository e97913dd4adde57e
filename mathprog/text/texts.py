"""Many short byte strings in one buffer, and how to join them without a loop.

NumPy copies items of one width only. So strings move as windows at least as wide as the longest of them, from
left to right, and what a window carries past the end of its string is overwritten by the string that follows.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Booleans, Integers

Bytes = NDArray[np.uint8]
Cells = NDArray[np.void]
Offsets = NDArray[np.intp]
Selection = Integers | slice
_Item = TypeVar("_Item", bound=np.generic)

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
        return Texts(self.data, self.starts.repeat(counts), self.lengths.repeat(counts))

    def cut(self, longest: int | Integers) -> "Texts":
        return Texts(self.data, self._starts, np.minimum(self.lengths, longest))

    @property
    def starts(self) -> Offsets:
        return np.arange(0, len(self.data), self._starts) if isinstance(self._starts, int) else self._starts

    @property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    def cells(self, width: int | None = None) -> Cells:
        """An item for each string, which begins with it; the rest may hold anything."""
        if not len(self):
            return np.zeros(0, f"V{width or 1}")
        if isinstance(self._starts, int):
            return _windows(self.data, width or self._starts)[:: self._starts]
        return _windows(self.data, width or max(1, self.width))[self._starts]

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

    def packed(self, breaks: Booleans | None = None) -> memoryview:
        """All the strings, end to end, with a line break before each that `breaks` marks."""
        if not len(self):
            return memoryview(b"")
        cells = self.cells(max(1, self.width))
        offsets = np.cumsum(self.lengths if breaks is None else self.lengths + breaks)
        size = int(offsets[-1])
        offsets -= self.lengths
        data = np.empty(size + cells.itemsize, np.uint8)
        _windows(data, cells.itemsize)[offsets] = cells
        if breaks is not None:
            data[offsets[breaks] - 1] = ord("\n")
        return data[:size].data


class Pool:
    """Strings kept without padding, to be looked up in any order."""

    def __init__(self, parts: Iterable[Texts], count: int) -> None:
        data, done, longest = bytearray(), 0, 1
        self._offsets = np.zeros(count + 1, np.intp)
        for part in parts:
            self._offsets[done + 1 : done + 1 + len(part)] = np.cumsum(part.lengths) + len(data)
            data += part.packed()
            done, longest = done + len(part), max(longest, part.width)
        data += bytes(longest)
        self._data = np.frombuffer(data, np.uint8)

    def __getitem__(self, selection: Selection) -> Texts:
        positions = selection if isinstance(selection, slice) else selection.astype(np.intp, copy=False)
        starts = _chosen(self._offsets[:-1], positions)
        return Texts(self._data, starts, _chosen(self._offsets[1:], positions) - starts)


class Only(NamedTuple):
    """A field that only the chosen records have."""

    records: Selection
    texts: Texts | bytes


Field = Texts | bytes | Only
Kind = tuple[Selection, Sequence[Texts | bytes]]


def join(fields: Sequence[Field], count: int) -> Texts:
    """String k is string k of each field in turn; a `bytes` field is the same for every k."""
    parts = [
        (field.records, *_parts(field.texts)) if isinstance(field, Only) else (slice(None), *_parts(field))
        for field in fields
    ]
    # Cells are so wide that no window reaches into the next.
    width = max(1, sum(cells.itemsize for _, cells, _ in parts))
    data = np.empty(count * width, np.uint8)
    starts = np.arange(0, count * width, width)
    ends, aligned = starts.copy(), True
    for records, cells, lengths in parts:
        if count and cells.itemsize:
            windows = _windows(data, cells.itemsize)
            if aligned:
                windows[::width][:count][records] = cells
            else:
                windows[ends[records]] = cells
            ends[records] += lengths
            aligned = False
    ends -= starts
    return Texts(data, width, ends)


def concatenate(fields: Sequence[Field], count: int) -> memoryview:
    return join(fields, count).packed()


def interleave(kinds: Sequence[Kind], count: int) -> Texts:
    """`join` for records of several kinds, each given as its positions and its own fields."""
    parts = [[_parts(field) for field in fields] for _, fields in kinds]
    width = max([1, *(sum(cells.itemsize for cells, _ in fields) for fields in parts)])
    data, lengths = np.empty(count * width, np.uint8), np.zeros(count, np.intp)
    for (records, _), fields in zip(kinds, parts, strict=True):
        if isinstance(records, slice):
            starts = np.arange(records.start * width, records.stop * width, width)
        else:
            starts = records * width
        ends = starts.copy()
        for cells, field_lengths in fields:
            if count and cells.itemsize:
                _windows(data, cells.itemsize)[ends] = cells
                ends += field_lengths
        ends -= starts
        lengths[records] = ends
    return Texts(data, width, lengths)


def blocks(count: int, size: int = BLOCK) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def cell_width(longest: int) -> int:
    """NumPy looks up cells of 8, 16 and 32 bytes several times faster than others."""
    return 8 if longest <= 8 else 16 if longest <= 16 else max(32, longest)


def _parts(field: Texts | bytes) -> tuple[Cells | np.void, Offsets | int]:
    if isinstance(field, bytes):
        return np.void(field), len(field)
    return field.cells(max(1, field.width)), field.lengths


def _chosen(array: NDArray[_Item], positions: Selection) -> NDArray[_Item]:
    return array[positions] if isinstance(positions, slice) else array.take(positions)


def _windows(data: Bytes, width: int) -> Cells:
    """Item k is the `width` bytes from byte k on."""
    return np.ndarray(len(data) - width + 1, f"V{width}", data, strides=(1,))
