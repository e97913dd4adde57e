"""What every format's writer works from."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mathprog.formats.kinds import Dialect, Format
from mathprog.formats.writers import numerals
from mathprog.formats.writers.bounds import kinds_of
from mathprog.formats.writers.naming import name_problem
from mathprog.ir import Problem
from mathprog.symbols import Floats, Integers
from mathprog.text.numbers import NumberCache
from mathprog.text.texts import Offsets, Texts, blocks, join

Progress = Callable[[int, int], None]

_BLOCK_BYTES = 4 << 20
_FEWEST_ENTRIES = 12_288
_MOST_ENTRIES = 65_536
_NUMBER_BYTES = 16
_FEWEST_BLOCKS = 64


class Run(NamedTuple):
    """A block of the matrix: several whole rows (or columns), or a part of a long one."""

    lines: slice
    entries: slice
    counts: Offsets
    """Of each row's entries in this block."""
    opens: bool
    closes: bool


class Job:
    def __init__(
        self, problem: Problem, format: Format, dialect: Dialect, exact: bool, progress: Progress | None
    ) -> None:
        self.problem, self.format, self.exact = problem, format, exact
        self.standard = dialect == "standard" and format != "glpk"
        self.names = name_problem(problem, format, dialect)
        self.row_kinds = kinds_of(problem.row_lower, problem.row_upper)
        self.column_kinds = kinds_of(problem.column_lower, problem.column_upper)
        self.fields = numerals.Fields(exact)
        self.numerals: numerals.Numerals
        if format == "mps" or (format == "freemps" and not self.standard and not exact):
            self.numerals = self.fields
        elif exact:
            self.numerals = numerals.exact_digits
        else:
            self.numerals = numerals.readable_digits if self.standard else numerals.fifteen_digits
        self._progress, self._done = progress, 0
        self._total = problem.row_count + problem.column_count + len(problem.matrix.values)
        # Two threads hinder each other less on longer blocks, which a large file with short names can afford.
        entry_bytes = self.names.rows.width * (format != "lp") + self.names.columns.width + _NUMBER_BYTES
        entries = min(_BLOCK_BYTES // entry_bytes, self._total // _FEWEST_BLOCKS)
        self.block_size = max(_FEWEST_ENTRIES, min(entries, _MOST_ENTRIES))

    def number(self, value: float) -> bytes:
        return bytes(self.numerals(np.array([value], np.float64)).packed())

    def numbers(self, before: bytes = b" ", after: bytes = b"") -> Callable[[Floats], Texts]:
        """Spells blocks of numbers, each between two fixed texts."""
        return NumberCache(lambda values: join([before, self.numerals(values), after], len(values))).texts

    def blocks(self, count: int) -> Iterator[slice]:
        """Blocks of the rows or the columns, which count as progress."""
        for block in blocks(count, self.block_size):
            yield block
            self._advance(block.stop - block.start)

    def runs(
        self, starts: Integers, first_line: int = 0, counted: bool = True, size: int | None = None
    ) -> Iterator[Run]:
        """Blocks of a compressed matrix, which count as progress."""
        for run in _runs(starts, first_line, size or self.block_size):
            yield run
            if counted:
                self._advance(run.entries.stop - run.entries.start)

    def finish(self) -> None:
        self._advance(self._total)

    def _advance(self, steps: int) -> None:
        self._done = min(self._done + steps, self._total)
        if self._progress is not None:
            self._progress(self._done, self._total)


def _runs(starts: Integers, first_line: int, size: int) -> Iterator[Run]:
    line = 0
    while line < len(starts) - 1:
        ahead = starts[line : line + size + 1].astype(np.intp)
        first = int(ahead[0])
        whole = int(ahead.searchsorted(first + size, "right")) - 1
        lines = slice(first_line + line, first_line + line + max(1, whole))
        if whole:
            entries = slice(first, int(ahead[whole]))
            yield Run(lines, entries, np.diff(ahead[: whole + 1]), True, True)
        else:
            end = int(ahead[1])
            for start in range(first, end, size):
                stop = min(start + size, end)
                counts = np.array([stop - start], np.intp)
                yield Run(lines, slice(start, stop), counts, start == first, stop == end)
        line += max(1, whole)
