"""The layout of an MPS file: its sections, and the six fields of each line in fixed and in free format."""

import itertools
from typing import NamedTuple

import numpy as np

from mathprog.diagnostics import MathProgError, error
from mathprog.formats.readers.assembly import unsupported
from mathprog.formats.readers.lines import Lines
from mathprog.formats.readers.text import ProblemText
from mathprog.formats.readers.words import Words
from mathprog.symbols import Booleans, Integers

_UNSUPPORTED = {
    "quadobj": "quadratic objectives",
    "qmatrix": "quadratic objectives",
    "qsection": "quadratic terms",
    "qcmatrix": "quadratic constraints",
    "csection": "conic constraints",
    "sos": "special ordered sets",
    "sets": "special ordered sets",
    "indicators": "indicator constraints",
    "gencons": "general constraints",
    "pwlobj": "piecewise-linear objectives",
    "pwlcon": "piecewise-linear constraints",
    "scenarios": "multiple scenarios",
}
_SYNONYMS = {"objsens": "objsense", "lazycons": "rows", "usercuts": "rows"}
_WITH_CARDS = ("rows", "columns", "rhs", "ranges", "bounds")
_SUPPORTED = ("name", "objsense", "objname", *_WITH_CARDS, "endata")
_HEADINGS = (*_SUPPORTED, *_SYNONYMS, *_UNSUPPORTED)

FIXED_FIELDS = ((2, 3), (5, 12), (15, 22), (25, 36), (40, 47), (50, 61))
"""The first and last column of each field."""
_SEQUENCE_NUMBERS = 73
_BOUNDS_WITHOUT_VALUE = ("fr", "mi", "pl", "bv")


class Cards(NamedTuple):
    """The six fields of the lines of a section."""

    code: Words
    name: Words
    target: Words
    value: Words
    second_target: Words
    second_value: Words


class Misaligned(MathProgError):
    """The file is not in fixed format."""


class Sections:
    def __init__(self, text: ProblemText) -> None:
        lines = _without_comment_lines(Lines.of(text))
        self._lines = lines
        self.headings: dict[str, Lines] = {}
        self._bodies: dict[str, list[slice]] = {}
        positions, kinds = _find_headings(lines)
        if len(lines) and positions[:1] != [0]:
            raise lines.field(0).error(0, "expected NAME or ROWS, found {}", "a comment line starts with *")
        for kind, (start, end) in zip(kinds, itertools.pairwise([*positions, len(lines)]), strict=True):
            heading = lines[start : start + 1]
            if kind in _UNSUPPORTED and end > start + 1:
                raise unsupported(heading.field(0), 0, f"{_UNSUPPORTED[kind]} (section {kind.upper()})")
            if "endata" not in self.headings:
                self._add(kind, heading, slice(start + 1, end))
        if "endata" not in self.headings:
            raise MathProgError(
                error("the file ends without ENDATA", text.end(), hint="it may have been cut short")
            )
        for needed in ("rows", "columns"):
            if needed not in self.headings:
                raise self.headings["endata"].field(0).error(0, f"there is no {needed.upper()} section")
        late = positions[kinds.index("endata") + 1 :][:1]
        lines[np.array(late, np.intp)].field(0).warn(
            np.ones(len(late), np.bool_), "{} after ENDATA is ignored"
        )
        self.comment_marks = self._comment_marks() if b"$" in text.content else None
        """For each word of the file, whether it may open a comment."""

    def _comment_marks(self) -> Booleans:
        """A $ opens a comment; in a file that declares names like $x, only when it stands alone."""
        words = self._lines.words
        declared = self.body("rows").field(1) + self.body("columns").field(0)
        in_names = ((declared.initials == ord("$")) & (declared.lengths > 1)).any()
        marks: Booleans = (words.initials == ord("$")) & ((words.lengths == 1) | ~in_names)
        return marks

    def _add(self, kind: str, heading: Lines, body: slice) -> None:
        if kind in ("lazycons", "usercuts"):
            heading.field(0).warn(np.array([True]), "the rows in {} are read as ordinary constraints")
        kind = _SYNONYMS.get(kind, kind)
        self.headings.setdefault(kind, heading)
        self._bodies.setdefault(kind, []).append(body)
        if kind in ("objsense", "objname", "endata"):
            return
        if kind != "name" and heading.counts[0] > 2:
            rest = heading.field(1)
            rest.warn(rest.initials != ord("$"), "{} and the rest of the heading are ignored")
        lines = self._lines[body]
        lone = lines[lines.counts == 1]
        unknown = lone.field(0)[lone.field(0).starts == lone.offsets]
        if len(unknown):
            from mathprog.diagnostics.spelling import nearest

            meant = nearest(unknown.string(0), map(str.upper, _SUPPORTED))
            raise unknown.error(0, "unknown section {}", meant and f"did you mean {meant}?")
        if kind not in _WITH_CARDS and len(lines):
            raise lines.field(0).error(0, "expected the heading of a section, such as ROWS, found {}")

    def body(self, kind: str) -> Lines:
        parts = self._bodies.get(kind, [slice(0, 0)])
        return self._lines[parts[0] if len(parts) == 1 else np.r_[tuple(parts)]]

    def argument(self, kind: str) -> Words | None:
        """The one word of a section, after its heading or on the next line."""
        if kind not in self.headings:
            return None
        heading, body = self.headings[kind], self.body(kind)
        words = heading.field(1) + body.field(0) + body.field(1)
        words = words[words.present & (words.initials != ord("$"))]
        if not len(words):
            raise heading.field(0).error(0, "{} needs a word after it")
        if len(words) > 1:
            raise words.error(1, f"unexpected {{}} in the {kind.upper()} section")
        return words


