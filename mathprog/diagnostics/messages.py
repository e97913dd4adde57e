"""Errors and warnings as data."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

import attrs

from mathprog.diagnostics.source import Span

Severity = Literal["error", "warning", "note"]


@attrs.frozen
class Diagnostic:
    """One message and its place. Lines and columns count from 1."""

    severity: Severity
    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    length: int = 1
    source_line: str | None = None
    hint: str | None = None
    notes: tuple["Diagnostic", ...] = ()

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        lines = [f"{place + ': ' if place else ''}{self.severity}: {self.message}"]
        if self.source_line is not None and self.column is not None:
            lines += [f"    {self.source_line}", " " * (self.column + 3) + "^" * self.length]
        lines += map(str, self.notes)
        return "\n".join([*lines, f"hint: {self.hint}"] if self.hint else lines)


class MathProgError(Exception):
    """Any failure. `diagnostics` holds the messages; the other attributes describe the first error."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics
        first = next((each for each in diagnostics if each.severity == "error"), diagnostics[0])
        self.message, self.file, self.line, self.column = first.message, first.file, first.line, first.column

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class Note(NamedTuple):
    message: str
    span: Span | None = None


Warn = Callable[[Diagnostic], None]
"""Where a stage sends its warnings and notes; the library itself prints none."""


def _diagnostic(
    severity: Severity, message: str, span: Span | None, hint: str | None, notes: Iterable[Note]
) -> Diagnostic:
    attached = tuple(_diagnostic("note", note.message, note.span, None, ()) for note in notes)
    if span is None:
        return Diagnostic(severity, message, hint=hint, notes=attached)
    source_line, column = span.source_line, span.column
    length = max(1, min(span.end - span.start, len(source_line) - column + 1))
    return Diagnostic(
        severity, message, span.source.name, span.line, column, length, source_line, hint, attached
    )


def error(
    message: str, span: Span | None = None, *, hint: str | None = None, notes: Iterable[Note] = ()
) -> Diagnostic:
    return _diagnostic("error", message, span, hint, notes)


def warning(
    message: str, span: Span | None = None, *, hint: str | None = None, notes: Iterable[Note] = ()
) -> Diagnostic:
    return _diagnostic("warning", message, span, hint, notes)
