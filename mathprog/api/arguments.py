"""What the interface does with its callers' arguments before it passes them on."""

import os
from collections.abc import Iterable, Iterator
from typing import TypeVar

from mathprog.diagnostics import Diagnostic, MathProgError, Warn, error
from mathprog.files.decoding import check_encoding

Kind = TypeVar("Kind")


class Missing(MathProgError, KeyError):
    """Also a KeyError, so that `in` and `get` work as on any mapping."""


class Warnings:
    """Keeps the warnings of one call, and passes each new one on."""

    def __init__(self, warn: Warn | None, earlier: Iterable[Diagnostic] = ()) -> None:
        require_functions(warn=warn)
        self._warn = warn
        self.kept = list(earlier)

    def __call__(self, diagnostic: Diagnostic) -> None:
        self.kept.append(diagnostic)
        if self._warn is not None:
            self._warn(diagnostic)

    def __iter__(self) -> Iterator[Diagnostic]:
        return iter(self.kept)


def wrong_type(what: str, wanted: str, given: object, hint: str | None = None) -> MathProgError:
    return MathProgError(error(f"{what} must be {wanted}, not {type(given).__name__}", hint=hint))


def require(what: str, given: object, kind: type[Kind], hint: str | None = None) -> Kind:
    if not isinstance(given, kind):
        raise wrong_type(what, f"a {kind.__name__}", given, hint)
    return given


def require_functions(**given: object) -> None:
    for what, function in given.items():
        if function is not None and not callable(function):
            raise wrong_type(what, "a function", function)


def encoding_of(given: object) -> str | None:
    return None if given is None else check_encoding(require("the encoding", given, str))


def path_of(what: str, given: object, hint: str | None = None) -> str:
    if not isinstance(given, str | bytes | os.PathLike):
        raise wrong_type(what, "a path", given, hint)
    return os.fsdecode(given)


def input_path(given: object, parser: str) -> str:
    """Text in place of a file name is a common slip."""
    hint = f"for text, use mathprog.{parser}"
    path = path_of("the file", given, hint)
    if "\n" in path and not os.path.exists(path):
        raise MathProgError(error("expected a file name, but found several lines of text", hint=hint))
    return path


def suggestion(name: object, candidates: Iterable[str]) -> str | None:
    from mathprog.diagnostics.spelling import nearest

    found = nearest(str(name), candidates)
    return found and f"did you mean {found}?"