def _without_comment_lines(lines: Lines) -> Lines:
    leaders = lines.field(0)
    starred = np.flatnonzero(leaders.initials == ord("*"))
    # An indented star must stand alone, and not be the name of a column with a coefficient.
    is_data = np.isin(lines[starred].field(2).initials, list(b"+-.0123456789")) | (
        leaders.lengths[starred] > 1
    )
    comments = starred[(leaders.starts[starred] == lines.offsets[starred]) | ~is_data]
    return lines[np.delete(np.arange(len(lines)), comments)]


def _find_headings(lines: Lines) -> tuple[list[int], list[str]]:
    leaders = lines.field(0)
    possible = (lines.counts == 1) | (leaders.starts == lines.offsets)
    possible[:1] = True
    candidates = np.flatnonzero(possible)
    places = leaders[candidates].which(_HEADINGS)
    positions: list[int] = []
    kinds = []
    after_rows, indented = False, True
    for position, place in zip(candidates[places >= 0].tolist(), places[places >= 0].tolist(), strict=True):
        kind = _HEADINGS[place]
        # Where data are not indented, "RHS limit 4" is a line of data.
        if not indented and lines.counts[position] > 2:
            continue
        if kind == "rows" and not after_rows and position + 1 < len(lines):
            after_rows, indented = True, not (possible[position + 1] and lines.counts[position + 1] == 2)
        positions.append(position)
        kinds.append(kind)
    return positions, kinds


def free_cards(sections: Sections, section: str, columns: Words | None, ignore_surplus: bool) -> Cards:
    """`columns` settles whether "BV x 1" or "BV set x" is meant."""
    lines = sections.body(section)
    if sections.comment_marks is not None:
        lines = _before_comments(lines, sections.comment_marks)
    absent = Words(lines.words.text, lines.offsets, np.zeros_like(lines.offsets))
    if section == "rows":
        lines.refuse_beyond(2, "a name in free MPS cannot contain blanks")
        return Cards(lines.field(0), lines.field(1), absent, absent, absent, absent)
    if section == "bounds":
        lines.refuse_beyond(4)
        code = lines.field(0)
        valueless = code.among(*_BOUNDS_WITHOUT_VALUE)
        named = lines.counts >= 4 - valueless
        if columns is not None and len(doubtful := np.flatnonzero(lines.counts == 3)):
            second, third = (lines[doubtful].field(place).find_in(columns) >= 0 for place in (1, 2))
            named[doubtful] = np.where(second == third, named[doubtful], third)
        name = lines.field(1).where(named, absent)
        return Cards(code, name, lines.field(1 + named), lines.field(2 + named), absent, absent)
    if ignore_surplus:
        lines.field(5).warn(lines.counts > 5, "{} and the rest of the line are ignored")
    else:
        lines.refuse_beyond(5, "a line holds at most two pairs of a row and a number")
    if section == "columns":
        return Cards(absent, *map(lines.field, range(5)))
    named = (lines.counts % 2 == 1) | (lines.counts > 5)
    return Cards(
        absent, lines.field(0).where(named, absent), *(lines.field(named + place) for place in range(4))
    )


