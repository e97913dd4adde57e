"""A problem file as bytes, and the way from a byte offset to a place in a message."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mathprog.diagnostics import Diagnostic, MathProgError, Source, Span, Warn, error
from mathprog.files.decoding import check_encoding, decode, is_plain, writing_encoding
from mathprog.symbols import Integers

MAX_WORD_BYTES = 1000
"""The longest name or number."""

_PADDING = b" " * (MAX_WORD_BYTES + 8)
_BLOCK = 1 << 18


class ProblemText:
    def __init__(self, content: bytes, name: str, encoding: str) -> None:
        self.name = name
        self.encoding = encoding
        self.size = len(content)
        self.content = b"".join((content, b"\n", _PADDING))
        """Padded, so that a field of any allowed width can be taken at any offset."""
        self.bytes = np.frombuffer(self.content, np.uint8)
        self.spelling = self.bytes
        """Where words are taken from: the same bytes, unless a reader has edited them."""
        self.remarks: list[Diagnostic] = []
        """Warnings and notes, held back until the reading has succeeded."""

    @classmethod
    def decoded(cls, raw: bytes, name: str, encoding: str | None, warn: Warn | None) -> "ProblemText":
        if is_plain(raw):
            return cls(raw, name, writing_encoding(check_encoding(encoding)) if encoding else "utf-8")
        source = decode(raw, name, encoding, warn)
        return cls(source.text.encode(source.encoding, "surrogateescape"), name, source.encoding)

    def with_plain_spaces(self) -> "ProblemText":
        if self.content.isascii() or "\u00a0" not in self.source.text:
            return self
        content = self.source.text.replace("\u00a0", " ").encode(self.encoding, "surrogateescape")
        return ProblemText(content, self.name, self.encoding)

    def editable(self) -> NDArray[np.uint8]:
        """The spelling as a copy that may be changed; messages go on showing the file as it is."""
        if self.spelling is self.bytes:
            self.spelling = self.bytes.copy()
        return self.spelling

    def start_again(self) -> None:
        self.spelling = self.bytes
        self.remarks = []

    @cached_property
    def source(self) -> Source:
        return Source(self.name, self.string(0, self.size), self.encoding)

    def string(self, start: int, end: int) -> str:
        return self.content[start:end].decode(self.encoding, "surrogateescape")

    def span(self, start: int, end: int) -> Span:
        first = len(self.string(0, start))
        return Span(self.source, first, first + len(self.string(start, end)))

    def end(self) -> Span:
        """Just after the last character that shows."""
        position = len(self.source.text.rstrip())
        return Span(self.source, position, position)

    def blocks(self) -> range:
        """Offsets for passes over the bytes in pieces that stay in the processor's cache."""
        return range(0, self.size + 1, _BLOCK)

    def offsets(self, positions: ArrayLike, base: int = 0) -> Integers:
        """Byte offsets in the narrowest type that serves: a large file has many millions."""
        offsets: Integers = np.array(positions, np.int32 if len(self.content) < 2**31 else np.int64)
        offsets += base
        return offsets

    @cached_property
    def line_ends(self) -> Integers:
        blocks = self.blocks()
        controls = np.concatenate(
            [np.flatnonzero(self.bytes[at : at + blocks.step] < 32) + at for at in blocks]
        )
        codes = self.bytes[controls]
        stray = controls[(codes < ord("\t")) | (codes > ord("\r"))]
        if len(stray):
            message = f"unexpected control character U+{self.bytes[stray[0]]:04X}"
            raise MathProgError(
                error(message, self.span(stray[0], stray[0] + 1), hint="the file may be damaged")
            )
        return self.offsets(controls[codes == ord("\n")])
