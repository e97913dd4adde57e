"""Many short byte strings in one buffer, and how to join them without a loop.

NumPy copies items of one width only. So strings move as windows as wide as the longest of them, from left
to right, and what a window carries past the end of its string is overwritten by the string that follows.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Booleans, Integers

Bytes = NDArray[np.uint8]
Offsets = NDArray[np.intp]
Selection = Integers | slice

BLOCK = 1 << 14
"""How many strings to handle at a time: enough to hide NumPy's overhead, few enough to stay in the cache."""


class Texts:
    """String k is `data[starts[k]:][:lengths[k]]`. From every start, `data` has room for the longest."""

    __slots__ = ("data", "lengths", "starts")

    def __init__(self, data: Bytes, starts: Offsets, lengths: Offsets) -> None:
        self.data, self.starts, self.lengths = data, starts, lengths

    @classmethod
    def of(cls, strings: Sequence[bytes]) -> "Texts":
        lengths = np.fromiter(map(len, strings), np.intp, len(strings))
        data = b"".join(strings) + bytes(int(lengths.max(initial=1)))
        return cls(np.frombuffer(data, np.uint8), _offsets(lengths), lengths)

    @classmethod
    def unpadded(cls, strings: NDArray[np.bytes_]) -> "Texts":
        data = np.ascontiguousarray(strings).view(np.uint8)
        return cls(data, np.arange(len(strings)) * strings.itemsize, np.strings.str_len(strings))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, selection: Selection) -> "Texts":
        if isinstance(selection, slice):
            return Texts(self.data, self.starts[selection], self.lengths[selection])
        positions = selection.astype(np.intp, copy=False)
        return Texts(self.data, self.starts.take(positions), self.lengths.take(positions))

    def repeated(self, counts: Offsets) -> "Texts":
        return Texts(self.data, self.starts.repeat(counts), self.lengths.repeat(counts))

    @property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    def after(self, skipped: int | Integers | Booleans) -> "Texts":
        """Each string without its first bytes. The buffer needs that much more room; `join` leaves it."""
        return Texts(self.data, self.starts + skipped, self.lengths - skipped)

    def cut(self, longest: int | Integers) -> "Texts":
        return Texts(self.data, self.starts, np.minimum(self.lengths, longest))

    def windows(self, width: int) -> NDArray[np.void]:
        return _windows(self.data, width)[self.starts]

    def characters(self) -> Bytes:
        """A row for each string, padded with zeros."""
        width = self.width
        if not width:
            return np.zeros((len(self), 1), np.uint8)
        masks = np.zeros(2 * width, np.uint8)
        masks[:width] = 0xFF
        characters = self.windows(width).view(np.uint8)
        characters &= _windows(masks, width)[width - self.lengths].view(np.uint8)
        return characters.reshape(-1, width)

    def padded(self) -> NDArray[np.bytes_]:
        characters = self.characters()
        return characters.view(f"S{characters.shape[1]}").ravel()

    def packed(self) -> memoryview:
        """All the strings, end to end."""
        return _pack(self.windows(self.width), self.lengths) if self.lengths.any() else memoryview(b"")


class Only(NamedTuple):
    """A field that only the chosen records have."""

    records: Selection
    texts: Texts | bytes


Field = Texts | bytes | Only


def join(fields: Sequence[Field], count: int) -> Texts:
    """String k is string k of each field in turn; a `bytes` field is the same for every k."""
    data, stride, lengths = _stage(fields, count)
    return Texts(data, np.arange(count) * stride, lengths)


def concatenate(fields: Sequence[Field], count: int) -> memoryview:
    """`join(fields, count).packed()`, with one copy less."""
    data, stride, lengths = _stage(fields, count)
    width = int(lengths.max(initial=0))
    return _pack(_windows(data, width)[::stride][:count], lengths) if width else memoryview(b"")


def interleave(kinds: Sequence[tuple[Integers, Sequence[Texts | bytes]]], count: int) -> Texts:
    """`join` for records of several kinds, each given as its positions and its own fields."""
    widths = [[_width(field) for field in fields] for _, fields in kinds]
    stride = max(1, *map(sum, widths))
    data, lengths = np.empty((count + 1) * stride, np.uint8), np.zeros(count, np.intp)
    for (records, fields), field_widths in zip(kinds, widths, strict=True):
        starts = records * stride
        ends = starts.copy()
        for field, width in zip(fields, field_widths, strict=True):
            if width:
                _windows(data, width)[ends] = _source(field, width)
                ends += width if isinstance(field, bytes) else field.lengths
        lengths[records] = ends - starts
    return Texts(data, np.arange(0, count * stride, stride), lengths)


def stack(parts: Iterable[Texts]) -> Texts:
    """The strings of all the parts, in a buffer without gaps."""
    data, part_lengths = bytearray(), [np.zeros(0, np.intp)]
    for part in parts:
        data += part.packed()
        part_lengths.append(part.lengths)
    lengths = np.concatenate(part_lengths)
    del part_lengths
    data += bytes(int(lengths.max(initial=1)))
    return Texts(np.frombuffer(data, np.uint8), _offsets(lengths), lengths)


def blocks(count: int, size: int = BLOCK) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def _stage(fields: Sequence[Field], count: int) -> tuple[Bytes, int, Offsets]:
    """Join the fields in records of one size, which are wide enough that no window reaches the next."""
    parts = [field if isinstance(field, Only) else Only(slice(None), field) for field in fields]
    widths = [_width(texts) for _, texts in parts]
    stride = max(1, sum(widths))
    data = np.empty((count + 1) * stride, np.uint8)
    starts = np.arange(0, count * stride, stride)
    ends = starts.copy()
    aligned: int | None = 0  # The length of every record, as long as they agree.
    for (records, texts), width in zip(parts, widths, strict=True):
        if not width:
            continue
        constant = isinstance(texts, bytes)
        source = _source(texts, width)
        if aligned is None:
            _windows(data, width)[ends[records]] = source
        else:
            _windows(data, width)[aligned::stride][:count][records] = source
            aligned = aligned + width if constant and _is_all(records) else None
        ends[records] += width if isinstance(texts, bytes) else texts.lengths
    ends -= starts
    return data, stride, ends


def _width(field: Texts | bytes) -> int:
    return len(field) if isinstance(field, bytes) else field.width


def _source(field: Texts | bytes, width: int) -> np.void | NDArray[np.void]:
    return np.void(field) if isinstance(field, bytes) else field.windows(width)


def _is_all(selection: Selection) -> bool:
    return isinstance(selection, slice) and selection == slice(None)


def _pack(windows: NDArray[np.void], lengths: Offsets) -> memoryview:
    offsets = _offsets(lengths)
    size = int(offsets[-1] + lengths[-1])
    data = np.empty(size + windows.itemsize, np.uint8)
    _windows(data, windows.itemsize)[offsets] = windows
    return data[:size].data


def _offsets(lengths: Offsets) -> Offsets:
    offsets = np.cumsum(lengths)
    offsets -= lengths
    return offsets


def _windows(data: Bytes, width: int) -> NDArray[np.void]:
    """Item k is the `width` bytes from byte k on."""
    return np.ndarray(len(data) - width + 1, f"V{width}", data, strides=(1,))