def _before_comments(lines: Lines, opens_comment: Booleans) -> Lines:
    openers = np.append(np.flatnonzero(opens_comment), len(opens_comment))
    counts = np.minimum(lines.counts, openers[openers.searchsorted(lines.firsts)] - lines.firsts)
    return Lines(lines.words, lines.firsts, counts, lines.offsets)[counts > 0]


def fixed_cards(sections: Sections, section: str) -> Cards:
    """Blanks inside a field are dropped."""
    lines = sections.body(section)
    text = lines.words.text
    owners = np.repeat(np.arange(len(lines)), lines.counts)
    positions = np.arange(len(owners)) + (lines.firsts - lines.counts.cumsum() + lines.counts)[owners]
    words = lines.words[positions]
    columns = np.minimum(words.starts - lines.offsets[owners] + 1, _SEQUENCE_NUMBERS)
    ignored = columns == _SEQUENCE_NUMBERS
    if sections.comment_marks is not None:
        opens = sections.comment_marks[positions] & np.isin(columns, (FIXED_FIELDS[2][0], FIXED_FIELDS[4][0]))
        ignored |= np.maximum.accumulate(np.where(opens, owners, -1)) == owners
    if ignored.any():
        words, owners, columns = words[~ignored], owners[~ignored], columns[~ignored]
    fields = _fixed_fields(words, columns)
    cells = fields * len(lines) + owners
    opening = np.diff(cells, prepend=-1) != 0
    starts, lengths = np.tile(lines.offsets, (6, 1)), np.zeros((6, len(lines)), words.lengths.dtype)
    if not opening.all():
        words, cells = _join_pieces(words, opening), cells[opening]
    starts.ravel()[cells], lengths.ravel()[cells] = words.starts, words.lengths
    for field in range(1, 6):
        np.maximum(starts[field], starts[field - 1] + lengths[field - 1], out=starts[field])
    kept = slice(None) if lengths.any(axis=0).all() else lengths.any(axis=0)
    cards = Cards(*(Words(text, starts[field][kept], lengths[field][kept]) for field in range(6)))
    unused = {"rows": cards[2:], "bounds": cards[4:]}.get(section, cards[:1])
    for field_words in unused:
        field_words.refuse(
            field_words.present, f"unexpected {{}}: the {section.upper()} section leaves this field blank"
        )
    return cards


def _join_pieces(pieces: Words, opening: Booleans) -> Words:
    """Move each piece that opens no field up to the one before it."""
    heads = np.flatnonzero(opening)
    head_of = heads[opening.cumsum() - 1]
    before = pieces.lengths.cumsum() - pieces.lengths
    moved = pieces[~opening]
    targets = (pieces.starts[head_of] + before - before[head_of])[~opening]
    original, content = pieces.text.bytes, pieces.text.editable()
    for place in range(int(moved.lengths.max())):
        reaching = moved.lengths > place
        content[targets[reaching] + place] = original[moved.starts[reaching] + place]
    return Words(pieces.text, pieces.starts[heads], np.add.reduceat(pieces.lengths, heads))


def _fixed_fields(words: Words, columns: Integers) -> Integers:
    field_at = np.zeros(_SEQUENCE_NUMBERS, np.intp)
    room_at = np.zeros(_SEQUENCE_NUMBERS, np.int32)
    for field, (first, last) in enumerate(FIXED_FIELDS):
        # A number may spill into the blank columns after its field.
        limit = {3: FIXED_FIELDS[4][0] - 2, 5: _SEQUENCE_NUMBERS - 1}.get(field, last)
        field_at[first : last + 1] = field
        room_at[first : last + 1] = limit + 1 - np.arange(first, last + 1)
    outside = words.lengths > room_at[columns]
    if outside.any():
        layout = ", ".join(f"{first}-{last}" for first, last in FIXED_FIELDS)
        message = "{} does not lie within a field of fixed MPS"
        raise Misaligned(
            *words.error(words.earliest(outside), message, f"the fields are columns {layout}").diagnostics
        )
    return field_at[columns]
