"""One execution of a table statement, and what it needs from the run around it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from mathprog.diagnostics import MathProgError, Source, Span, Warn, error, warning
from mathprog.diagnostics.passwords import passwords_in, redact
from mathprog.files.access import FileAccess
from mathprog.files.decoding import decode
from mathprog.tables.driver import TableDriver, TableRequest


class TableContext(NamedTuple):
    files: FileAccess
    warn: Warn
    input_encoding: str | None
    """As the user gave it; otherwise each file's is guessed."""
    output_encoding: str
    drivers: Mapping[str, TableDriver]
    """The user's own, which come before the built-in ones."""
    terminal: Callable[[bytes], None]
    """Takes what is written to /dev/stdout."""


class Request(NamedTuple):
    """The TableRequest that drivers are given."""

    table: str
    span: Span
    driver: str
    arguments: Sequence[str]
    fields: Sequence[str]
    writing: bool
    context: TableContext

    @property
    def encoding(self) -> str:
        return self.context.output_encoding

    @property
    def confined(self) -> bool:
        return self.context.files.confined

    def path(self, name: str) -> str:
        files = self.context.files
        return files.for_writing(name, self.span) if self.writing else files.for_reading(name, self.span)

    def warn(self, message: str) -> None:
        self.context.warn(warning(redact(message, passwords_in(self.arguments)), self.span))

    def decode(self, raw: bytes, name: str, *, quietly: bool = False) -> Source:
        context = self.context
        warn = None if quietly else context.warn
        return decode(raw, name, context.input_encoding, warn, code_page=context.output_encoding)


def refusal(message: str, hint: str | None = None) -> MathProgError:
    """An error without a place, which `transfer` then puts at the statement."""
    return MathProgError(error(message, hint=hint))


def file_name(request: TableRequest, example: str) -> str:
    if not request.arguments or not request.arguments[0]:
        raise refusal("the table has no file name", f"give it after the driver's name, as in {example}")
    return request.arguments[0]
