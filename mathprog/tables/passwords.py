"""Keeps the passwords of connection strings out of messages."""

import re
from collections.abc import Iterable

import attrs

from mathprog.diagnostics import Diagnostic

_KEY = r"(?i)(?:pwd|password|passwd)\s*=\s*"
_BRACED = r"\{(?:[^}]|\}\})*\}?"
# In a model's text the value ends with its string, at a quote that is not doubled.
_IN_TEXT = rf"""{_KEY}({_BRACED}|(?:''|""|['"](?![\s:&;)]|$)|[^;'"\n])*)"""
_IN_ARGUMENT = rf"{_KEY}({_BRACED}|[^;]*)"


def passwords_in(arguments: Iterable[str]) -> list[str]:
    """Each password, as written and as meant, the longest first."""
    written = [value.strip() for argument in arguments for value in re.findall(_IN_ARGUMENT, argument)]
    meant = [value.strip("{}").replace("}}", "}") for value in written]
    quoted = [value.replace(quote, 2 * quote) for value in written for quote in "'\""]
    return sorted({*written, *meant, *quoted} - {""}, key=len, reverse=True)


def redact(text: str, passwords: Iterable[str] = ()) -> str:
    """Stars for the value of each PWD= or Password=, and for these passwords. Columns stay where they were."""
    for password in passwords:
        text = re.sub(rf"(?<!\w){re.escape(password)}(?!\w)", "*" * len(password), text)
    return re.sub(_IN_TEXT, lambda match: match[0].removesuffix(match[1]) + "*" * len(match[1]), text)


def redacted(diagnostic: Diagnostic, passwords: list[str]) -> Diagnostic:
    return attrs.evolve(
        diagnostic,
        message=redact(diagnostic.message, passwords),
        source_line=diagnostic.source_line and redact(diagnostic.source_line, passwords),
        hint=diagnostic.hint and redact(diagnostic.hint, passwords),
        notes=tuple(redacted(note, passwords) for note in diagnostic.notes),
    )
