"""The model's output, sent to a caller's text or binary stream."""

import io
import sys
from typing import Any, Protocol

from mathprog.api.arguments import wrong_type
from mathprog.evaluate.options import Write
from mathprog.files.paths import explain


class Stream(Protocol):
    """Gets text if it has an `encoding` attribute, as text files and `io.StringIO` do; else bytes."""

    def write(self, content: Any, /) -> object: ...


def writer(what: str, stream: Stream | None) -> Write:
    """Without a stream, for whatever `sys.stdout` is at the time of writing."""
    if stream is not None and not hasattr(stream, "write"):
        raise wrong_type(
            what, "an open file or another stream", stream, "to capture it, give an io.StringIO()"
        )

    def write(content: bytes, encoding: str) -> None:
        try:
            if stream is not None and not hasattr(stream, "encoding"):
                stream.write(content)
            elif (target := sys.stdout if stream is None else stream) is not None:
                _write_text(target, content.decode(encoding, "surrogateescape"))
        except BrokenPipeError:
            raise
        except (OSError, ValueError) as failure:
            cause = failure if isinstance(failure, OSError) else io.UnsupportedOperation("it is closed")
            raise explain(cause, "write", "the model's output", None) from failure

    return write


def _write_text(stream: Any, text: str) -> None:
    try:
        stream.write(text)
    except UnicodeEncodeError:
        encoding = getattr(stream, "encoding", None) or "ascii"
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
