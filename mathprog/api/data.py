"""Data files, read once for any number of runs."""

import os
from typing import Any

from mathprog.api.arguments import Warnings, encoding_of, input_path, require
from mathprog.data import section
from mathprog.diagnostics import Diagnostic, MathProgError, Source, Warn
from mathprog.files.decoding import tidy
from mathprog.files.paths import Path
from mathprog.files.reading import read_source


class Data:
    """A parsed data section, from `read_data` or `parse_data`. It never changes, and fits any model."""

    def __init__(self, source: Source, path: str | None, warnings: Warnings, start: int = 0) -> None:
        self._source, self._path = source, path
        self._parsed = section.parse_data(source, start, warnings)
        self._warnings = tuple(warnings)

    @property
    def name(self) -> str:
        """The file's name, as messages give it."""
        return self._source.name

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self._warnings

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._source, self._path, self._warnings)

    def __repr__(self) -> str:
        blocks = len(self._parsed.statements) - 1
        return f"<mathprog.Data {self.name!r}: {blocks:,} block{'s' * (blocks != 1)}>"


def read_data(path: Path, *, encoding: str | None = None, warn: Warn | None = None) -> Data:
    """Read a data file. Syntax errors are raised here; those that depend on the model, by `generate`."""
    return _grammatical(read_data_file(path, encoding_of(encoding), None, warn))


def parse_data(text: str, *, name: str = "<data>", warn: Warn | None = None) -> Data:
    """Like `read_data`, for text. Messages call it `name`."""
    text = require("the text", text, str, "for a file, use mathprog.read_data")
    return _grammatical(Data(Source(require("the name", name, str), tidy(text)), None, Warnings(warn)))


def read_data_file(path: object, encoding: str | None, code_page: str | None, warn: Warn | None) -> Data:
    """Syntax errors wait, to be reported with all the others."""
    name, warnings = input_path(path, "parse_data"), Warnings(warn)
    return Data(read_source(name, encoding, warnings, code_page=code_page), os.path.abspath(name), warnings)


def _grammatical(data: Data) -> Data:
    # Where a semicolon may be missing, only the model's declarations can tell the true cause.
    if data._parsed.errors and not len(data._parsed.run_ons):
        raise MathProgError(*data._parsed.errors)
    return data


def _restored(source: Source, path: str | None, warnings: tuple[Diagnostic, ...]) -> Data:
    data = Data(source, path, Warnings(None))
    data._warnings = warnings
    return data
