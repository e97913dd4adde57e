"""The meaning of an MPS file, fixed or free."""

import re
from typing import NamedTuple

import numpy as np

from mathprog.diagnostics import MathProgError, note, warning
from mathprog.formats.kinds import Dialect
from mathprog.formats.readers.assembly import (
    NO_BOUND,
    ColumnBounds,
    Entries,
    first_equal,
    listed,
    look_up,
    open_huge_bounds,
    refuse_unreachable,
    unsupported,
)
from mathprog.formats.readers.mps_cards import (
    FIXED_FIELDS,
    Cards,
    Misaligned,
    Sections,
    fixed_cards,
    free_cards,
)
from mathprog.formats.readers.text import ProblemText
from mathprog.formats.readers.words import Words
from mathprog.ir import Problem
from mathprog.symbols import Booleans, Floats, Integers

_FREE, _LESS, _GREATER, _EQUAL = range(4)
_GLPSOL_ZERO = 1e-12
_GIVEN = 2.0
"""In the table below, the number on the line."""
# For each type of bound: the lower bound, the upper bound, and whether the column becomes integer.
_BOUND_TYPES = {
    "lo": (_GIVEN, np.nan, False),
    "up": (np.nan, _GIVEN, False),
    "fx": (_GIVEN, _GIVEN, False),
    "fr": (-np.inf, np.inf, False),
    "mi": (-np.inf, np.nan, False),
    "pl": (np.nan, np.inf, False),
    "bv": (0.0, 1.0, True),
    "li": (_GIVEN, np.nan, True),
    "ui": (np.nan, _GIVEN, True),
}


def read_mps(text: ProblemText, dialect: Dialect, fixed_first: bool) -> Problem:
    sections = Sections(text)
    common_remarks = text.remarks
    failures = {}
    for fixed in (fixed_first, not fixed_first):
        text.start_again()
        try:
            problem = _Reader(text, sections, dialect == "glpk", fixed).problem()
        except MathProgError as failure:
            failures[fixed] = failure
        else:
            text.remarks += common_remarks
            return problem
    fixed = _fixed_was_meant(failures[True], failures[False], sections)
    raise MathProgError(*failures[fixed].diagnostics)


def _fixed_was_meant(as_fixed: MathProgError, as_free: MathProgError, sections: Sections) -> bool:
    """Whether the complaint of the fixed layout is the one to show: as a rule, the later of the two is."""
    rows_heading = sections.headings["rows"].field(0).span(0).line
    got_further = rows_heading < (as_free.line or 0) < (as_fixed.line or 0)
    return got_further or (not isinstance(as_fixed, Misaligned) and _fills_fields(sections))


def _fills_fields(sections: Sections) -> bool:
    try:
        return bool(fixed_cards(sections, "columns").target.present.all())
    except MathProgError:
        return False


class _Pairs(NamedTuple):
    """The pairs of a row and a number in a section, in the order of the file."""

    lines: Integers
    names: Words
    values: Words


def _pairs(cards: Cards) -> _Pairs:
    second = cards.second_target.present | cards.second_value.present
    if not second.any():
        return _Pairs(np.arange(len(second)), cards.target, cards.value)
    lines = np.repeat(np.arange(len(second)), second + 1)
    sources = lines.copy()
    sources[1:] += len(second) * (lines[1:] == lines[:-1])
    return _Pairs(
        lines, (cards.target + cards.second_target)[sources], (cards.value + cards.second_value)[sources]
    )


