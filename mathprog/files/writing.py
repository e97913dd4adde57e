"""Output files."""

import contextlib
import os
from collections.abc import Iterator
from typing import BinaryIO

from mathprog.diagnostics import MathProgError, error
from mathprog.files.reading import Path


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream for the whole new content of a file."""
    try:
        with open(path, "wb") as file:
            yield file
    except OSError as failure:
        raise MathProgError(error(f"cannot write {os.fspath(path)}: {failure.strerror}")) from None
