"""Makes a bundle of the records of parameters, from whichever form of block."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mathprog.analysis.statements import ParameterDeclaration
from mathprog.data.columns.duplicates import first_duplicate_member
from mathprog.data.columns.symbol_keys import FIRST_STRING, Keys, column_of_keys
from mathprog.data.records import Bundle, Locate, ParameterData
from mathprog.data.syntax.lexer import DEFAULT, Tokens
from mathprog.data.text import blocks
from mathprog.diagnostics import Source, Span
from mathprog.symbols import Column, Integers


class Blocks(NamedTuple):
    """One for each of some parameters."""

    names: list[str]
    firsts: Integers
    """The first token of each."""
    defaults: Integers
    """The token of each that is the keyword `default`, if it has one."""
    starts: Integers
    """Where the records of each start, and the last one's end."""


class _Headings(NamedTuple):
    source: Source
    offsets: Integers
    names: list[str]

    def locate(self, position: int) -> Span:
        return blocks.heading_span(self.source, self.offsets.item(position), "param", self.names[position])


def parameter_bundle(
    tokens: Tokens,
    example: ParameterDeclaration,
    own: Blocks,
    columns: Sequence[Column],
    values: Keys,
    locate: Locate,
) -> Bundle | None:
    with_default = np.flatnonzero(tokens.kinds.take(own.defaults) == DEFAULT)
    keys = tokens.keys[own.defaults.take(with_default) + 1]
    if len(keys) and (not example.arity or example.default or keys.max() >= FIRST_STRING):
        return None
    if first_duplicate_member(columns, own.starts) if example.arity else (np.diff(own.starts) != 1).any():
        return None
    if example.kind == "symbolic":
        column = column_of_keys(values, tokens.strings)
    elif np.isnan((column := Column(blocks.numbers_of(values))).symbols).any():
        return None
    offsets = np.fromiter(map(tokens.param_offsets.__getitem__, own.firsts.tolist()), np.int64)
    return Bundle(
        own.names,
        own.starts,
        ParameterData(tuple(columns), column, None, None, locate),
        dict(zip(with_default.tolist(), keys.view(np.float64).tolist(), strict=True)),
        _Headings(tokens.places.source, offsets, own.names).locate,
    )