class _Reader:
    def __init__(self, text: ProblemText, sections: Sections, as_glpsol: bool, fixed: bool) -> None:
        self.text = text
        self.sections = sections
        self.as_glpsol = as_glpsol
        self.fixed = fixed
        self.rows, self.row_types = self._rows()
        self.objective = self._objective()

    def problem(self) -> Problem:
        columns, integer, entries = self._columns()
        row_lower, row_upper, constant = self._row_bounds()
        column_lower, column_upper = self._column_bounds(columns, integer)
        kept = np.arange(len(self.rows)) != self.objective
        if self.as_glpsol:
            free = self.row_types == _FREE
            self.rows.warn(kept & free, "the free row {} is dropped, as glpsol drops it")
            kept &= ~free
        else:
            open_huge_bounds(row_lower, row_upper)
            open_huge_bounds(column_lower, column_upper)
        constraints = entries.only(kept[entries.rows])
        constraints = constraints._replace(rows=(kept.cumsum() - 1)[constraints.rows])
        return Problem(
            name=self._name(),
            matrix=constraints.matrix(int(kept.sum())),
            row_lower=row_lower[kept],
            row_upper=row_upper[kept],
            row_names=listed(self.rows[kept].texts(), self.text.encoding),
            column_lower=column_lower,
            column_upper=column_upper,
            integer=integer,
            column_names=listed(columns.texts(), self.text.encoding),
            costs=entries.only(entries.rows == self.objective).dense(len(columns)),
            constant=constant,
            maximize=self._maximize(),
            objective_name=self.rows.string(self.objective) if self.objective >= 0 else "",
        )

    def _cards(self, section: str, columns: Words | None = None) -> Cards:
        if self.fixed:
            return fixed_cards(self.sections, section)
        return free_cards(self.sections, section, columns, self.as_glpsol)

    def _name(self) -> str:
        heading = self.sections.headings.get("name")
        if heading is None or heading.counts[0] == 1:
            return ""
        first, start = heading.field(1), int(heading.offsets[0])
        end = self.text.content.index(b"\n", start)
        if not self.as_glpsol:
            whole = self.text.string(first.starts[0], min(end, start + 72) if self.fixed else end)
            return re.sub(r"\s+FREE$|(^|\s)\$.*", "", whole.strip()).strip()
        left, right = FIXED_FIELDS[2]
        if self.fixed and first.starts[0] >= start + left - 1:
            name = self.text.string(start + left - 1, min(end, start + right)).replace(" ", "")
        else:
            name = first.string(0)
        return "" if name.startswith("$") else name

    def _maximize(self) -> bool:
        sense = self.sections.argument("objsense")
        if sense is not None:
            maximize = sense.among("max", "maximize", "maximise", "maximum")
            known = maximize | sense.among("min", "minimize", "minimise", "minimum")
            sense.refuse(~known, "expected MAX or MIN, found {}")
            return bool(maximize[0])
        # PuLP states the sense only in a comment.
        comment = b"*SENSE:Maximize"
        if not self.text.content.startswith(comment):
            return False
        place = self.text.span(0, len(comment))
        if self.as_glpsol:
            message = "this comment is ignored, as glpsol ignores it: the objective is minimised"
            self.text.remarks.append(warning(message, place, hint="pass --max to maximise"))
        else:
            self.text.remarks.append(note("the objective is maximised, as this comment says", place))
        return not self.as_glpsol

    def _rows(self) -> tuple[Words, Integers]:
        cards = self._cards("rows")
        types = cards.code.which(("n", "l", "g", "e"))
        cards.code.refuse(~cards.code.present, "the type of the row is missing")
        cards.code.refuse(
            types < 0, "unknown row type {}", "the types are N (free), L (<=), G (>=) and E (=)"
        )
        cards.name.refuse(~cards.name.present, "the name of the row is missing")
        cards.name.refuse_repeats(cards.name.firsts(), "row {} is declared twice")
        return cards.name, types

    def _objective(self) -> int:
        free = self.row_types == _FREE
        chosen = self.sections.argument("objname")
        if chosen is None:
            return int(free.argmax()) if free.any() else -1
        row = look_up(chosen, self.rows, "row", "ROWS")
        chosen.refuse(~free[row], "the objective {} is not a row of type N")
        return int(row[0])

    def _columns(self) -> tuple[Words, Booleans, Entries]:
        cards, marked = _without_markers(self._cards("columns"))
        named = np.flatnonzero(cards.name.present)
        cards.name[:1].refuse(~cards.name[:1].present, "the name of the column is missing")
        heads = named[cards.name[named].changes()]
        columns = cards.name[heads]
        pairs = _pairs(cards)
        rows = look_up(pairs.names, self.rows, "row", "ROWS")
        values = pairs.values.numbers()
        hint = "all lines of a column must stand together, and two columns cannot share a name"
        columns.refuse_repeats(columns.firsts(), "column {} appears a second time", hint)
        column_of_line = np.repeat(np.arange(len(heads)), np.diff(heads, append=len(marked)))
        integer = marked[heads]
        cards.name.warn(
            marked != integer[column_of_line], "a marker inside a column does not change its kind"
        )
        if self.as_glpsol:
            tiny = (np.abs(values) < _GLPSOL_ZERO) & (values != 0)
            pairs.values.warn(tiny, "the coefficient {} is read as 0, as glpsol reads it")
            values[tiny] = 0.0
        entries, firsts = Entries(rows, column_of_line[pairs.lines], values).in_row_order(len(columns))
        if firsts is not None:
            pairs.names.refuse_repeats(firsts, "this column has a second coefficient in row {}")
        return columns, integer, entries

    def _row_values(self, section: str, what: str) -> tuple[_Pairs, Integers, Floats]:
        cards = self._cards(section)
        pairs = _pairs(cards)
        rows = look_up(pairs.names, self.rows, "row", "ROWS")
        values = pairs.values.numbers(infinite=True)
        _refuse_second_set(cards.name, section)
        pairs.names.refuse_repeats(first_equal(rows), f"row {{}} has a second {what}")
        lost = (self.row_types[rows] == _FREE) & (values != 0)
        lost &= (rows != self.objective) | (section == "ranges")
        pairs.names.warn(lost, f"the {what} of the free row {{}} is ignored")
        return pairs, rows, values + 0.0

    def _row_bounds(self) -> tuple[Floats, Floats, float]:
        pairs, rows, values = self._row_values("rhs", "right-hand side")
        on_objective = (rows == self.objective) & (values != 0)
        constant = self._constant(pairs.values[on_objective]) if on_objective.any() else 0.0
        sides = np.zeros(len(self.rows))
        sides[rows] = values
        lower = np.where((self.row_types == _GREATER) | (self.row_types == _EQUAL), sides, -np.inf)
        upper = np.where((self.row_types == _LESS) | (self.row_types == _EQUAL), sides, np.inf)
        refuse_unreachable(pairs.values, lower[rows], upper[rows])

        pairs, rows, ranges = self._row_values("ranges", "range")
        pairs.names.refuse(np.isinf(sides[rows]), "row {} has a range but no finite right-hand side")
        types, widths = self.row_types[rows], np.abs(ranges)
        if not self.as_glpsol:
            widths[widths >= NO_BOUND] = np.inf
        upwards = (types == _GREATER) | ((types == _EQUAL) & (ranges > 0))
        downwards = (types == _LESS) | ((types == _EQUAL) & (ranges < 0))
        with np.errstate(over="ignore"):
            upper[rows[upwards]] = (sides[rows] + widths)[upwards]
            lower[rows[downwards]] = (sides[rows] - widths)[downwards]
        return lower, upper, constant

    def _constant(self, word: Words) -> float:
        side = float(word.numbers()[0])
        constant = side if self.as_glpsol else -side
        message = f"this right-hand side gives the objective the constant {constant:.15g}"
        if self.as_glpsol:
            hint = f"most other solvers read it as {-constant:.15g}, and so does --dialect standard"
        else:
            hint = f"glpsol reads it the other way, as {-constant:.15g}, and so does --dialect glpk"
        self.text.remarks.append(note(message, word.span(0), hint=hint))
        return constant

    def _column_bounds(self, columns: Words, integer: Booleans) -> tuple[Floats, Floats]:
        """Also marks in `integer` the columns that a bound makes integer."""
        cards = self._cards("bounds", columns)
        types = cards.code.which(tuple(_BOUND_TYPES))
        if (semi := cards.code.among("sc", "si")).any():
            raise unsupported(cards.code, int(semi.argmax()), "semi-continuous variables (bound type {})")
        cards.code.refuse(~cards.code.present, "the type of the bound is missing")
        cards.code.refuse(
            types < 0, "unknown bound type {}", f"the types are {', '.join(_BOUND_TYPES).upper()}"
        )
        bounded = look_up(cards.target, columns, "column", "COLUMNS")
        lower, upper, makes_integer = (
            np.array(column)[types] for column in zip(*_BOUND_TYPES.values(), strict=True)
        )
        valued = (lower == _GIVEN) | (upper == _GIVEN)
        values = np.zeros(len(types))
        values[valued] = cards.value[valued].numbers(infinite=True)
        _refuse_second_set(cards.name, "bounds")
        lower, upper = (np.where(side == _GIVEN, values, side) for side in (lower, upper))
        bounds = ColumnBounds(len(columns), cards.target, bounded, lower, upper)
        bounds.warn_of_negative_upper(
            "some solvers drop the lower bound here; to do so, add a bound of type MI"
        )

        # Between markers a column is binary until a bound says otherwise; for glpsol LO and MI do not.
        binary = integer.copy()
        binary[bounded[makes_integer] if self.as_glpsol else bounded] = False
        capped = (binary & np.isnan(bounds.upper))[bounded]
        hint = "most other solvers leave it unbounded; a bound of type PL says so to all"
        cards.target.warn(capped, "the integer column {} keeps the upper bound 1, as in glpsol", hint)
        integer[bounded[makes_integer]] = True
        return bounds.completed(np.where(binary, 1.0, np.inf))


