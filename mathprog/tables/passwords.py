"""Keeps the passwords of a table statement out of messages about it."""

import attrs

from mathprog.diagnostics import Diagnostic, Span
from mathprog.diagnostics.passwords import redact


def redacted_span(span: Span, passwords: list[str]) -> Span:
    """The same place in a copy of the source, which any message can quote."""
    text = span.source.text
    start = span.start - span.column + 1
    end = span.end + len(text[span.end :].partition("\n")[0])
    source = attrs.evolve(span.source, text=text[:start] + redact(text[start:end], passwords) + text[end:])
    return span._replace(source=source)


def redacted(diagnostic: Diagnostic, passwords: list[str]) -> Diagnostic:
    return attrs.evolve(
        diagnostic,
        message=redact(diagnostic.message, passwords),
        source_line=diagnostic.source_line and redact(diagnostic.source_line, passwords),
        hint=diagnostic.hint and redact(diagnostic.hint, passwords),
        notes=tuple(redacted(note, passwords) for note in diagnostic.notes),
    )
