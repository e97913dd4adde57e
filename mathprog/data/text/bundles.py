"""Machine-written data have a block for each of very many objects. Those of one group are read together.

Nothing here words an error or a warning. A block that might get one is left to be read by itself.
"""

import contextlib
import functools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mathprog.analysis.literals import Literals
from mathprog.analysis.statements import CheckedModel, Declaration, ParameterDeclaration, SetDeclaration
from mathprog.data.columns.duplicates import first_duplicate_member
from mathprog.data.columns.ranges import ranges
from mathprog.data.columns.symbol_keys import FIRST_STRING, symbols_of_keys
from mathprog.data.receivers import takes_data
from mathprog.data.records import Bundle, Locate, ParameterData, SetData
from mathprog.data.syntax.lexer import DEFAULT, KEY, NAME, PARAM, SET
from mathprog.data.syntax.scanning import LEFT_BRACKET, Places
from mathprog.data.syntax.section import ParsedData
from mathprog.data.text import blocks
from mathprog.diagnostics import MathProgError, Span
from mathprog.symbols import Booleans, Column, Integers
from mathprog.syntax.literal.table import PARAMETER
from mathprog.syntax.literal.tokens import ASSIGN

_NO_RECEIVER = -2
_TIGHT_COMMA = re.compile(r",(?<=\d,)\d")


class _Origin(NamedTuple):
    """Where the blocks of a bundle stand. It lives as long as the dataset, so it holds on to no tokens."""

    places: Places
    firsts: Integers
    """The first token of each."""
    offsets: Integers
    """For parameters, where each starts in the text."""
    locate: Locate

    def data(self, bundle: Bundle, position: int) -> ParameterData | SetData:
        start, end = bundle.starts[position : position + 2].tolist()
        columns = tuple(Column(each.between(start, end).expanded()) for each in bundle.columns)
        locate = functools.partial(self._record, start)
        if bundle.values is None:
            return SetData(
                (), np.array([0, end - start]), columns, functools.partial(self._name, position), locate
            )
        span = blocks.heading_span(
            self.places.source, self.offsets.item(position), "param", bundle.names[position]
        )
        values = Column(bundle.values.between(start, end).expanded())
        return ParameterData(columns, values, bundle.defaults.get(position), span, locate)

    def _record(self, first: int, record: int) -> Span | None:
        return self.locate(first + record)

    def _name(self, position: int, _: int) -> Span:
        return self.places.span(self.firsts.item(position) + 1)


def bundles_in(
    model: CheckedModel, section: ParsedData, others: Sequence[ParsedData]
) -> Iterator[tuple[Integers, Bundle]]:
    """Each with its statements. A name that is anywhere else in this section or the others is passed over."""
    assert model.literals is not None
    tokens, firsts = section.tokens, section.statements[:-1]
    is_parameter = (tokens.kinds[firsts] == PARAM) & (tokens.keys[firsts] == KEY["param"])
    is_set = (tokens.kinds[firsts] == SET) & (tokens.kinds.take(firsts + 2, mode="clip") != LEFT_BRACKET)
    is_named = (tokens.kinds[firsts + 1] == NAME) & (tokens.keys[firsts + 1] >= FIRST_STRING)
    statements = np.flatnonzero((is_parameter | is_set) & is_named & section.grammatical[:-1])
    strings = (tokens.keys[firsts[statements] + 1] - FIRST_STRING).astype(np.intp)
    names = tokens.strings.take(strings)
    groups = _receiving_groups(model.literals, names.tolist())
    if (groups == _NO_RECEIVER).all():
        return
    counts = np.bincount((tokens.keys[tokens.keys >= FIRST_STRING] - FIRST_STRING).astype(np.intp))
    groups[counts.take(strings) > 1] = _NO_RECEIVER
    for other in others:
        groups[list(map(set(other.tokens.strings.tolist()).__contains__, names.tolist()))] = _NO_RECEIVER
    slips = _Slips(section)
    for group in sorted(set(groups.tolist()) - {_NO_RECEIVER}):
        is_own = groups == group
        example = model.declarations[names[is_own.argmax()]]
        if isinstance(example, SetDeclaration):
            is_own &= (is_set & ~slips.in_sets(example.dimension)).take(statements) & (not example.arity)
        else:
            is_own &= (is_parameter & ~slips.in_parameters).take(statements)
        with contextlib.suppress(MathProgError):
            if is_own.any() and (
                bundle := _bundle(model, section, statements[is_own], names[is_own].tolist())
            ):
                yield statements[is_own], bundle


def _receiving_groups(literals: Literals[Declaration], names: list[str]) -> Integers:
    """For each name that takes data, the place of its group, or -1 if it is a literal parameter."""
    statements = literals.table.statements
    groups = literals.groups.group_of_rank.take(literals.rank_of_word.take(statements.words))
    assignments = np.flatnonzero(literals.table.clauses.relations == ASSIGN)
    is_receiver = statements.kinds == PARAMETER
    is_receiver[literals.clause_starts.searchsorted(assignments, "right") - 1] = False
    of_groups = np.array([*(takes_data(each.example) for each in literals.groups.groups), False])
    groups[np.where(groups < 0, ~is_receiver, ~of_groups.take(groups))] = _NO_RECEIVER
    return np.append(groups, _NO_RECEIVER).take(literals.statement_of_name.of_many(names))


def _bundle(
    model: CheckedModel, section: ParsedData, statements: Integers, names: list[str]
) -> Bundle | None:
    tokens, firsts, example = (
        section.tokens,
        section.statements.take(statements),
        model.declarations[names[0]],
    )
    first_segments = section.first_segments.take(statements)
    counts = section.first_segments.take(statements + 1) - first_segments
    segments, edges = section.segments.chosen(ranges(first_segments, counts)), np.append(0, counts.cumsum())
    values, offsets, defaults = None, firsts[:0], {}
    if isinstance(example, SetDeclaration):
        records, starts = blocks.set_records(tokens, segments, example, edges)
    else:
        assert isinstance(example, ParameterDeclaration)
        records, starts = blocks.parameter_records(tokens, segments, example, edges)
        values = blocks.parameter_values(tokens, records, example)
        offsets = np.fromiter(map(tokens.param_offsets.__getitem__, firsts.tolist()), np.int64)
        with_default = np.flatnonzero(tokens.kinds.take(firsts + 2) == DEFAULT)
        symbols = symbols_of_keys(tokens.keys[firsts.take(with_default) + 3], tokens.strings)
        defaults = dict(zip(with_default.tolist(), symbols.tolist(), strict=True))
        if defaults and (not example.arity or example.default or symbols.dtype == object):
            return None
        if not example.arity and (np.diff(starts) != 1).any():
            return None
    if records.columns and first_duplicate_member(records.columns, starts):
        return None
    origin = _Origin(tokens.places, firsts, offsets, records.locate)
    return Bundle(names, starts, tuple(records.columns), values, defaults, origin.data)


class _Slips:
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
        return self._counts(commas[commas < segments.start[owners] + segments.size[owners]]) > 0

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

    def _owners(self, tokens: Integers) -> Integers:
        return self._section.statements.searchsorted(tokens, "right") - 1

    def _counts(self, tokens: Integers) -> Integers:
        """How many of these tokens each statement has."""
        return np.diff(tokens.searchsorted(self._section.statements))
