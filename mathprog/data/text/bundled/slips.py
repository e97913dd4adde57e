"""Finds the statements of a data section that may be warned of, without a look at each."""

import functools
import re

import numpy as np

from mathprog.data.columns.symbol_keys import FIRST_STRING
from mathprog.data.syntax.section import ParsedData
from mathprog.symbols import Booleans, Integers

_TIGHT_COMMA = re.compile(r",(?<=\d,)\d")
_SPACED_BLOCK = re.compile(r"""(?:[^,;'"#/]++|,(?!\d))*+;""")
"""A block without strings or comments, in which no digit follows a comma."""


class Slips:
    """For each statement, whether it may be warned of as not what its author meant."""

    def __init__(self, section: ParsedData) -> None:
        self._section = section
        self._tokens = section.tokens

    @functools.cached_property
    def in_parameters(self) -> Booleans:
        """A comma between two values may be a decimal comma. One inside a slice is not."""
        segments, commas = self._section.segments, self._tight_commas
        owners = segments.start.searchsorted(commas, "right") - 1
        commas, owners = commas[owners >= 0], owners[owners >= 0]
        return self._without_spaced(commas[commas < segments.start[owners] + segments.size[owners]])

    @functools.cached_property
    def in_tabbing(self) -> Booleans:
        found: Booleans = self._with_odd_members | self._without_spaced(self._tight_commas)
        return found

    def in_sets(self, dimension: int) -> Booleans:
        return self._with_odd_members | self._with_pairs if dimension == 1 else self._with_odd_members

    @functools.cached_property
    def _with_odd_members(self) -> Booleans:
        """Such as 007 and 1..5."""
        tokens = self._tokens
        with_points = [place for place, string in enumerate(tokens.strings.tolist()) if ".." in string]
        keys = np.append(tokens.code_keys, np.array(with_points, np.uint64) + np.uint64(FIRST_STRING))
        odd = np.flatnonzero(np.isin(tokens.keys, keys)) if len(keys) else np.zeros(0, np.intp)
        return self._counts(odd) > 0

    @functools.cached_property
    def _with_pairs(self) -> Booleans:
        """Such as 0,5 1,5. A list that starts like 1,2,3 is no such thing."""
        commas = self._tight_commas
        is_first = np.diff(self._owners(commas), prepend=-1) > 0
        lists = commas[is_first & (np.diff(commas, append=0) == 1)]
        found: Booleans = (self._counts(commas) > 1) & (self._counts(lists) == 0)
        return found

    @functools.cached_property
    def _tight_commas(self) -> Integers:
        """The numbers that follow a number and a comma, unless no comma in the text is between digits."""
        tokens = self._tokens
        after = np.flatnonzero(tokens.commas)
        after = after[(tokens.keys[after] < FIRST_STRING) & (tokens.keys[after - 1] < FIRST_STRING)]
        is_tight = len(after) and _TIGHT_COMMA.search(
            tokens.places.source.text, tokens.places.chunk_starts[0]
        )
        return after if is_tight else after[:0]

    def _without_spaced(self, commas: Integers) -> Booleans:
        """The statements with these tokens, less the parameter blocks whose text shows that all is well."""
        found: Booleans = self._counts(commas) > 0
        statements, text = np.flatnonzero(found), self._tokens.places.source.text
        offsets = map(self._tokens.param_offsets.get, self._section.statements.take(statements).tolist())
        found[statements] = [offset is None or not _SPACED_BLOCK.match(text, offset) for offset in offsets]
        return found

    def _owners(self, tokens: Integers) -> Integers:
        return self._section.statements.searchsorted(tokens, "right") - 1

    def _counts(self, tokens: Integers) -> Integers:
        """How many of these tokens each statement has."""
        return np.diff(tokens.searchsorted(self._section.statements))
