"""Diagnostics as text for people and as JSON for editors."""

from collections.abc import Iterable

from mathprog.diagnostics.messages import Diagnostic

_GUTTER = 5
_COLOURS = {"error": "1;31", "warning": "1;35", "note": "1;36", "hint": "1;32", "cause": "1", "gutter": "34"}


def render(diagnostic: Diagnostic, colour: bool = False) -> str:
    """The place and the cause, the source line with the span marked, then the notes and the hint."""
    from mathprog.diagnostics.excerpt import excerpt, harmless

    def paint(text: str, role: str) -> str:
        return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if colour else text

    def prose(text: str) -> str:
        return "\n".join(map(harmless, text.split("\n")))

    severity = diagnostic.severity
    parts = (diagnostic.file, diagnostic.line, diagnostic.column)
    place = harmless(":".join(str(part) for part in parts if part is not None))
    heading = f"{paint(severity + ':', severity)} {paint(prose(diagnostic.message), 'cause')}"
    lines = [f"{paint(place + ':', 'cause')} {heading}" if place else heading]
    if diagnostic.source_line and diagnostic.column is not None:
        shown, indent, width = excerpt(diagnostic.source_line, diagnostic.column - 1, diagnostic.length)
        number = str(diagnostic.line or "").rjust(_GUTTER)
        lines.append(f"{paint(number + ' |', 'gutter')} {shown}".rstrip())
        lines.append(
            f"{paint(' ' * len(number) + ' |', 'gutter')} {' ' * indent}{paint('^' * width, severity)}"
        )
    lines += (render(note, colour) for note in diagnostic.notes)
    if diagnostic.hint:
        lines.append(f"{paint('hint:', 'hint')} {prose(diagnostic.hint)}")
    return "\n".join(lines)


def to_json(diagnostics: Iterable[Diagnostic]) -> str:
    """One line of ASCII: an array with an object for each diagnostic. `end_column` is just past the span."""
    import json

    return json.dumps([_as_object(diagnostic) for diagnostic in diagnostics])


def _as_object(diagnostic: Diagnostic) -> dict[str, object]:
    def valid(text: str | None) -> str | None:
        # Undecodable bytes are lone surrogates, which strict JSON parsers refuse.
        return text and text.encode("utf-8", "replace").decode()

    return {
        "severity": diagnostic.severity,
        "message": valid(diagnostic.message),
        "file": valid(diagnostic.file),
        "line": diagnostic.line,
        "column": diagnostic.column,
        "end_column": None if diagnostic.column is None else diagnostic.column + diagnostic.length,
        "hint": valid(diagnostic.hint),
        "notes": [_as_object(note) for note in diagnostic.notes],
    }
