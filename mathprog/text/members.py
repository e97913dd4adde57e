"""The names of an object's members, such as `ship[Oslo,3]`, in bulk."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Column, Integers, spell
from mathprog.text.numbers import number_texts
from mathprog.text.texts import Field, Offsets, Only, Selection, Texts, blocks, join, stack

LONGEST_NAME = 255

_MERGE_RATIO = (
    16  # Two subscripts share a table if it has this many times fewer entries than there are names.
)


class Speller:
    """Spells symbols and passes the bytes through a translation table. Objects share sets, so it remembers."""

    def __init__(self, encoding: str, translation: bytes | None = None) -> None:
        self._encoding, self._translation = encoding, translation
        self._known: dict[tuple[str, bytes], tuple[NDArray[Any], Texts]] = {}

    def text(self, text: str) -> bytes:
        try:
            encoded = text.encode(self._encoding, "surrogateescape")
        except UnicodeEncodeError:
            encoded = text.encode("utf-8", "backslashreplace")
        return encoded.translate(self._translation)

    def translated(self, texts: Texts) -> Texts:
        if self._translation is None:
            return texts
        data = np.frombuffer(texts.data.tobytes().translate(self._translation), np.uint8)
        return Texts(data, texts.starts, texts.lengths)

    def symbols(self, symbols: NDArray[Any]) -> Texts:
        # The bytes of an object array are addresses, which stay valid because the array is kept.
        key = (symbols.dtype.kind, symbols.tobytes())
        if key not in self._known:
            parts = (self._spelled(symbols[block]) for block in blocks(len(symbols)))
            self._known[key] = symbols, stack(parts)
        return self._known[key][1]

    def _spelled(self, symbols: NDArray[Any]) -> Texts:
        if symbols.dtype != object:
            return self.translated(number_texts(symbols))
        return Texts.of([self.text(spell(symbol))[:LONGEST_NAME] for symbol in symbols.tolist()])


class Subscript(NamedTuple):
    symbols: NDArray[Any]
    texts: Texts
    codes: Integers


class _Part(NamedTuple):
    """Neighbouring subscripts, with a table of all their combinations."""

    table: Texts
    subscripts: Sequence[Subscript]

    def at(self, members: Selection) -> Texts:
        codes: Offsets = self.subscripts[0].codes[members].astype(np.intp)
        for subscript in self.subscripts[1:]:
            codes *= len(subscript.texts)
            codes += subscript.codes[members]
        return self.table[codes]


class MemberNames:
    def __init__(self, name: str, columns: Sequence[Column], size: int, speller: Speller) -> None:
        self.subscripts = [_subscript(column, speller) for column in columns]
        self._head = speller.text(name + "[" * bool(columns))
        self._closing = speller.text("]")
        self._size = size
        self._parts: list[_Part] = []
        self.width = len(self._head) + sum(subscript.texts.width + 1 for subscript in self.subscripts)
        """No name is longer."""

    def fields(self, members: Selection, count: int) -> list[Field]:
        """The pieces of the chosen names, to be joined."""
        if self.subscripts and not self._parts:
            self._parts = self._merged()
        fields: list[Field] = [self._head, *(part.at(members) for part in self._parts)]
        return fields if self.width < LONGEST_NAME else [shortened(join(fields, count), LONGEST_NAME)]

    def _merged(self) -> list[_Part]:
        groups: list[list[Subscript]] = []
        entries: list[int] = []
        for subscript in self.subscripts:
            size = len(subscript.texts)
            if groups and entries[-1] * size * _MERGE_RATIO <= self._size:
                groups[-1].append(subscript)
                entries[-1] *= size
            else:
                groups.append([subscript])
                entries.append(size)
        return [
            _Part(stack(self._combinations(group, block) for block in blocks(count)), group)
            for group, count in zip(groups, entries, strict=True)
        ]

    def _combinations(self, group: list[Subscript], block: slice) -> Texts:
        codes = np.arange(block.start, block.stop)
        fields: list[Field] = []
        for subscript in reversed(group):
            codes, own = np.divmod(codes, len(subscript.texts))
            fields[:0] = subscript.texts[own], self._closing if subscript is self.subscripts[-1] else b","
        return join(fields, len(codes))


def shortened(names: Texts, length: int) -> Texts:
    """Names of `length` bytes or more cut as glpsol cuts them."""
    long = names.lengths >= length
    kept = names.cut(np.where(long, LONGEST_NAME - 3, LONGEST_NAME))
    return join([kept, Only(np.flatnonzero(long), b"...")], len(names))


def _subscript(column: Column, speller: Speller) -> Subscript:
    symbols, codes = column
    if codes is None:
        codes = np.arange(len(symbols), dtype=np.min_scalar_type(len(symbols)))
    elif len(symbols) > max(len(codes), 256):
        used, codes = np.unique(codes, return_inverse=True)
        symbols = symbols[used]
    return Subscript(symbols, speller.symbols(symbols), codes)
