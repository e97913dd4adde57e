"""Fixed and free MPS. Every line begins with the line break, which saves a field."""

import functools
import math

import numpy as np

from mathprog.formats.writers.bounds import DOUBLE, FREE, LOWER, UPPER
from mathprog.formats.writers.job import Job, Run
from mathprog.formats.writers.numerals import FIELD_WIDTH
from mathprog.formats.writers.output import Chunks, Deferred, deferred
from mathprog.formats.writers.ranges import ranges_of
from mathprog.formats.writers.transpose import bands
from mathprog.symbols import Booleans, Floats, Integers
from mathprog.text.decimals import integer_texts
from mathprog.text.numbers import NumberCache, spaces
from mathprog.text.texts import Field, Offsets, Only, Selection, Texts, blocks, concatenate, join

_BLOCKS_IN_A_RUN = 3  # A run's numbers are spelled together, since any that are new have a high fixed cost.
_NAME_WIDTH = 8
_SENSES = np.frombuffer(b"NGLEE", np.uint8)  # By the kind of bounds.
_SENSE_WIDTH = len(b"\n N")
_BOUNDS = b"FR", b"LO", b"MI", b"FX", b"UP", b"PL"
_FR, _LO, _MI, _FX, _UP, _PL = range(len(_BOUNDS))
_LOWER_ENDS = np.array([_FR, _LO, _MI, _LO, _FX])  # By the kind of bounds.


def write(job: Job) -> Chunks:
    writer = _Writer(job)
    yield writer.heading()
    yield from writer.rows()
    yield from writer.columns()
    yield from writer.right_hand_sides()
    yield from writer.ranges()
    yield from writer.bounds()
    yield b"\nENDATA\n"


