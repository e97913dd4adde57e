"""Symbols (numbers and strings), one at a time and in columns, and how they are spelled."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Symbol = float | str
Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Booleans = NDArray[np.bool_]

CODE = r"\+[0-9]+|-?0[0-9]+|[0-9]+[eE][0-9]+|-?[0-9]{16,}"
"""Matches a numeral that looks like a label, and loses its spelling as a number: 00420, 12E3."""

_BARE = re.compile(r"[A-Za-z_][A-Za-z0-9_+.-]*")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


class Column(NamedTuple):
    """A column of symbols: entry k is `symbols[codes[k]]`, or `symbols[k]` where there are no codes."""

    symbols: NDArray[Any]
    """float64 if all are numbers, else objects, each a float or a str. They need not be distinct."""
    codes: Integers | None = None

    @classmethod
    def of(cls, symbols: Sequence[Symbol]) -> "Column":
        return cls(np.array(symbols, dtype=object if str in set(map(type, symbols)) else np.float64))

    @property
    def size(self) -> int:
        return len(self.symbols if self.codes is None else self.codes)

    def expanded(self) -> NDArray[Any]:
        return self.symbols if self.codes is None else self.symbols[self.codes]

    def between(self, start: int, end: int) -> "Column":
        if self.codes is None:
            return Column(self.symbols[start:end])
        return Column(self.symbols, self.codes[start:end])

    def at(self, position: int) -> Symbol:
        symbol: Symbol = self.symbols.item(position if self.codes is None else self.codes.item(position))
        return symbol


def parse_number(text: str) -> float | None:
    """The number that the whole text spells, if it does and is in range. Subnormal numbers read as 0."""
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text)
    if abs(number) > sys.float_info.max:
        return None
    return number if abs(number) >= sys.float_info.min else 0.0


def as_text(symbol: Symbol) -> str:
    return symbol if isinstance(symbol, str) else f"{symbol:.15g}"


def spell(symbol: Symbol) -> str:
    """A symbol as it stands in names, display output and messages: quoted unless it is a plain word."""
    if not isinstance(symbol, str):
        return as_text(symbol)
    return symbol if _BARE.fullmatch(symbol) else "'" + symbol.replace("'", "''") + "'"


def spell_tuple(symbols: Sequence[Symbol]) -> str:
    joined = ",".join(map(spell, symbols))
    return f"({joined})" if len(symbols) > 1 else joined


def spell_member(name: str, subscripts: Iterable[Symbol]) -> str:
    joined = ",".join(map(spell, subscripts))
    return f"{name}[{joined}]" if joined else name
