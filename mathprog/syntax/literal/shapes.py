"""Sorts declarations and commands by their shape, which is all their tokens but the holes.

A hole is a number, a string, or the name of an earlier object. Statements of one shape have the same tree,
and get the same verdict from the checker if their holes name objects of the same kinds. These two differ only
in three of their holes:

    s.t. c7: sum{j in J} a[7, j] * x[j] <= 2.5 * b7;
    s.t. c8: sum{j in J} a[8, j] * x[j] <= 4 * b1;
"""

import enum
import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Booleans, Floats, Integers
from mathprog.syntax.literal import tokens as token
from mathprog.syntax.literal.table import CONSTRAINT
from mathprog.syntax.literal.tokens import Kinds, Tokens

NO_SHAPE = -1
_RARE = 64
"""Shapes are not looked for where fewer than one statement in so many would gain by it."""
_NEVER = np.iinfo(np.int64).max


class Hole(enum.IntEnum):
    NUMBER = 1
    STRING = 2
    NAME = 3


class Outline(NamedTuple):
    """The statements of a chunk of tokens."""

    firsts: Integers
    lasts: Integers
    names: Integers
    """The token that is the declared name, or -1."""
    kinds: Kinds
    """Of those that have a name."""
    is_command: Booleans
    is_literal: Booleans
    starts: Integers
    """In the text, just after the statement before it."""
    ends: Integers


class Shaped(NamedTuple):
    """Statements in order. Sets, parameters and variables that have no shape are left out."""

    shapes: Integers
    kinds: Kinds
    """Of those that have a name."""
    is_literal: Booleans
    """Whether it is a literal constraint. That has no shape, and may still be part of a series."""
    words: Integers
    """The declared name, or -1 for a command."""
    has_domain: Booleans
    starts: Integers
    """In the text, just after the statement before it."""
    keyword_starts: Integers
    ends: Integers
    hole_counts: Integers


class Holes(NamedTuple):
    kinds: Kinds
    values: Floats
    """A number, or the place of a string or a name among those of the table."""
    offsets: Integers


class Repeats(NamedTuple):
    """Some statements with their holes."""

    statements: Shaped
    holes: Holes
    hole_starts: Integers
    """Where each statement's holes start, and the last one's end."""

    @classmethod
    def of(cls, statements: Shaped, holes: Holes) -> "Repeats":
        return cls(statements, holes, np.append(0, np.cumsum(statements.hole_counts)))

    def chosen(self, mask: Booleans) -> "Repeats":
        if mask.all():
            return self
        of_holes = mask.repeat(self.statements.hole_counts)
        return Repeats.of(
            Shaped._make(column[mask] for column in self.statements),
            Holes._make(column[of_holes] for column in self.holes),
        )

    def between(self, start: int, end: int) -> "Repeats":
        own = slice(self.hole_starts[start], self.hole_starts[end])
        return Repeats.of(
            Shaped._make(column[start:end] for column in self.statements),
            Holes._make(column[own] for column in self.holes),
        )

    def names(self) -> tuple[Integers, Integers]:
        """The words in the holes that have names, and where those of each statement start and end."""
        places = np.flatnonzero(self.holes.kinds == Hole.NAME)
        return self.holes.values.take(places).astype(np.int32), places.searchsorted(self.hole_starts)

    def refined(self, signatures: Integers) -> "Repeats":
        """With one shape only for statements whose names have the same signatures, which are given by word.

        The new shapes are numbered from 0.
        """
        words, starts = self.names()
        old = self.statements.shapes
        own = np.flatnonzero(old != NO_SHAPE)
        numbers: dict[bytes, int] = defaultdict(itertools.count().__next__)
        pieces = _pieces(signatures.take(words), starts.take(own), starts.take(own + 1))
        pairs = np.fromiter(map(numbers.__getitem__, pieces), np.int64, len(own)) << 32 | old.take(own)
        shapes = old.copy()
        shapes[own] = np.unique(pairs, return_inverse=True)[1]
        return self._replace(statements=self.statements._replace(shapes=shapes))