def _without_markers(cards: Cards) -> tuple[Cards, Booleans]:
    """The lines with coefficients, and whether each lies between integer markers."""
    quoted = np.flatnonzero(cards.target.initials == ord("'"))
    markers = quoted[cards.target[quoted].among("'marker'")]
    if not len(markers):
        return cards, np.zeros(len(cards.name), np.bool_)
    keywords = cards.value[markers].where(cards.value[markers].present, cards.second_target[markers])
    if (sets := keywords.among("'sosorg'", "'sosend'")).any():
        raise unsupported(keywords, int(sets.argmax()), "special ordered sets (SOS)")
    opens = keywords.among("'intorg'")
    keywords.refuse(~opens & ~keywords.among("'intend'"), "a marker needs 'INTORG' or 'INTEND' here")
    marked = np.repeat(np.append(False, opens), np.diff(markers, prepend=0, append=len(cards.name)))
    kept = np.delete(np.arange(len(marked)), markers)
    return Cards(*(field[kept] for field in cards)), marked[kept]


def _refuse_second_set(names: Words, section: str) -> None:
    names = names[names.present]
    hint = "a problem has only one; delete the others, or give all lines the same name"
    names[1:].refuse(names.changes()[1:], f"{{}} starts a second set in the {section.upper()} section", hint)
