"""Writing gzip data on a second thread, while the first prepares the next block."""

import io
import zlib
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, BinaryIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_LEVEL = 1
_GZIP_FRAMING = 16 + zlib.MAX_WBITS
_BLOCK = 1 << 20


class Compressor(io.BufferedIOBase):
    """`finish` completes the data; `close` only stops. Neither closes the file underneath."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._deflate = zlib.compressobj(_LEVEL, wbits=_GZIP_FRAMING)
        self._block = io.BytesIO()
        self._worker = ThreadPoolExecutor(1, "mathprog-gzip")
        self._running: Future[int] | None = None

    def writable(self) -> bool:
        return True

    def write(self, content: "ReadableBuffer", /) -> int:
        count = self._block.write(content)
        if self._block.tell() >= _BLOCK:
            self._wait()
            self._running = self._worker.submit(self._compress, self._block.getvalue())
            self._block = io.BytesIO()
        return count

    def finish(self) -> None:
        self._wait()
        self._compress(self._block.getvalue())
        self._file.write(self._deflate.flush())
        self.close()

    def close(self) -> None:
        self._worker.shutdown()
        super().close()

    def _wait(self) -> None:
        if self._running is not None:
            self._running.result()

    def _compress(self, block: bytes) -> int:
        return self._file.write(self._deflate.compress(block))