class ShapeFinder:
    """It is shown every chunk in turn, and numbers the shapes as it meets them."""

    def __init__(self) -> None:
        self.statements: list[Shaped] = []
        self.holes = [Holes(np.zeros(0, np.uint8), np.zeros(0), np.zeros(0, np.intp))]
        self._shapes: dict[bytes, int] = defaultdict(itertools.count().__next__)
        self._declared_at = np.zeros(0, np.int64)

    def add(self, tokens: Tokens, outline: Outline, word_count: int) -> None:
        named = outline.names >= 0
        has_alias = tokens.kinds.take(outline.names + 1) == token.STRING
        has_domain = tokens.kinds.take(outline.names + 1 + has_alias) == token.LEFT_BRACE
        words = np.where(named, tokens.values.take(outline.names), -1).astype(np.int32)
        if word_count > len(self._declared_at):
            self._declared_at = np.append(self._declared_at, np.full(word_count, _NEVER))
        is_acting = ~named | (outline.kinds >= CONSTRAINT)
        # A set or a parameter may be defined in terms of itself.
        self._declared_at[words[named]] = np.where(
            is_acting, outline.ends, tokens.offsets.take(outline.names)
        )[named]

        has_shape = ((named & (outline.kinds <= CONSTRAINT)) | outline.is_command) & ~outline.is_literal
        if _RARE * np.count_nonzero(has_shape) < np.count_nonzero(is_acting):
            has_shape[:] = False
        has_shape[outline.lasts.searchsorted(np.flatnonzero(tokens.kinds == token.MALFORMED))] = False
        shapes, counts = np.full(len(words), NO_SHAPE, np.int32), np.zeros(len(words), np.int32)
        kept = np.flatnonzero(is_acting | has_shape)
        if has_shape.any():
            heads = np.append(outline.names[named], outline.names[named & has_alias] + 1)
            shapes[has_shape], counts[has_shape] = self._sort(tokens, outline, has_shape, heads)
        else:
            kept = kept[:1]  # One statement without a shape is enough to part those around the chunk.
        is_literal = (outline.kinds == CONSTRAINT) & outline.is_literal & has_shape.any()
        places = outline.starts, tokens.offsets.take(outline.firsts), outline.ends
        columns = shapes, outline.kinds, is_literal, words, has_domain, *places, counts
        self.statements.append(Shaped._make(column.take(kept) for column in columns))

    def _sort(
        self, tokens: Tokens, outline: Outline, chosen: Booleans, heads: Integers
    ) -> tuple[Integers, Integers]:
        """Each chosen statement's shape and its number of holes. `heads` are the names and aliases."""
        holes = self._hole_kinds(tokens)
        holes[heads] = 0
        holes *= np.repeat(chosen, outline.lasts + 1 - outline.firsts)
        places = np.flatnonzero(holes)
        self.holes.append(Holes(holes.take(places), tokens.values.take(places), tokens.offsets.take(places)))

        # Each token becomes one number, which is negative for a hole.
        codes = np.minimum(tokens.values, 2.0**40) * token.KIND_COUNT + tokens.kinds
        codes[places] = -holes.take(places).view(np.int8)
        codes[heads] = tokens.kinds.take(heads)
        firsts, stops = outline.firsts[chosen], outline.lasts[chosen] + 1
        shapes = map(self._shapes.__getitem__, _pieces(codes, firsts, stops))
        return np.fromiter(shapes, np.int32), places.searchsorted(stops) - places.searchsorted(firsts)

    def _hole_kinds(self, tokens: Tokens) -> Kinds:
        kinds, before = tokens.kinds, np.roll(tokens.kinds, 1)
        holes = np.zeros(len(kinds), np.uint8)
        # A set's dimension and the name of printf's file belong to the shape.
        holes[(kinds == token.NUMBER) & (before != token.DIMEN)] = Hole.NUMBER
        holes[(kinds == token.STRING) & (before != token.GREATER)] = Hole.STRING
        names = np.flatnonzero(kinds == token.NAME)
        declared_at = self._declared_at.take(tokens.values.take(names).astype(np.intp))
        holes[names[declared_at <= tokens.offsets.take(names)]] = Hole.NAME
        return holes


def _pieces(codes: NDArray[Any], starts: Integers, stops: Integers) -> Iterator[bytes]:
    """Stretches of an array, in a form that a dict can tell apart."""
    slices = map(slice, (starts * codes.itemsize).tolist(), (stops * codes.itemsize).tolist())
    return map(codes.tobytes().__getitem__, slices)
