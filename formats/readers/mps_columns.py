"""The COLUMNS section of an MPS file, which holds nearly all of it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mathprog.formats.readers.matrices import Entries, MatrixByColumns, first_equal
from mathprog.formats.readers.mps_cards import Cards, Pairs, pairs_of
from mathprog.formats.readers.name_table import NameTable
from mathprog.formats.readers.names import undeclared
from mathprog.formats.readers.unsupported import unsupported
from mathprog.formats.readers.words import Words
from mathprog.sorting import sorted_with_positions
from mathprog.symbols import Booleans, Floats, Integers
from mathprog.threads import made_ahead

_GLPSOL_ZERO = 1e-12


class Columns(NamedTuple):
    matrix: MatrixByColumns
    costs: Floats
    integer: Booleans


class _Piece(NamedTuple):
    """Some lines of the section, as far as they can be read without knowing the columns."""

    names: Words
    marked: Booleans
    """Whether each line lies between integer markers."""
    pairs: Pairs
    rows: Integers


class ColumnReader:
    """Takes the section a piece at a time. A column, and a run of integer columns, may span pieces."""

    def __init__(
        self, rows: NameTable, columns: NameTable, objective: int, kept: Booleans, as_glpsol: bool
    ) -> None:
        """The names of the columns go into `columns`. The rows that are `kept` make the matrix."""
        text = rows.words.text
        self._rows = rows
        self._columns = columns
        self._objective = objective
        self._as_glpsol = as_glpsol
        self._matrix_rows: Integers = np.where(kept, kept.cumsum() - 1, -1).astype(text.offset_type)
        self._matrix = MatrixByColumns(int(kept.sum()), text.offset_type)
        self._costs = [np.zeros(0)]
        self._integer = [np.zeros(0, np.bool_)]
        self._between_markers = False
        self._last_column = Words.none(text), np.zeros(0, np.int64)
        """The rows in which the last column has coefficients so far, by name and by number."""

    def read(self, pieces: Iterable[Cards]) -> Columns:
        with made_ahead(self._parsed(pieces)) as parsed:
            for piece in parsed:
                self._add(piece)
        return Columns(self._matrix, np.concatenate(self._costs), np.concatenate(self._integer))

    def _parsed(self, pieces: Iterable[Cards]) -> Iterator[_Piece]:
        for all_cards in pieces:
            cards, marked = self._without_markers(all_cards)
            if not len(marked):
                continue
            pairs = pairs_of(cards)
            rows = self._rows.find(pairs.names)
            if (rows < 0).any():
                position = int((rows < 0).argmax())
                if not pairs.values.present[pairs.lines == pairs.lines[position]].all():
                    _refuse_blank_in_name(cards, int(pairs.lines[position]), self._rows)
                raise undeclared(pairs.names, position, self._rows, "row", "ROWS")
            yield _Piece(cards.name, marked, pairs, rows)

    def _add(self, piece: _Piece) -> None:
        names, marked, pairs, rows = piece
        values = pairs.values.numbers()
        first_new = len(self._columns)
        heads = self._heads(names)
        hint = "all lines of a column must stand together, and two columns cannot share a name"
        self._columns.declare(names[heads], "column {} appears a second time", hint)
        if self._as_glpsol:
            tiny = (np.abs(values) < _GLPSOL_ZERO) & (values != 0)
            pairs.values.warn(tiny, "the coefficient {} is read as 0, as glpsol reads it")
            values[tiny] = 0.0

        # Within the piece, 0 is the column that the last piece left unfinished, and new ones count from 1.
        line_columns = np.zeros(len(marked), np.intp)
        line_columns[heads] = 1
        line_columns.cumsum(out=line_columns)
        integer = np.concatenate((self._integer[-1][-1:] if first_new else [False], marked[heads]))
        names.warn(marked != integer[line_columns], "a marker inside a column does not change its kind")
        columns = line_columns.take(pairs.lines)
        ordered_rows, order = sorted_with_positions(rows, int(rows.max(initial=0)) + 1)
        entries = Entries(ordered_rows, columns.take(order), values.take(order))
        self._refuse_second_coefficients(pairs.names, rows, columns, entries)
        in_objective = np.flatnonzero(rows == self._objective)
        costs = np.bincount(columns[in_objective], values[in_objective], len(heads) + 1).astype(np.float64)
        self._costs[-1][-1:] += costs[0]
        if len(heads):
            self._costs.append(costs[1:])
            self._integer.append(integer[1:])
        entries = entries._replace(rows=self._matrix_rows.take(entries.rows))
        self._matrix.extend(entries.only(entries.rows >= 0), first_new - 1)

    def _heads(self, names: Words) -> Integers:
        """The lines on which a new column starts."""
        if not len(self._columns):
            names[:1].refuse(~names[:1].present, "the name of the column is missing")
        named = np.flatnonzero(names.present)
        previous = self._columns.words[-1:]
        return named[(previous + names[named]).changes()[len(previous) :]]

    def _refuse_second_coefficients(
        self, names: Words, rows: Integers, columns: Integers, by_rows: Entries
    ) -> None:
        earlier_names, earlier_rows = self._last_column
        continued, last = columns.searchsorted([1, columns[-1]]).tolist()
        repeated = (by_rows.rows[1:] == by_rows.rows[:-1]) & (by_rows.columns[1:] == by_rows.columns[:-1])
        if repeated.any() or np.isin(rows[:continued], earlier_rows).any():
            firsts = first_equal(np.concatenate((earlier_rows, columns * len(self._rows) + rows)))
            (earlier_names + names).refuse_repeats(firsts, "this column has a second coefficient in row {}")
        if columns[-1]:
            earlier_names, earlier_rows = earlier_names[:0], earlier_rows[:0]
        self._last_column = earlier_names + names[last:], np.concatenate((earlier_rows, rows[last:]))

    def _without_markers(self, cards: Cards) -> tuple[Cards, Booleans]:
        """The lines with coefficients, and whether each lies between integer markers."""
        quoted = np.flatnonzero(cards.target.initials == ord("'"))
        markers = quoted[cards.target[quoted].among("'marker'")] if len(quoted) else quoted
        if not len(markers):
            return cards, np.full(len(cards.name), self._between_markers)
        keywords = cards.value[markers].where(cards.value[markers].present, cards.second_target[markers])
        if (sets := keywords.among("'sosorg'", "'sosend'")).any():
            raise unsupported("special ordered sets (SOS)", keywords.span(int(sets.argmax())))
        opens = keywords.among("'intorg'")
        keywords.refuse(~opens & ~keywords.among("'intend'"), "a marker needs 'INTORG' or 'INTEND' here")
        runs = np.diff(markers, prepend=0, append=len(cards.name))
        marked = np.repeat(np.append(self._between_markers, opens), runs)
        self._between_markers = bool(opens[-1])
        kept = np.delete(np.arange(len(marked)), markers)
        return Cards(*(field[kept] for field in cards)), marked[kept]


def _refuse_blank_in_name(cards: Cards, line: int, rows: NameTable) -> None:
    """SCIP and CPLEX write names as they are, so "x y cost 2" may be meant for the column "x y"."""
    if rows.find(cards.value[line : line + 1])[0] >= 0:
        hint = "a name in free MPS cannot contain blanks"
        raise cards.target.error(line, "row {} is not in the ROWS section", hint)
