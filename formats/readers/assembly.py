"""What the readers have in common once the words are understood."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.diagnostics import MathProgError
from mathprog.formats.readers.words import Words, first_of_runs
from mathprog.ir import ListedNames, Matrix, Names
from mathprog.symbols import Booleans, Floats, Integers

NO_BOUND = 1e30
"""From this size on, most solvers' files mean infinity."""


class Entries(NamedTuple):
    """Coefficients, each with its row and its column."""

    rows: Integers
    columns: Integers
    values: Floats

    def only(self, chosen: Booleans | Integers | slice) -> "Entries":
        return Entries(self.rows[chosen], self.columns[chosen], self.values[chosen])

    def in_row_order(self, column_count: int) -> tuple["Entries", Integers | None]:
        """Sorted by row and column; and if a place is taken twice, the first entry at each entry's place."""
        keys = self.rows.astype(np.int64) * column_count + self.columns
        if (keys[1:] > keys[:-1]).all():
            return self, None
        order, ordered = _stable_sort(keys)
        repeats = (ordered[1:] == ordered[:-1]).any()
        return self.only(order), first_of_runs(ordered, order) if repeats else None

    def matrix(self, row_count: int) -> Matrix:
        """Of entries that are in row order."""
        kept = self if self.values.all() else self.only(self.values != 0)
        starts = np.concatenate(([0], np.bincount(kept.rows, minlength=row_count).cumsum()))
        return Matrix(starts, kept.columns, kept.values)

    def dense(self, column_count: int) -> Floats:
        """The sum of the entries in each column."""
        return np.bincount(self.columns, self.values, column_count).astype(np.float64)


def _stable_sort(keys: Integers) -> tuple[Integers, Integers]:
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 62:
        order = keys.argsort(kind="stable")
        return order, keys[order]
    packed = (keys.astype(np.int64) << bits) | np.arange(len(keys))
    packed.sort()
    return packed & ((1 << bits) - 1), packed >> bits


def first_equal(keys: Integers) -> Integers:
    """For each key, the position of the first one equal to it."""
    order, ordered = _stable_sort(keys)
    return first_of_runs(ordered, order)


def listed(names: NDArray[np.bytes_], encoding: str) -> Names:
    width = int(np.strings.str_len(names).max(initial=1))
    return Names((ListedNames(names.astype(f"S{width}")),), encoding)


def look_up(words: Words, known: Words, kind: str, section: str) -> Integers:
    """The position of each name among the declared ones."""
    positions = words.find_in(known)
    if (positions < 0).any():
        raise _undeclared(words, words.earliest(positions < 0), known, kind, section)
    return positions


def _undeclared(words: Words, position: int, known: Words, kind: str, section: str) -> MathProgError:
    from mathprog.diagnostics.spelling import nearest

    if not words.lengths[position]:
        return words.error(position, f"the name of a {kind} is missing")
    names = (name.decode(words.text.encoding, "surrogateescape") for name in known.texts().tolist())
    meant = nearest(words.string(position), names)
    return words.error(
        position, f"{kind} {{}} is not in the {section} section", meant and f"did you mean '{meant}'?"
    )


def open_huge_bounds(lower: Floats, upper: Floats) -> None:
    distinct = lower != upper
    lower[distinct & (lower <= -NO_BOUND)] = -np.inf
    upper[distinct & (upper >= NO_BOUND)] = np.inf


def refuse_unreachable(places: Words, lower: Floats, upper: Floats) -> None:
    places.refuse((lower == np.inf) | (upper == -np.inf), "no value can meet this infinite bound")


def unsupported(words: Words, position: int, feature: str) -> MathProgError:
    hint = "only linear problems with continuous and integer variables can be read"
    return words.error(position, f"{feature} are not supported", hint)


class ColumnBounds:
    """Bounds as a file states them, one after another; NaN where it states none."""

    def __init__(self, count: int, names: Words, columns: Integers, lower: Floats, upper: Floats) -> None:
        refuse_unreachable(names, lower, upper)
        self.lower, self.upper = np.full(count, np.nan), np.full(count, np.nan)
        for side, bounds, values in (("lower", self.lower, lower), ("upper", self.upper, upper)):
            stated = np.flatnonzero(~np.isnan(values))[::-1]
            last = first_equal(columns[stated])
            final = stated[last]
            bounds[columns[final]] = values[final]
            overridden = values[stated] != values[final]
            names[final].warn(overridden, f"this replaces an earlier {side} bound of {{}}")
        self._names = names
        self._negative = (upper < 0) & (self.upper[columns] < 0) & np.isnan(self.lower[columns])

    def warn_of_negative_upper(self, hint: str) -> None:
        message = "{} has a negative upper bound but keeps its lower bound of 0, so it has no feasible value"
        self._names.warn(self._negative, message, hint)

    def completed(self, default_upper: Floats) -> tuple[Floats, Floats]:
        lower = np.where(np.isnan(self.lower), 0.0, self.lower)
        return lower, np.where(np.isnan(self.upper), default_upper, self.upper)
