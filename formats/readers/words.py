"""Many words of a file at once: compared, looked up and converted without a Python object for each."""

import contextlib
import sys
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mathprog.diagnostics import MathProgError, Note, Span, error, warning
from mathprog.formats.readers.text import MAX_WORD_BYTES, ProblemText
from mathprog.symbols import Booleans, Floats, Integers, parse_number

_BLOCK = 1 << 14
_SHOWN = 60
_LOWER = np.frombuffer(bytes(range(256)).lower(), np.uint8)
_NUMERALS = b"0123456789+-.eE\0"
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Words:
    """Stretches of a text. An empty one stands for an absent field, and lies where that was due."""

    def __init__(self, text: ProblemText, starts: Integers, lengths: Integers) -> None:
        self.text = text
        self.starts = starts
        self.lengths = lengths

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Integers | Booleans | slice) -> "Words":
        return Words(self.text, self.starts[chosen], self.lengths[chosen])

    def __add__(self, other: "Words") -> "Words":
        starts = np.concatenate((self.starts, other.starts))
        return Words(self.text, starts, np.concatenate((self.lengths, other.lengths)))

    def where(self, chosen: Booleans, other: "Words") -> "Words":
        starts = np.where(chosen, self.starts, other.starts)
        return Words(self.text, starts, np.where(chosen, self.lengths, other.lengths))

    @cached_property
    def initials(self) -> NDArray[np.uint8]:
        return self.text.bytes[self.starts]

    @property
    def present(self) -> Booleans:
        return self.lengths > 0

    # One word, for a message.

    def string(self, position: int) -> str:
        start = int(self.starts[position])
        word = self.text.spelling[start : start + int(self.lengths[position])]
        return word.tobytes().decode(self.text.encoding, "surrogateescape")

    def quoted(self, position: int) -> str:
        word = self.string(position)
        word = word if len(word) <= _SHOWN else word[:_SHOWN] + "..."
        return word if word[:1] == word[-1:] == "'" else f"'{word}'"

    def span(self, position: int) -> Span:
        start = int(self.starts[position])
        return self.text.span(start, start + int(self.lengths[position]))

    def error(self, position: int, message: str, hint: str | None = None, *notes: Note) -> MathProgError:
        """`{}` in the message stands for the word."""
        message = message.replace("{}", self.quoted(position), 1)
        return MathProgError(error(message, self.span(position), hint=hint, notes=notes))

    def earliest(self, chosen: Booleans) -> int:
        positions = np.flatnonzero(chosen)
        return int(positions[self.starts[positions].argmin()])

    def refuse(self, wrong: Booleans, message: str, hint: str | None = None) -> None:
        if wrong.any():
            raise self.error(self.earliest(wrong), message, hint)

    def warn(self, affected: Booleans, message: str, hint: str | None = None) -> None:
        """One warning for all, at the first."""
        if count := int(np.count_nonzero(affected)):
            first = self.earliest(affected)
            message = message.replace("{}", self.quoted(first), 1)
            message += f" (and {count - 1:,} more like it)" if count > 1 else ""
            self.text.remarks.append(warning(message, self.span(first), hint=hint))

    def refuse_repeats(self, firsts: Integers, message: str, hint: str | None = None) -> None:
        """`firsts` has, for each word, the position of the first one that says the same."""
        repeated = firsts != np.arange(len(firsts))
        if repeated.any():
            again = self.earliest(repeated)
            raise self.error(again, message, hint, Note("the first is here", self.span(firsts[again])))

    # All words.

    def packed(self) -> NDArray[np.uint64]:
        """A row of zero-padded 8-byte pieces for each word."""
        longest = int(self.lengths.max(initial=1))
        if longest > MAX_WORD_BYTES:
            self.refuse(self.lengths > MAX_WORD_BYTES, f"{{}} is longer than {MAX_WORD_BYTES} bytes")
        width = (max(longest, 1) + 7) // 8 * 8
        windows = np.ndarray((self.text.size + 2,), f"V{width}", self.text.spelling, strides=(1,))
        pieces: NDArray[np.uint64] = windows[self.starts].view(np.uint64).reshape(-1, width // 8)
        masks = (np.tri(width + 1, width, -1, np.uint8) * np.uint8(255)).view(np.uint64)
        pieces &= masks.take(self.lengths, axis=0)
        return pieces

    def texts(self) -> NDArray[np.bytes_]:
        pieces = self.packed()
        return pieces.view(f"S{8 * pieces.shape[1]}").ravel()

    def which(self, keywords: Sequence[str]) -> Integers:
        """For each word its place among the lower-case keywords, whatever its case, or -1."""
        possible = np.zeros((max(map(len, keywords)) + 2, 256), np.bool_)
        for keyword in keywords:
            possible[len(keyword), [ord(keyword[0]), ord(keyword[0].upper())]] = True
        candidates = np.flatnonzero(np.logical_or.reduce(possible)[self.initials])
        lengths = np.minimum(self.lengths[candidates], len(possible) - 1)
        candidates = candidates[possible[lengths, self.initials[candidates]]]
        texts = self[candidates].texts()
        texts = _LOWER[texts.view(np.uint8)].view(texts.dtype)
        places = np.full(len(self), -1, np.int8)
        for place, keyword in enumerate(keywords):
            places[candidates[texts == keyword.encode()]] = place
        return places

    def among(self, *keywords: str) -> Booleans:
        return self.which(keywords) >= 0

    def firsts(self) -> Integers:
        """For each word, the position of the first one equal to it."""
        hashes = np.empty(len(self), np.uint64)
        for block in self._blocks():
            pieces = self[block].packed()
            pieces *= _MIX
            pieces ^= pieces >> np.uint64(29)
            hashes[block] = pieces @ np.cumprod(np.full(pieces.shape[1], _MIX))
        firsts = _first_with_same_hash(hashes)
        unequal = np.zeros(len(self), np.bool_)
        for block in self._blocks():
            mine, theirs = self[block], self[firsts[block]]
            unequal[block] = mine.lengths != theirs.lengths
            difference = mine.packed() ^ Words(self.text, theirs.starts, mine.lengths).packed()
            if difference.any():
                unequal[block] |= difference.any(axis=1)
        if unequal.any():
            collided = np.flatnonzero(unequal)
            _, first, group = np.unique(self[collided].texts(), return_index=True, return_inverse=True)
            firsts[collided] = collided[first[group]]
        return firsts

    def changes(self) -> Booleans:
        """Whether each word differs from the one before it."""
        changed = np.ones(len(self), np.bool_)
        for block in self._blocks():
            pieces = self[block.start : block.stop + 1].packed()
            differs = changed[block.start + 1 : block.stop + 1]
            differs[:] = False
            for column in pieces.T:
                differs |= column[1:] != column[:-1]
        return changed

    def find_in(self, known: "Words") -> Integers:
        """For each word its position among `known`, or -1."""
        firsts = (known + self).firsts()[len(known) :]
        firsts[firsts >= len(known)] = -1
        return firsts

    def numbers(self, infinite: bool = False) -> Floats:
        """The value of each word. Subnormal numbers read as 0; `infinite` allows "inf" and "infinity"."""
        values = np.empty(len(self))
        for block in self._blocks():
            words = self[block]
            texts = words.texts()
            values[block] = _convert(texts)
            for position in np.flatnonzero(~np.isfinite(values[block])).tolist():
                values[block.start + position] = words._unusual_number(position, infinite)
        values[(np.abs(values) < sys.float_info.min) & (values != 0)] = 0.0
        return values

    def _unusual_number(self, position: int, infinite: bool) -> float:
        word = self.string(position).lower()
        if word.removeprefix("-" if word[:1] == "-" else "+") in ("inf", "infinity"):
            if infinite:
                return float(word)
            raise self.error(position, "a finite number is needed here, not {}")
        number = parse_number(word.replace("d", "e"))  # Fortran's exponent
        if number is not None:
            return number
        if not word:
            raise self.error(position, "a number is missing")
        if (
            parse_number("".join("0" if letter.isdecimal() else letter for letter in word)) == 0
            and word.isascii()
        ):
            raise self.error(position, "the number {} is too large")
        hint = None
        if parse_number(word.replace(",", ".")) is not None:
            hint = "write decimals with a point, and no separator between thousands"
        elif odd := [letter for letter in word if not letter.isascii()]:
            from mathprog.diagnostics.spelling import describe_character

            hint = f"it contains {describe_character(odd[0])}"
        raise self.error(position, "expected a number, found {}", hint)

    def _blocks(self) -> Iterator[slice]:
        return (slice(start, start + _BLOCK) for start in range(0, len(self), _BLOCK))


def _first_with_same_hash(hashes: NDArray[np.uint64]) -> Integers:
    # With each position in the low bits of its hash, one plain sort does the work of a stable argsort.
    low = np.uint64((1 << len(hashes).bit_length()) - 1)
    hashes &= ~low
    hashes |= np.arange(len(hashes), dtype=np.uint64)
    hashes.sort()
    positions = (hashes & low).view(np.int64)
    hashes &= ~low
    return first_of_runs(hashes, positions)


def first_of_runs(ordered: Integers, positions: Integers) -> Integers:
    """Given keys in sorted order and where each came from, the position of the first equal key for each."""
    heads = np.flatnonzero(np.concatenate(([True], ordered[1:] != ordered[:-1]))[: len(ordered)])
    firsts = np.empty(len(ordered), np.intp)
    firsts[positions] = np.repeat(positions[heads], np.diff(heads, append=len(ordered)))
    return firsts


def _convert(texts: NDArray[np.bytes_]) -> Floats:
    """NaN for whatever is not a plain decimal number."""
    codes = None
    if texts.itemsize == 8:  # short numbers repeat a lot
        distinct, codes = np.unique(texts.view(np.uint64), return_inverse=True)
        texts = distinct.view(texts.dtype)
    values = None
    if not texts.tobytes().translate(None, _NUMERALS):
        with contextlib.suppress(ValueError):
            values = np.fromiter(map(float, texts.tolist()), np.float64, len(texts))
    if values is None:
        values = np.array([parse_number(text.decode("latin-1")) for text in texts.tolist()], np.float64)
    return values if codes is None else values[codes]
