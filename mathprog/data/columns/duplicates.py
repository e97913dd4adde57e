"""Repeated tuples in columns of symbols."""

import math
from collections.abc import Sequence

import numpy as np

from mathprog.data.columns.symbol_keys import compact
from mathprog.symbols import Column, Integers, Symbol
from mathprog.text.distinct import code_type, distinct

_FEW = 64
_FITS_A_SET = 1000


def first_duplicate(columns: Sequence[Column]) -> tuple[int, int] | None:
    """The positions of the earliest tuple that repeats another, and of that other's first occurrence.

    0 equals -0, and a number never equals a string. Without columns there are no tuples.
    """
    size = columns[0].size if columns else 0
    if size <= _FEW:
        rows = list(zip(*(column.expanded().tolist() for column in columns), strict=True))
        if len(set(rows)) == size:
            return None
    packed, count = packed_tuples(columns)
    if not _has_repeats(packed, count):
        return None
    firsts, codes = distinct(packed.astype(np.uint64))
    leaders = firsts[codes]
    repeated = int(np.argmax(leaders != np.arange(size)))
    return repeated, int(leaders[repeated])


def first_duplicate_member(components: Sequence[Column], starts: Integers) -> tuple[int, int] | None:
    """Likewise within each of several sets, where set k has the tuples `starts[k]` to `starts[k + 1]`."""
    count = len(starts) - 1
    if count <= 1:
        return first_duplicate(components)
    owners = np.arange(count, dtype=code_type(count)).repeat(np.diff(starts))
    return first_duplicate([Column(np.arange(count, dtype=np.float64), owners), *components])


def packed_tuples(columns: Sequence[Column]) -> tuple[Integers, int]:
    """One integer for each tuple, equal where the tuples are, and a bound on them."""
    packed: Integers = np.zeros(columns[0].size, code_type(math.prod(len(each.symbols) for each in columns)))
    bound = 1
    for column in columns:
        codes, count = _canonical(column)
        if bound * count >= 2**63:
            firsts, renumbered = distinct(packed.astype(np.uint64))
            packed, bound = renumbered.astype(np.int64), len(firsts)
        packed *= count
        packed += codes
        bound *= count
    return packed, bound


def _canonical(column: Column) -> tuple[Integers, int]:
    """Codes that are equal where the symbols are, and a bound on them."""
    symbols = column.symbols
    numbers: Integers
    if symbols.dtype == object:
        listed = symbols.tolist()
        if _may_repeat(listed):
            uniques, numbers = compact(listed)
            count = len(uniques)
        else:
            numbers, count = np.arange(len(listed)), len(listed)
    elif (symbols[1:] > symbols[:-1]).all():
        numbers, count = np.arange(len(symbols)), len(symbols)
    else:
        firsts, numbers = distinct((symbols + 0.0).view(np.uint64))  # adding 0 turns -0 into 0
        count = len(firsts)
    if column.codes is None:
        return numbers, count
    codes = column.codes if count == len(symbols) else numbers.take(column.codes)
    return codes.astype(np.int64) if codes.dtype == np.uint64 else codes, count


def _may_repeat(symbols: list[Symbol]) -> bool:
    if len(symbols) <= _FITS_A_SET:
        return len(set(symbols)) < len(symbols)
    # Different hashes prove different symbols, and sorting them is far quicker than filling a large set.
    hashes = np.sort(np.fromiter(map(hash, symbols), np.intp, len(symbols)))
    return bool((hashes[1:] == hashes[:-1]).any())


def _has_repeats(packed: Integers, bound: int) -> bool:
    if bound <= 8 * len(packed):
        taken = np.zeros(bound, np.bool_)
        taken[packed] = True
        return bool(np.count_nonzero(taken) < len(packed))
    if (packed[1:] > packed[:-1]).all():
        return False
    ordered = np.sort(packed)
    return bool((ordered[1:] == ordered[:-1]).any())
