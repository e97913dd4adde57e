"""Finds the line of field names in a CSV file, and with it the delimiter."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mathprog.diagnostics import Source, Span
from mathprog.tables.fields import MOST_LINES_ABOVE_HEADER, header_rank
from mathprog.tables.request import refusal

_DELIMITERS = ",;\t|"


class Header(NamedTuple):
    span: Span
    delimiter: str
    names: list[str]


def unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if cell.startswith('"') else cell


def double_quoted(cell: str) -> str:
    """A cell in single quotes, respelled with double ones. Any other apostrophe is just a character."""
    text = cell.strip(" ")
    if len(text) < 2 or text[0] != "'" or text[-1] != "'" or "'" in text[1:-1].replace("''", ""):
        return cell
    return cell.replace(text, '"' + text[1:-1].replace("''", "'").replace('"', '""') + '"')


def find_header(source: Source, fields: Sequence[str]) -> Header:
    """The first line that has all the fields; failing that, the one that comes closest."""
    best, best_rank = None, (False, -1, 0)
    for header in _candidates(source):
        rank = header_rank(fields, header.names)
        if rank[0]:
            return header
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
    for line in itertools.islice(lines, MOST_LINES_ABOVE_HEADER):
        if declared := re.fullmatch(r'"?sep=([\t !#-~])"?[,;\t ]*', line[0], re.IGNORECASE):
            delimiters = declared[1]
            continue
        # The first is tried even if absent: it may follow a quoted line break, or the table has one field.
        for delimiter in (delimiters[0], *(each for each in delimiters[1:] if each in line[0])):
            yield _split(source, line.start(), delimiter)


def _split(source: Source, start: int, delimiter: str) -> Header:
    stop = re.escape(delimiter)
    blanks = "" if delimiter == " " else " *"
    quoted = r"""(?:"(?:[^"]|"")*+"|'(?:[^']|'')*+')"""
    pattern = re.compile(rf"({blanks}{quoted}{blanks}|[^{stop}\n]*)({stop}|\n|\Z)")
    names, position = [], start
    while match := pattern.match(source.text, position):
        cell = double_quoted(match[1])
        text = cell.strip(" ")
        names.append(cell.replace(text, unquoted(text)) if text.endswith('"') else cell)
        position = match.end(1)
        if match[2] != delimiter:
            break
        position += 1
    return Header(Span(source, start, position), delimiter, names)
