"""Writing in a second thread, while the first prepares the next text."""

import itertools
from collections.abc import Iterator
from typing import BinaryIO

_ALONE_BYTES = 1 << 20  # A smaller file is not worth a thread.
_WAITING_CHUNKS = 3


def write_chunks(stream: BinaryIO, chunks: Iterator[bytes | memoryview]) -> None:
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > _ALONE_BYTES:
            _write_behind(stream, itertools.chain([chunk], chunks))
        else:
            stream.write(chunk)


def _write_behind(stream: BinaryIO, chunks: Iterator[bytes | memoryview]) -> None:
    import queue
    import threading

    waiting: queue.Queue[bytes | memoryview | None] = queue.Queue(_WAITING_CHUNKS)
    failures: list[BaseException] = []

    def drain() -> None:
        # After a failure the queue is still emptied, so that the other thread never waits for room.
        while (chunk := waiting.get()) is not None:
            try:
                if not failures:
                    stream.write(chunk)
            except BaseException as failure:
                failures.append(failure)

    thread = threading.Thread(target=drain, name="mathprog writer", daemon=True)
    thread.start()
    try:
        for chunk in chunks:
            if failures:
                break
            waiting.put(chunk)
    finally:
        waiting.put(None)
        thread.join()
    if failures:
        raise failures[0]
