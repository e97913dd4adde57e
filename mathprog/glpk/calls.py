"""How a routine fails: bad input gives a message and a return code, and misuse an exception."""

import contextlib
import numbers
import sys
from collections.abc import Callable, Mapping
from typing import TypeVar

from mathprog.diagnostics import Diagnostic, MathProgError, error

_Meaning = TypeVar("_Meaning")


class Handle:
    """What problem objects and workspaces share."""

    error: MathProgError | None = None
    """Why the last routine that could return non-zero on bad input did so; None if it succeeded."""
    _is_freed = False

    def _attempt(self, work: Callable[[], object]) -> int:
        self.error = None
        try:
            work()
        except MathProgError as failure:
            self.error = failure
            for diagnostic in failure.diagnostics:
                tell(diagnostic)
        return int(self.error is not None)


def tell(diagnostic: Diagnostic) -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError, ValueError):
            print(diagnostic, file=sys.stderr)


def misuse(message: str, hint: str | None = None) -> MathProgError:
    """Where GLPK would end the process."""
    return MathProgError(error(message, hint=hint))


def meaning(argument: str, given: object, choices: Mapping[int, _Meaning], names: str) -> _Meaning:
    if not isinstance(given, numbers.Integral) or int(given) not in choices:
        raise misuse(f"{argument} must be {names}, not {given!r}")
    return choices[int(given)]


def ordinal(noun: str, number: object, count: int, first: int = 1) -> int:
    """The position, from 0, of a row or column that GLPK numbers from 1."""
    if not isinstance(number, numbers.Integral) or not first <= int(number) <= count:
        hint = f"they are numbered from 1 to {count}" if count else "the problem has none"
        raise misuse(f"there is no {noun} {number!r}", hint)
    return int(number) - 1


def reserved(argument: str, given: object, value: int | None) -> None:
    if given != value:
        raise misuse(f"{argument} is reserved and must be {value}, not {given!r}")
