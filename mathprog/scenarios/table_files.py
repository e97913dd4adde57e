"""The files that a model's table statements read, as the caller's machine has them."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Mapping

from mathprog.analysis.expressions import Constant, Expression
from mathprog.analysis.statements import CheckedModel, InputTable
from mathprog.diagnostics import MathProgError
from mathprog.files.access import FileAccess
from mathprog.files.paths import cannot, explain
from mathprog.scenarios.tasks import InputFile, digest

_FILE_DRIVERS = ("CSV", "xBASE", "SQLite", "Excel", "Parquet")
_JOURNAL = "-wal"
"""An SQLite database that is open elsewhere keeps its latest changes in a file with this ending."""


class TableFiles:
    """A file's name may be computed from the data, so a worker asks for any that it was not sent."""

    def __init__(self, model: CheckedModel, lookup: FileAccess) -> None:
        tables = [each for each in (*model.before_solve, *model.after_solve) if isinstance(each, InputTable)]
        self.unchecked = [each for each in tables if _literal(each.arguments[0]) not in _FILE_DRIVERS]
        """Tables whose changes cannot be seen, such as those on a database server."""
        named = (each.arguments[1] for each in tables if each not in self.unchecked and each.arguments[1:])
        self._common = set(filter(None, map(_literal, named)))
        self._lookup = lookup
        self._asked: Counter[str] = Counter()
        self._loaded: dict[str, InputFile] = {}
        self._digests: dict[str, str] = {}

    def common(self) -> dict[str, InputFile]:
        """Those that every scenario is sent."""
        for name in self._common - self._loaded.keys():
            self._loaded[name] = self._load(name)
        return dict(self._loaded)

    def asked_for(self, name: str) -> InputFile:
        self._asked[name] += 1
        if self._asked[name] > 1:
            self._common.add(name)
        return self.common().get(name) or self._load(name)

    def unchanged(self, digests: Mapping[str, str]) -> bool:
        try:
            for name in digests.keys() - self._digests.keys():
                self._digests[name] = file_digest(self._lookup.for_reading(name, None))
        except MathProgError:
            return False
        return not self.unchecked and all(
            each and self._digests[name] == each for name, each in digests.items()
        )

    def paths(self, names: Iterable[str]) -> list[str]:
        return [self._lookup.for_reading(name, None) for name in names]

    def _load(self, name: str) -> InputFile:
        try:
            path = self._lookup.for_reading(name, None)
            if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
                raise cannot("read", path, "only a plain file can be sent to a worker", None)
            contents = {}
            try:
                for ending in _endings(path):
                    with open(path + ending, "rb") as file:
                        contents[ending] = file.read()
            except OSError as failure:
                raise explain(failure, "read", path, None) from None
            return InputFile(path, contents)
        except MathProgError as failure:
            return InputFile(name, {}, failure.diagnostics[0])


def file_digest(path: str) -> str:
    """Empty for what is no plain file, or cannot be read."""
    if not os.path.isfile(path):
        return ""
    parts = []
    try:
        for ending in _endings(path):
            with open(path + ending, "rb") as file:
                parts.append(hashlib.file_digest(file, "sha256").digest())
    except OSError:
        return ""
    return digest(parts)


def _endings(path: str) -> list[str]:
    return ["", _JOURNAL] if os.path.isfile(path + _JOURNAL) and os.path.getsize(path + _JOURNAL) else [""]


def _literal(expression: Expression) -> str | None:
    return (
        expression.value if isinstance(expression, Constant) and isinstance(expression.value, str) else None
    )
