"""The files of one scenario while it runs: a temporary folder for what it writes and what it was sent."""

import os
import pathlib
from collections.abc import Mapping

import attrs

from mathprog.diagnostics import Diagnostic, MathProgError, Span, error
from mathprog.files.access import FileAccess
from mathprog.files.paths import (
    NULL_DEVICE,
    STANDARD_ERROR,
    STANDARD_INPUT,
    STANDARD_OUTPUT,
    cannot,
    file_name,
)
from mathprog.scenarios.folder_names import OWN_FILES, folded, is_inner_path
from mathprog.scenarios.table_files import file_digest
from mathprog.scenarios.tasks import InputFile


class Workspace(FileAccess):
    def __init__(self, scratch: str, lookup: FileAccess, inputs: Mapping[str, InputFile] | None) -> None:
        self._scratch, self._lookup, self._sent = scratch, lookup, inputs
        self._outputs = os.path.join(scratch, "out")
        super().__init__(self._outputs)
        self._true_names = {os.path.join(self._outputs, ""): ""}
        self.digests: dict[str, str] = {}
        self.wanted: str | None = None

    @property
    def confined(self) -> bool:
        return self._lookup.confined

    def for_reading(self, name: str, span: Span | None) -> str:
        name = file_name(name, "read", span)
        if name == NULL_DEVICE:
            return name
        if name == STANDARD_INPUT:
            raise cannot("read", name, "a scenario has no standard input", span)
        own = os.path.join(self._outputs, name)
        if is_inner_path(name) and os.path.exists(own):
            return own
        path = self._lookup.for_reading(name, span) if self._sent is None else self._copy(name, span)
        self.digests[name] = file_digest(path)
        return path

    def for_writing(self, name: str, span: Span | None) -> str:
        name = file_name(name, "write", span)
        if name not in (STANDARD_OUTPUT, STANDARD_ERROR, NULL_DEVICE):
            require_own_name(name, span)
        return super().for_writing(name, span)

    def written(self) -> dict[str, bytes]:
        root = pathlib.Path(self._outputs)
        files = sorted(path for path in root.rglob("*") if path.is_file())
        return {path.relative_to(root).as_posix(): path.read_bytes() for path in files}

    def with_true_names(self, diagnostic: Diagnostic) -> Diagnostic:
        """The user knows nothing of the temporary folder."""

        def mended(text: str) -> str:
            for temporary, true in self._true_names.items():
                text = text.replace(temporary, true)
            return text

        return attrs.evolve(
            diagnostic,
            message=mended(diagnostic.message),
            file=diagnostic.file and mended(diagnostic.file),
            hint=diagnostic.hint and mended(diagnostic.hint),
            notes=tuple(map(self.with_true_names, diagnostic.notes)),
        )

    def _copy(self, name: str, span: Span | None) -> str:
        sent = self._sent.get(name) if self._sent else None
        if sent is None:
            self.wanted = name
            raise cannot("read", name, "it was not sent to this worker", span)
        if sent.failure is not None:
            raise MathProgError(error(sent.failure.message, span, hint=sent.failure.hint))
        folder = os.path.join(self._scratch, str(len(self._true_names)))
        os.mkdir(folder)
        path = os.path.join(folder, os.path.basename(sent.path))
        self._true_names[path] = sent.path
        for ending, content in sent.contents.items():
            pathlib.Path(path + ending).write_bytes(content)
        return path


def require_own_name(name: str, span: Span | None) -> None:
    """Anywhere else, the scenarios would overwrite each other, or leave the file on a worker's machine."""
    if not is_inner_path(name):
        hint = "use a relative name, and the file goes to the scenario's folder"
        raise cannot("write", name, "it is outside the scenario's folder", span, hint)
    if folded(pathlib.PurePath(os.path.normpath(name)).as_posix().partition("/")[0]) in OWN_FILES:
        raise cannot("write", name, "a sweep keeps a file of its own under that name", span)
