"""The names of an object's members, such as `ship[Oslo,3]`, in bulk."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Column, Integers, spell
from mathprog.text.numbers import format_numbers
from mathprog.text.texts import Only, Selection, Texts, cell_width, join

LONGEST_NAME = 255

_MERGE_RATIO = 8  # Subscripts share a table if that has so many times fewer entries than there are names.
_SMALL_TABLE = 1 << 10  # One of this size always pays, since other objects are likely to use it too.
_LARGEST_TABLE = 1 << 12


class Speller:
    """Spells symbols, through a translation table if given. Objects share sets, so it remembers them."""

    def __init__(self, encoding: str, translation: bytes | None = None) -> None:
        self._encoding, self._translation = encoding, translation
        self._known: dict[tuple[str, bytes], tuple[NDArray[Any], NDArray[np.bytes_]]] = {}
        self._tables: dict[tuple[tuple[int, ...], bytes], Texts] = {}

    def text(self, text: str) -> bytes:
        try:
            encoded = text.encode(self._encoding, "surrogateescape")
        except UnicodeEncodeError:
            encoded = text.encode("utf-8", "backslashreplace")
        return encoded.translate(self._translation)

    def translated(self, texts: NDArray[np.bytes_]) -> NDArray[np.bytes_]:
        if self._translation is None:
            return texts
        keeping_padding = b"\0" + self._translation[1:]
        return np.frombuffer(texts.tobytes().translate(keeping_padding), texts.dtype)

    def symbols(self, symbols: NDArray[Any]) -> NDArray[np.bytes_]:
        # The bytes of an object array are addresses, which stay valid because the array is kept.
        key = (symbols.dtype.kind, symbols.tobytes())
        if key not in self._known:
            self._known[key] = symbols, self._spelled(symbols)
        return self._known[key][1]

    def combinations(self, spelled: Sequence[NDArray[np.bytes_]], after: bytes) -> Texts:
        """Each way to take one text from each of these results of `symbols`, with commas between."""
        key = tuple(map(id, spelled)), after
        if key not in self._tables:
            table = np.strings.add(spelled[-1], after)
            for texts in reversed(spelled[:-1]):
                table = np.strings.add(np.strings.add(texts, b",")[:, None], table).ravel()
            self._tables[key] = Texts.unpadded(table.astype(f"S{cell_width(table.itemsize)}"))
        return self._tables[key]

    def _spelled(self, symbols: NDArray[Any]) -> NDArray[np.bytes_]:
        if symbols.dtype != object:
            return self.translated(format_numbers(symbols))
        listed = symbols.tolist()
        if set(map(type, listed)) == {str} and _are_words(listed):
            return self.translated(np.array(listed, np.bytes_))
        return np.array([self.text(spell(symbol))[:LONGEST_NAME] for symbol in listed], np.bytes_)


class Subscript(NamedTuple):
    symbols: NDArray[Any]
    texts: NDArray[np.bytes_]
    codes: Integers


class MemberNames:
    def __init__(self, name: str, columns: Sequence[Column], size: int, speller: Speller) -> None:
        self.subscripts = [_subscript(column, speller) for column in columns]
        self._name, self._brackets = speller.text(name), speller.text("[]")
        self._groups = _grouped(self.subscripts, min(size // _MERGE_RATIO, _LARGEST_TABLE))
        self._largest_table = max(size // _MERGE_RATIO, _LARGEST_TABLE)
        self._speller = speller
        self.width = len(self._name) + 1 + sum(subscript.texts.itemsize + 1 for subscript in self.subscripts)
        """No name is longer."""

    def fields(self, members: Selection, count: int, before: bytes, after: bytes) -> list[Texts | bytes]:
        """The pieces of the chosen names, each between two fixed texts, to be joined."""
        if self.width < LONGEST_NAME:
            return self._pieces(members, before, after)
        return [before, shortened(join(self._pieces(members, b"", b""), count), LONGEST_NAME), after]

    def _pieces(self, members: Selection, before: bytes, after: bytes) -> list[Texts | bytes]:
        if not self._groups:
            return [before + self._name + after]
        pieces: list[Texts | bytes] = [before + self._name + self._brackets[:1]]
        for group in self._groups:
            closing = self._brackets[1:] + after if group is self._groups[-1] else b","
            first, *others = [each for each in group if len(each.texts) > 1] or group[:1]
            if len(first.texts) > self._largest_table:
                pieces += Texts.unpadded(first.texts.take(first.codes[members])), closing
                continue
            codes: Integers = first.codes[members]
            for subscript in others:
                codes = np.multiply(codes, len(subscript.texts), dtype=np.int16)
                codes += subscript.codes[members]
            pieces.append(self._speller.combinations([each.texts for each in group], closing)[codes])
        return pieces


def shortened(names: Texts, length: int) -> Texts:
    """Names of `length` bytes or more cut as glpsol cuts them."""
    long = names.lengths >= length
    kept = names.cut(np.where(long, LONGEST_NAME - 3, LONGEST_NAME))
    return join([kept, Only(np.flatnonzero(long), b"...")], len(names))


def _are_words(strings: list[str]) -> bool:
    """A quick test for the commonest symbols, which need neither quotes, nor encoding, nor cutting."""
    plain = all(map(str.isidentifier, strings)) and all(map(str.isascii, strings))
    return plain and max(map(len, strings)) <= LONGEST_NAME


def _subscript(column: Column, speller: Speller) -> Subscript:
    symbols, codes = column
    if codes is None:
        codes = np.arange(len(symbols), dtype=np.min_scalar_type(len(symbols)))
    elif len(symbols) > max(len(codes), 256):
        used, codes = np.unique(codes, return_inverse=True)
        symbols = symbols[used]
    return Subscript(symbols, speller.symbols(symbols), codes)


def _grouped(subscripts: list[Subscript], most: int) -> list[list[Subscript]]:
    """Runs of neighbours with no more than `most` combinations: the fewer pieces, the faster they join."""
    groups: list[list[Subscript]] = []
    combinations = 0
    for subscript in subscripts:
        combinations *= len(subscript.texts)
        if 0 < combinations <= max(most, _SMALL_TABLE):
            groups[-1].append(subscript)
        else:
            groups.append([subscript])
            combinations = len(subscript.texts)
    return groups
