"""Input files: bytes, or decoded text."""

import io
import os
import stat
import sys
from collections.abc import Callable

from mathprog.diagnostics import Source, Span, Warn
from mathprog.files.decoding import decode
from mathprog.files.paths import STANDARD_INPUT, Path, cannot, explain, file_name, system_name

__all__ = ["MAX_STREAM_BYTES", "Path", "decode", "read_bytes", "read_source"]

MAX_STREAM_BYTES = 4 << 30
"""The most that a compressed file, a pipe or a device may deliver."""

_GZIP_MARK = b"\x1f\x8b"
_BLOCK = 1 << 20


def read_bytes(path: Path, *, span: Span | None = None) -> bytes:
    """The whole content, decompressed if it is in gzip format, whatever the file is called."""
    name = file_name(path, "read", span)
    try:
        raw = _stored_bytes(name, span)
        return _decompressed(raw, name, span) if raw.startswith(_GZIP_MARK) else raw
    except OSError as failure:
        raise explain(failure, "read", name, span) from None
    except MemoryError:
        raise cannot("read", name, "it does not fit in memory", span) from None


def read_source(
    path: Path,
    encoding: str | None = None,
    warn: Warn | None = None,
    *,
    span: Span | None = None,
    code_page: str | None = None,
) -> Source:
    """A text file, however it was saved; see `decode`. `span` is the place that names the file."""
    return decode(read_bytes(path, span=span), os.fspath(path), encoding, warn, code_page=code_page)


def _stored_bytes(name: str, span: Span | None) -> bytes:
    if name == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.closed:
            raise cannot("read", name, "standard input is closed", span)
        if not hasattr(sys.stdin, "buffer"):
            return sys.stdin.read().encode("utf-8", "surrogateescape")
        return _drain(sys.stdin.buffer.read, name, span)
    with open(system_name(name), "rb") as file:
        if stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            return file.read()
        return _drain(file.read, name, span)


def _decompressed(raw: bytes, name: str, span: Span | None) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(raw)) as file:
            return _drain(file.read, name, span)
    except EOFError:
        cause = "the compressed data are cut short"
    except (gzip.BadGzipFile, zlib.error):
        cause = "the compressed data are damaged"
    raise cannot("read", name, cause, span, "copy or download the file again")


def _drain(read: Callable[[int], bytes], name: str, span: Span | None) -> bytes:
    content = io.BytesIO()
    while block := read(_BLOCK):
        if content.tell() + len(block) > MAX_STREAM_BYTES:
            limit = f"it holds more than {MAX_STREAM_BYTES:,} bytes, the limit for compressed files and pipes"
            raise cannot("read", name, limit, span, "plain files have no limit")
        content.write(block)
        if len(block) < _BLOCK:
            break  # a terminal would wait for a second end-of-file
    return content.getvalue()
