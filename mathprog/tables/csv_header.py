"""Finds the line of field names in a CSV file, and with it the delimiter."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mathprog.diagnostics import Source, Span
from mathprog.tables.fields import match_fields
from mathprog.tables.request import refusal

_DELIMITERS = ",;\t|"
_MOST_LINES_ABOVE = 50


class Header(NamedTuple):
    span: Span
    delimiter: str
    names: list[str]


def unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if cell.startswith('"') else cell


def find_header(source: Source, fields: Sequence[str]) -> Header:
    """The first line that has all the fields; failing that, the one that comes closest."""
    best, best_rank = None, (-1, False)
    for header in _candidates(source):
        matches = match_fields(fields, header.names)
        if all(matches.values()):
            return header
        rank = sum(map(bool, matches.values())), sum(map(bool, header.names)) > 1
        if rank > best_rank:
            best, best_rank = header, rank
    if best is None:
        raise refusal(f"{source.name} has no field names", f"its first line should be {','.join(fields)}")
    return best


def _candidates(source: Source) -> Iterator[Header]:
    comments = re.match(r"(?:#.*\n?)*", source.text)
    lines = re.compile(r"^.*[^\s,;|].*", re.MULTILINE).finditer(
        source.text, comments.end() if comments else 0
    )
    delimiters = _DELIMITERS
    for line in itertools.islice(lines, _MOST_LINES_ABOVE):
        if declared := re.fullmatch(r'"?sep=([\t !#-~])"?[,;\t ]*', line[0], re.IGNORECASE):
            delimiters = declared[1]
            continue
        # The first is tried even if absent: it may follow a quoted line break, or the table has one field.
        for delimiter in (delimiters[0], *(each for each in delimiters[1:] if each in line[0])):
            yield _split(source, line.start(), delimiter)


def _split(source: Source, start: int, delimiter: str) -> Header:
    stop = re.escape(delimiter)
    blanks = "" if delimiter == " " else " *"
    cell = re.compile(rf'(?:({blanks})"((?:[^"]|"")*+)"({blanks})|([^{stop}\n]*))({stop}|\n|\Z)')
    names, position = [], start
    while match := cell.match(source.text, position):
        before, quoted, after, bare, end = match.groups()
        names.append(bare if quoted is None else before + quoted.replace('""', '"') + after)
        position = match.start(5)
        if end != delimiter:
            break
        position += 1
    return Header(Span(source, start, position), delimiter, names)
