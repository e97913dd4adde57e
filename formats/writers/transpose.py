"""The matrix by columns."""

from typing import NamedTuple

import numpy as np

from mathprog.ir import Matrix
from mathprog.symbols import Floats, Integers
from mathprog.text.texts import Offsets, blocks

_SORT_BLOCK = 1 << 16


class SparseRow(NamedTuple):
    columns: Integers
    values: Floats


class ByColumns:
    """The entries in the order of their columns, and within a column in the order of their rows.

    `first` is one more row, numbered after the others, whose entries come first in their
    columns. Sorting plain integers is several times faster than argsort, so each entry's position rides in
    the low bits of its key.
    """

    def __init__(self, matrix: Matrix, column_count: int, first: SparseRow) -> None:
        self._matrix, self._first = matrix, first
        extra, row_count = len(first.columns), len(matrix.starts) - 1
        count = extra + len(matrix.columns)
        shift = count.bit_length()
        self._mask = (1 << shift) - 1
        self._keys = np.empty(count, np.int64)
        for columns, offset in (first.columns, 0), (matrix.columns, extra):
            for block in blocks(len(columns), _SORT_BLOCK):
                keys = self._keys[offset:][block]
                np.left_shift(columns[block], shift, out=keys, dtype=np.int64)
                keys += np.arange(offset + block.start, offset + block.stop)
        self._keys.sort()
        self.starts: Offsets = self._keys.searchsorted(np.arange(column_count + 1) << shift)
        rows = np.roll(np.arange(row_count + 1, dtype=np.min_scalar_type(row_count)), 1)
        self._rows = np.repeat(rows, np.diff(matrix.starts, prepend=-extra))

    def entries(self, entries: slice) -> tuple[Integers, Floats]:
        """Their rows and values."""
        positions = self._keys[entries] & self._mask
        rows, extra = self._rows.take(positions), len(self._first.columns)
        if not extra:
            return rows, self._matrix.values.take(positions)
        values = np.empty(len(positions))
        if len(self._matrix.values):
            self._matrix.values.take(positions - extra, out=values, mode="clip")
        chosen = np.flatnonzero(positions < extra)
        values[chosen] = self._first.values[positions[chosen]]
        return rows, values
