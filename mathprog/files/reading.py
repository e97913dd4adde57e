"""Input files: bytes, or decoded text."""

import os

from mathprog.diagnostics import MathProgError, Source, Warn, error

Path = str | os.PathLike[str]


def read_bytes(path: Path) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as failure:
        raise MathProgError(error(f"cannot read {os.fspath(path)}: {failure.strerror}")) from None


def read_source(path: Path, encoding: str | None = None, warn: Warn | None = None) -> Source:
    text = read_bytes(path).decode(encoding or "utf-8", "surrogateescape")
    return Source(os.fspath(path), text.replace("\r\n", "\n"), encoding or "utf-8")
