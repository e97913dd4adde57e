"""What the interface does with its callers' arguments before it passes them on."""

import os
from collections.abc import Iterable
from typing import TypeVar

from mathprog.diagnostics import Diagnostic, MathProgError, Warn, error

Kind = TypeVar("Kind")


class Missing(MathProgError, KeyError):
    """Also a KeyError, so that `in` and `get` work as on any mapping."""


class Warnings(list[Diagnostic]):
    """Keeps the warnings of one call, and passes each new one on."""

    def __init__(self, warn: Warn | None, earlier: Iterable[Diagnostic] = ()) -> None:
        super().__init__(earlier)
        if warn is not None and not callable(warn):
            raise wrong_type("warn", "a function that takes a Diagnostic", warn)
        self._warn = warn

    def __call__(self, diagnostic: Diagnostic) -> None:
        self.append(diagnostic)
        if self._warn is not None:
            self._warn(diagnostic)


def wrong_type(what: str, wanted: str, given: object, hint: str | None = None) -> MathProgError:
    return MathProgError(error(f"{what} must be {wanted}, not {type(given).__name__}", hint=hint))


def require(what: str, given: object, kind: type[Kind], hint: str | None = None) -> Kind:
    if not isinstance(given, kind):
        raise wrong_type(what, f"a {kind.__name__}", given, hint)
    return given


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
