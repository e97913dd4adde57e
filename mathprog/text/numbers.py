"""Arrays of numbers as C's printf spells them."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Floats
from mathprog.text.decimals import MOST_DIGITS, decimal_texts
from mathprog.text.texts import Offsets, Only, Texts, blocks, join

_FEW = 200  # Python formats this many numbers in the time that the bulk method needs to start.
_SLOT_BITS = 16
_STORE_BYTES = 1 << 21


def format_numbers(values: Floats, pattern: str = "%.15g") -> NDArray[np.bytes_]:
    """Each value under one printf conversion (e, f or g, in either case, with flags, width and precision)."""
    values = np.asarray(values, dtype=np.float64)
    if len(values) <= _FEW:
        return np.array(_one_by_one(values, pattern), dtype=np.bytes_)
    cache = NumberCache(lambda distinct: number_texts(distinct, pattern))
    return np.concatenate([cache.texts(values[block]).padded() for block in blocks(len(values))])


def number_texts(values: Floats, pattern: str = "%.15g") -> Texts:
    """As `format_numbers`, for one block of values that seldom repeat."""
    sizes = pattern[1:-1].lstrip("-+ #0")
    flags, conversion = pattern[1 : -1 - len(sizes)], pattern[-1]
    width, point, decimals = sizes.partition(".")
    precision = int(decimals or 0) if point else 6
    if len(values) <= _FEW or "#" in flags or precision + (conversion in "eE") > MOST_DIGITS:
        return Texts.of(_one_by_one(values, pattern))

    plus = b"+" if "+" in flags else b" " if " " in flags else b""
    texts, settled = decimal_texts(values, conversion, precision, plus)
    if width:
        texts = _widened(texts, int(width), flags)
    if settled.all():
        return texts
    rest = np.flatnonzero(~settled)
    texts.lengths[rest] = 0
    return join([texts, Only(rest, Texts.of(_one_by_one(values[rest], pattern)))], len(values))


def spaces(counts: Offsets, character: bytes = b" ") -> Texts:
    """So many blanks each, or none where the count is negative."""
    lengths = np.maximum(counts, 0)
    data = np.full(int(lengths.max(initial=1)), ord(character), np.uint8)
    return Texts(data, np.zeros_like(lengths), lengths)


def _widened(texts: Texts, width: int, flags: str) -> Texts:
    missing = width - texts.lengths
    if "-" in flags:
        return join([texts, spaces(missing)], len(texts))
    if "0" not in flags:
        return join([spaces(missing), texts], len(texts))
    signs = (texts.data[texts.starts] < ord("0")).astype(np.intp)
    return join([texts.cut(signs), spaces(missing, b"0"), texts.after(signs)], len(texts))


def _one_by_one(values: Floats, pattern: str) -> list[bytes]:
    encoded = pattern.encode()
    texts = [encoded % value for value in values.tolist()]
    if not math.isfinite(np.abs(values).max(initial=0)):
        # Unlike Python, C never fills "inf" or "nan" with zeros.
        sizes = encoded[1:].lstrip(b"-+ #0")
        blank_filled = encoded[: -len(sizes)].replace(b"0", b"") + sizes
        for position in np.flatnonzero(~np.isfinite(values)):
            texts[position] = blank_filled % values[position]
    return texts


class NumberCache:
    """Spells block after block of numbers, and keeps the texts: real data repeat a few values endlessly."""

    def __init__(self, spell: Callable[[Floats], Texts]) -> None:
        self._spell = spell
        # A hash table that forgets a number when another needs its slot.
        self._keys = np.zeros(1 << _SLOT_BITS, np.uint64)
        self._starts = np.zeros(1 << _SLOT_BITS, np.intp)
        self._lengths = np.zeros(1 << _SLOT_BITS, np.intp)
        self._keys[0] = 1  # The key 0 belongs in this slot, so it cannot mark it as free.
        self._store = np.empty(_STORE_BYTES, np.uint8)
        self._used = self._longest = 0

    def texts(self, values: Floats) -> Texts:
        keys = values.view(np.uint64)  # Bits, not values: 0 and -0 are spelled differently.
        mixed = (keys ^ (keys >> 32)) * np.uint64(0x9E3779B97F4A7C15)
        slots = (mixed >> (64 - _SLOT_BITS)).view(np.intp)
        found = Texts(self._store, self._starts.take(slots), self._lengths.take(slots))
        missed = np.flatnonzero(self._keys.take(slots) != keys)
        if not len(missed):
            return found

        keys, slots = keys[missed], slots[missed]
        distinct, codes = self._claim(keys, slots)
        spelled = self._spell(keys[distinct].view(np.float64))
        packed = spelled.packed()
        self._longest = max(self._longest, spelled.width)
        if self._used + len(packed) + 2 * self._longest > len(self._store):
            self._start_afresh()
            found.lengths[missed] = 0
            return join([found, Only(missed, spelled[codes])], len(values))
        starts = self._used + np.cumsum(spelled.lengths) - spelled.lengths
        self._store[self._used : self._used + len(packed)] = packed
        self._used += len(packed)
        found.starts[missed], found.lengths[missed] = starts[codes], spelled.lengths[codes]
        self._keys[slots] = keys
        self._starts[slots], self._lengths[slots] = found.starts[missed], found.lengths[missed]
        return found

    def _claim(self, keys: NDArray[np.uint64], slots: Offsets) -> tuple[Offsets, Offsets]:
        """Which keys to spell, and for each key which of those it equals. Only a clash of slots repeats one."""
        own = np.arange(len(keys))
        self._starts[slots] = own
        first = self._starts[slots]
        first = np.where(keys[first] == keys, first, own)
        chosen = first == own
        return np.flatnonzero(chosen), (np.cumsum(chosen) - 1)[first]

    def _start_afresh(self) -> None:
        # Texts that were handed out keep the old store.
        self._store, self._used = np.empty(_STORE_BYTES, np.uint8), 0
        self._keys[:] = 0
        self._keys[0] = 1
