"""The tokens of an LP file, found for the whole file at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.formats.readers.text import ProblemText
from mathprog.formats.readers.words import Words
from mathprog.symbols import Booleans, Integers

# Up to OTHER these are also the classes of bytes; a token of a class from SIGN to OTHER is one byte long.
BLANK, NAME, RELATION, SIGN, COLON, COMMENT, OTHER, NUMBER, LABEL = range(9)

_DIGITS = b"0123456789"


def _table(entries: dict[bytes, int], default: int) -> bytes:
    table = bytearray([default] * 256)
    for characters, value in entries.items():
        for character in characters:
            table[character] = value
    return bytes(table)


_CLASSES = _table(
    {bytes(range(33)): BLANK, b"<=>": RELATION, b"+-": SIGN, b":": COLON, b"\\": COMMENT, b"*^\x7f": OTHER},
    NAME,
)
# A square bracket may be part of a name, but one that stands first opens a quadratic term.
_KINDS = np.frombuffer(_CLASSES, np.uint8).copy()
_KINDS[list(_DIGITS + b".")] = NUMBER
_KINDS[list(b"[]")] = OTHER


class Tokens(NamedTuple):
    words: Words
    kinds: NDArray[np.uint8]
    opens_line: Booleans

    def only(self, chosen: Integers | Booleans | slice) -> "Tokens":
        return Tokens(self.words[chosen], self.kinds[chosen], self.opens_line[chosen])


def tokenize(text: ProblemText) -> Tokens:
    words = _runs(text)
    if b"\\" in text.content:
        words = _without_comments(words)
    if not text.content.isascii():
        _refuse_look_alikes(words)
    words = _delimit_numbers(words)
    opens_line = np.zeros(len(words) + 1, np.bool_)
    opens_line[0] = True
    opens_line[words.starts.searchsorted(text.line_ends)] = True
    return Tokens(words, _KINDS[words.initials], opens_line[:-1])


def _runs(text: ProblemText) -> Words:
    """Runs of bytes of one class."""
    starts, ends = [text.offsets([0] if text.bytes[0] > 32 else [])], [text.offsets([])]
    blocks = text.blocks()
    for at in blocks:
        classes = np.frombuffer(text.content[at : at + blocks.step + 1].translate(_CLASSES), np.uint8)
        before, after = classes[:-1], classes[1:]
        boundary = (before != after) | (after >= SIGN)
        for found, side in ((starts, after), (ends, before)):
            found.append(text.offsets(np.flatnonzero(boundary & (side != BLANK)), at + 1))
    all_starts = np.concatenate(starts)
    return Words(text, all_starts, np.concatenate(ends) - all_starts)


def _without_comments(words: Words) -> Words:
    openers = np.flatnonzero(words.initials == ord("\\"))
    line_ends = words.text.line_ends
    lines, first_on_line = np.unique(line_ends.searchsorted(words.starts[openers]), return_index=True)
    steps = np.zeros(len(words) + 1, np.int8)
    steps[openers[first_on_line]] = 1
    steps[words.starts.searchsorted(line_ends[lines])] -= 1
    return words[steps.cumsum(dtype=np.int8)[:-1] == 0]


def _refuse_look_alikes(words: Words) -> None:
    """A typographic minus would otherwise be taken into a name without a word."""
    from mathprog.diagnostics.spelling import describe_character, look_alike

    text = words.text
    for character in sorted(set(text.source.text)):
        if (plain := look_alike(character)) in ("+", "-", "*", "<=", ">=", " ", ""):
            holds_it = np.strings.find(words.texts(), character.encode(text.encoding)) >= 0
            hint = f"write '{plain}' instead" if plain else "delete it"
            words.refuse(holds_it, f"unexpected {describe_character(character)}", hint)


def _is_digit(codes: NDArray[np.uint8]) -> Booleans:
    return codes - np.uint8(ord("0")) < 10


def _delimit_numbers(words: Words) -> Words:
    """Join the three runs of "1e-5", and part the number from the name in "3x"."""
    content = words.text.bytes
    numeric = np.flatnonzero(_KINDS[words.initials] == NUMBER)
    tails = np.strings.str_len(np.strings.lstrip(words[numeric].texts(), _DIGITS + b"."))
    mixed, tails = numeric[tails > 0], tails[tails > 0]
    if not len(mixed):
        return words
    run_ends = words.starts[mixed] + words.lengths[mixed]
    ends = run_ends - tails
    has_e = content[ends] | 0x20 == ord("e")
    signed = has_e & (_KINDS[content[ends + 1]] == SIGN) & _is_digit(content[ends + 2])
    # In "2e+3e+4" the 3 is an exponent, and cannot also start a number.
    genuine = np.ones(len(mixed), np.bool_)
    for position in np.flatnonzero(signed[:-1] & (np.diff(mixed) == 2)).tolist():
        genuine[position + 1] = not genuine[position]
    genuine &= content[run_ends] != ord(":")  # a label may start with a digit
    mixed, run_ends, ends, has_e, signed = (each[genuine] for each in (mixed, run_ends, ends, has_e, signed))
    exponents = mixed[signed] + 2
    run_ends[signed] = words.starts[exponents] + words.lengths[exponents]
    growing = np.flatnonzero(signed | (has_e & _is_digit(content[ends + 1])))
    ends[growing] += 1 + signed[growing]
    while len(growing := growing[_is_digit(content[ends[growing]])]):
        ends[growing] += 1
    # What follows a comma would make a name, but "2,5 x" is far more likely a decimal comma.
    ends = np.where(np.isin(content[ends], list(b",.")), run_ends, ends)
    lengths = words.lengths.copy()
    lengths[mixed] = ends - words.starts[mixed]
    lengths[exponents] = lengths[exponents - 1] = 0
    named = ends < run_ends
    starts = np.insert(words.starts, mixed[named] + 1, ends[named])
    lengths = np.insert(lengths, mixed[named] + 1, (run_ends - ends)[named])
    return Words(words.text, starts, lengths)[lengths > 0]