class _Writer:
    def __init__(self, job: Job) -> None:
        self._job, self._problem = job, job.problem
        self._fixed = job.format == "mps"
        self._gap = b"  " if self._fixed else b" "
        self._line = b"\n    " if self._fixed else b"\n "
        self._numbers = NumberCache(functools.partial(_number_fields, job)).texts
        self._ranges = ranges = ranges_of(job)
        self._mixed, self._markers = bool(job.problem.integer.any()), 0

        # A range hangs from its upper bound where the width would drown that in the lower one.
        self._kinds = job.row_kinds.copy()
        if job.standard:
            rows = ranges.rows[ranges.blurred]
            self._kinds[rows[np.abs(job.problem.row_lower[rows]) > np.abs(job.problem.row_upper[rows])]] = (
                UPPER
            )

        # glpsol adds a row for the objective only if there is no free row, whichever that may be.
        free = self._kinds == FREE
        self._objective = job.names.objective
        self._added = self._objective == len(free) and (job.standard or not free.any())
        self._moved = self._added or (job.standard and bool(free[: self._objective].any()))

        # Each name follows a place for its row's sense, so that in free MPS the pool is the ROWS section.
        padding = _NAME_WIDTH if self._fixed else 0
        self._row_names = job.names.rows.empty_pool(_SENSE_WIDTH + len(self._gap) + padding)

    def heading(self) -> bytes:
        problem, title = self._problem, self._job.names.problem
        integers = np.count_nonzero(problem.integer)
        binaries = np.count_nonzero(
            problem.integer & (problem.column_lower == 0) & (problem.column_upper == 1)
        )
        kinds = b" (%d integer, %d binary)" % (integers, binaries) if integers else b""
        lines = [
            b"* Problem:" + (b"    " + title if title else b""),
            b"* Class:      " + (b"MIP" if integers else b"LP"),
            b"* Rows:       %d" % problem.row_count,
            b"* Columns:    %d%s" % (problem.column_count, kinds),
            b"* Non-zeros:  %d" % len(problem.matrix.values),
            b"* Format:     %s MPS" % (b"Fixed" if self._fixed else b"Free"),
            b"*",
        ]
        lines.append(self._name_line())
        if problem.maximize and self._job.standard:
            lines += b"OBJSENSE", b"    MAX"
        return b"\n".join(lines)

    def _name_line(self) -> bytes:
        name = self._job.names.problem.replace(b" ", b"_")[: _NAME_WIDTH if self._fixed else None]
        if self._job.standard:
            # Half a character, left by a cut, would make the whole file invalid UTF-8.
            name = name[:100].decode("utf-8", "ignore").encode().replace(b"$", b"_")
            if not self._fixed:
                # Without the last word, CBC reads short lines as fixed MPS.
                return b"NAME %s FREE" % (name or b"Unknown")
        return ((b"NAME          " if self._fixed else b"NAME ") + name).rstrip(b" ")

    def rows(self) -> Chunks:
        names, count = self._job.names.rows, self._problem.row_count
        before = b"\n N" + self._gap
        yield b"\nROWS"
        if self._moved:
            yield before + names.one(self._objective)
        for block in self._job.blocks(count):
            lines = names.at(block, before)
            lines.data[lines.starts + _SENSE_WIDTH - 1] = _SENSES.take(self._kinds[block])
            text = self._row_names.extend(self._padded(lines, before))
            if self._moved and block.start <= self._objective < block.stop:
                yield lines[np.flatnonzero(np.arange(block.start, block.stop) != self._objective)].packed()
            else:
                yield lines.packed() if self._fixed else text
        if len(names) > count:
            self._row_names.extend(self._padded(names.at(slice(count, len(names)), before), before))

    def columns(self) -> Chunks:
        problem, size = self._problem, _BLOCKS_IN_A_RUN * self._job.block_size
        yield b"\nCOLUMNS"
        for band in bands(problem.matrix, problem.column_count, problem.costs if self._added else None):
            for run in self._job.runs(band.starts, band.first_column, size=size):
                yield from self._column_lines(run, band.rows[run.entries], band.values[run.entries])
        if problem.integer[-1:].any():
            yield self._marker_lines(np.zeros(1, np.bool_)).packed()

    def right_hand_sides(self) -> Chunks:
        problem, kinds = self._problem, self._kinds
        sides = np.where(kinds == UPPER, problem.row_upper, problem.row_lower)
        rows = np.flatnonzero((kinds != FREE) & (sides != 0))
        sides = sides[rows]
        if problem.constant and (self._added or self._job.standard):
            side = -problem.constant if self._job.standard else problem.constant
            rows, sides = np.insert(rows, 0, self._objective), np.insert(sides, 0, side)
        yield b"\nRHS"
        yield from self._vector(b"RHS1", rows, sides)

    def ranges(self) -> Chunks:
        if len(self._ranges.rows):
            yield b"\nRANGES"
            yield from self._vector(b"RNG1", self._ranges.rows, self._ranges.widths)

    def bounds(self) -> Chunks:
        problem, kinds = self._problem, self._job.column_kinds
        stated = problem.integer | (kinds != LOWER) | (problem.column_lower != 0)
        if stated.any():
            yield b"\nBOUNDS"
        for block in self._job.blocks(len(stated)):
            if len(columns := np.flatnonzero(stated[block])):
                yield self._bound_lines(columns + block.start)

    def _column_lines(self, run: Run, rows: Integers, values: Floats) -> Chunks:
        counts, notes = run.counts, list[Only]()
        if len(empty := np.flatnonzero(counts == 0)):
            # A column exists only through an entry, so it gets a zero.
            places = np.cumsum(counts)[empty]
            row = self._objective if self._job.standard else 0
            rows, values, counts = (
                np.insert(rows, places, row),
                np.insert(values, places, 0),
                np.maximum(counts, 1),
            )
            if not self._job.standard:
                comment = b"   $ empty column" if self._fixed else b" $ empty column"
                notes = [Only(places + np.arange(len(places)), comment)]

        # Markers are numbered and rounded numbers are noted in turn, so these two cannot be deferred.
        firsts = np.cumsum(counts) - counts
        markers = self._markers_before(run.lines, firsts) if run.opens and self._mixed else []
        numbers = self._numbers(values)

        # Two entries share a line, as long as they belong to one column.
        owners = np.arange(len(counts)).repeat(lines := (counts + 1) >> 1)
        leading = (firsts - 2 * (np.cumsum(lines) - lines)).take(owners)
        leading += np.arange(0, 2 * len(leading), 2)
        owners += run.lines.start

        def openings(block: slice) -> list[Field]:
            """What stands before each of these entries."""
            own = slice(*leading.searchsorted([block.start, block.stop]))
            heads = Only(leading[own] - block.start, self._line_heads(owners[own]))
            return [*(each.within(block) for each in markers), heads, *self._blanks(heads, block, len(rows))]

        def text(block: slice) -> memoryview:
            # Each entry is followed by the opening of the next, since a join is quickest with the rows first.
            names = self._row_names.at(rows[block], _SENSE_WIDTH)
            following = openings(slice(block.start + 1, block.stop + 1))
            return concatenate(
                [names, numbers[block], *(each.within(block) for each in notes), *following], len(names)
            )

        yield concatenate(openings(slice(0, 1)), 1)
        count = math.ceil(len(rows) / self._job.block_size)
        for block in blocks(len(rows), math.ceil(len(rows) / count)):
            yield functools.partial(text, block)

    def _line_heads(self, columns: Offsets) -> Texts | bytes:
        """The columns follow one another without a gap, and each stands once for each of its lines."""
        if not len(columns):
            return b""
        names = self._column_names(slice(columns.item(0), columns.item(-1) + 1), self._line)
        return names if len(names) == len(columns) else names[columns - columns.item(0)]

    def _markers_before(self, columns: slice, firsts: Offsets) -> list[Only]:
        integer = self._problem.integer
        before = columns.start > 0 and integer[columns.start - 1]
        turns = np.flatnonzero(np.diff(integer[columns], prepend=before))
        return [Only(firsts[turns], self._marker_lines(integer[columns][turns]))] if len(turns) else []

    def _marker_lines(self, opening: Booleans) -> Texts:
        ordinals = integer_texts(np.arange(len(opening)) + self._markers + 1, 7)
        self._markers += len(opening)
        middle = self._gap + b"'MARKER'" + b" " * (17 if self._fixed else 1)
        words = Texts.of([middle + b"'INTEND'", middle + b"'INTORG'"])
        return join([self._line + b"M", ordinals, words[opening.view(np.int8)]], len(opening))

    def _vector(self, name: bytes, rows: Integers, values: Floats) -> Chunks:
        leading = Only(slice(0, None, 2), self._line + self._constant_field(name))
        for block in blocks(len(rows)):
            names, numbers = self._row_names.at(rows[block], _SENSE_WIDTH), self._numbers(values[block])
            yield deferred([leading, *self._blanks(leading, block, len(rows)), names, numbers], len(names))

    def _blanks(self, leading: Only, block: slice, entries: int) -> list[Field]:
        """In fixed MPS a blank precedes an entry that shares its line. The block may reach too far."""
        if not self._fixed:
            return []
        counts = (np.arange(block.start, block.stop) < entries).astype(np.intp)
        counts[leading.records] = 0
        return [spaces(counts)]

    def _bound_lines(self, columns: Integers) -> Deferred:
        """Up to two lines for each column, about its lower and its upper end."""
        problem, kinds = self._problem, self._job.column_kinds[columns]
        lower, upper = problem.column_lower[columns], problem.column_upper[columns]
        # Without its lower bound of 0, CBC would free a column whose upper bound is negative.
        implied = (lower == 0) & ((kinds == LOWER) | (kinds == DOUBLE)) & ~((upper < 0) & self._job.standard)
        capped = (kinds == UPPER) | (kinds == DOUBLE)
        lower_lines = np.flatnonzero(~implied)
        upper_lines = np.flatnonzero(capped | ((kinds == LOWER) & problem.integer[columns]))
        with_lower = np.flatnonzero(~implied & (kinds != FREE) & (kinds != UPPER))
        with_upper = np.flatnonzero(capped)

        heads = Texts.of([b"\n " + word + b" " + self._constant_field(b"BND1") for word in _BOUNDS])
        names = self._column_names(columns, self._gap)
        fields = [
            Only(lower_lines, heads[_LOWER_ENDS.take(kinds[lower_lines])]),
            Only(lower_lines, names[lower_lines]),
            Only(with_lower, self._numbers(lower[with_lower])),
            Only(upper_lines, heads[np.where(capped[upper_lines], _UP, _PL)]),
            Only(upper_lines, names[upper_lines]),
            Only(with_upper, self._numbers(upper[with_upper])),
        ]
        return deferred(fields, len(columns))

    def _column_names(self, columns: Selection, before: bytes) -> Texts:
        return self._padded(self._job.names.columns.at(columns, before), before)

    def _padded(self, names: Texts, before: bytes) -> Texts:
        if not self._fixed:
            return names
        return join([names, spaces(len(before) + _NAME_WIDTH - names.lengths)], len(names))

    def _constant_field(self, name: bytes) -> bytes:
        return name.ljust(_NAME_WIDTH) if self._fixed else name


def _number_fields(job: Job, values: Floats) -> Texts:
    texts = job.numerals(values)
    return join(
        [spaces(2 + FIELD_WIDTH - texts.lengths) if job.format == "mps" else b" ", texts], len(values)
    )
