"""Joining and writing text in a second thread, while the first prepares more."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

from mathprog.text.texts import Field, concatenate

_ALONE_BYTES = 1 << 19  # A smaller file is not worth a thread.
_WAITING_CHUNKS = 3


Deferred = Callable[[], memoryview]
"""Text that is made by whichever thread has the time. Nothing that it is made from may change."""

Chunk = bytes | memoryview | Deferred
Chunks = Iterator[Chunk]


def deferred(fields: Sequence[Field], count: int) -> Deferred:
    return functools.partial(concatenate, fields, count)


def write_chunks(stream: BinaryIO, chunks: Chunks) -> None:
    size = 0
    for chunk in chunks:
        text = _text(chunk)
        stream.write(text)
        size += len(text)
        if size > _ALONE_BYTES:
            _write_behind(stream, chunks)


def _text(chunk: Chunk) -> bytes | memoryview:
    return chunk() if callable(chunk) else chunk


def _write_behind(stream: BinaryIO, chunks: Chunks) -> None:
    import queue
    import threading

    waiting: queue.Queue[Chunk | None] = queue.Queue(_WAITING_CHUNKS)
    failures: list[BaseException] = []

    def drain() -> None:
        # After a failure the queue is still emptied, so that the other thread never waits for room.
        while (chunk := waiting.get()) is not None:
            try:
                if not failures:
                    stream.write(_text(chunk))
            except BaseException as failure:
                failures.append(failure)

    thread = threading.Thread(target=drain, name="mathprog writer", daemon=True)
    thread.start()
    try:
        for chunk in chunks:
            if failures:
                break
            waiting.put(_text(chunk) if waiting.full() else chunk)
    finally:
        waiting.put(None)
        thread.join()
    if failures:
        raise failures[0]
