"""A data section as arrays with an entry for each token."""

import unicodedata
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.data.columns.symbol_keys import FIRST_STRING, Keys, Vocabulary, symbols_of_keys
from mathprog.data.columns.whole_numbers import are_mostly_whole, whole_numbers
from mathprog.data.syntax.scanning import (
    ASTERISK,
    COMMA,
    FAULTY,
    ITEM,
    LEFT_PARENTHESIS,
    QUOTED,
    RIGHT_PARENTHESIS,
    SEMICOLON,
    Chunk,
    Kinds,
    Places,
    scan,
)
from mathprog.diagnostics import Source
from mathprog.pages import zeros_in_pages
from mathprog.symbols import Integers, Symbol
from mathprog.text.pieces import distinct_pieces

# The kinds that a token gets from its place. `(tr)` is twice SILENT and then TRANSPOSED.
DATA, SET, PARAM, NAME, DEFAULT, VALUE, TRANSPOSED, SILENT, END = b"DSPNFVTt$"

_WORDS = ["\0*", "\0?", ".", "+", "-", "data", "set", "param", "default", "tr", "end"]
_WORDS += ["Infinity", "+Infinity", "-Infinity", "var"]
KEY = {word: np.uint64(FIRST_STRING + index) for index, word in enumerate(_WORDS)}
"""The strings that have a meaning somewhere, quoted or not, have the same key in every file."""
OPEN = KEY["\0*"]
"""The key of an asterisk, and of all other punctuation."""
_UNREADABLE = KEY["\0?"]


class Tokens(NamedTuple):
    """Token 0 stands for a semicolon before the text, and the last token is END."""

    kinds: Kinds
    keys: Keys
    commas: Kinds
    """How many commas precede each token."""
    strings: NDArray[np.object_]
    places: Places
    param_offsets: dict[int, int]
    """Where in the text each token PARAM starts."""
    code_keys: Keys
    """The numbers that are somewhere written with a leading zero, or with more digits than they keep."""

    def symbol(self, token: int) -> Symbol:
        key = self.keys.item(token)
        symbol: Symbol = (
            self.strings[key - FIRST_STRING]
            if key >= FIRST_STRING
            else self.keys.view(np.float64).item(token)
        )
        return symbol

    def symbols(self, first: int, stop: int) -> list[Symbol]:
        symbols: list[Symbol] = symbols_of_keys(self.keys[first:stop], self.strings).tolist()
        return symbols


def tokenize(source: Source, start: int) -> tuple[Tokens, bytes]:
    """The tokens up to the keyword `end`, and the kinds of it and of at most two tokens after it."""
    vocabulary = Vocabulary([word.encode() for word in _WORDS])
    # These grow as they go, where joining arrays at the end would need twice the memory.
    kinds, keys, commas = bytearray([SEMICOLON]), np.full(2, OPEN), bytearray()
    chunk_starts, first_tokens, carried = [], [1], 0
    param_offsets: dict[int, int] = {}
    code_keys = [np.empty(0, np.uint64)]
    while start < len(source.text):
        chunk, counts, carried = _without_commas(scan(source.text, start), carried)
        found = _keys_of(chunk, vocabulary)
        code_keys.append(found[_may_be_codes(chunk, found)])
        params = ((found == KEY["param"]) | (found == KEY["var"])).nonzero()[0]
        offsets = chunk.in_text(chunk.starts.take(params))
        param_offsets.update(zip((params + len(kinds)).tolist(), offsets.tolist(), strict=True))
        needed = len(kinds) + len(found) + 1
        if needed > len(keys):
            # Room for the rest of the text at this rate: each move costs memory, and spare room does not.
            rest = len(found) * (len(source.text) - chunk.end) // (chunk.end - start)
            keys = _with_room(keys[: len(kinds)], (needed + rest) * 5 // 4)
        keys[len(kinds) : needed - 1] = found
        if counts.any():
            commas += bytes(len(kinds) - len(commas))
            commas += counts.data
        kinds += chunk.kinds.data
        chunk_starts.append(start)
        first_tokens.append(len(kinds))
        start = chunk.end
    keys[len(kinds)] = OPEN
    if commas or carried:
        commas += bytes(len(kinds) - len(commas))
        commas.append(min(carried, 255))
    kinds.append(END)
    all_kinds, all_keys = np.frombuffer(kinds, np.uint8), keys[: len(kinds)]
    # A file without commas needs no room for their counts.
    all_commas = np.frombuffer(commas, np.uint8) if commas else np.broadcast_to(np.uint8(0), len(kinds))
    stop = _mark_keywords(all_kinds, all_keys, all_commas) + 1
    ending = bytes(kinds[stop - 1 : -1][:3])
    all_kinds[stop - 1] = END
    places = Places(source, tuple(chunk_starts), tuple(first_tokens))
    strings = vocabulary.strings("utf-8", "surrogatepass")
    columns = all_kinds[:stop], all_keys[:stop], all_commas[:stop]
    return Tokens(*columns, strings, places, param_offsets, np.concatenate(code_keys)), ending


def _may_be_codes(chunk: Chunk, keys: Keys) -> Integers:
    """The tokens that are whole numbers, and start with a zero or have more than 15 digits."""
    is_zero = np.frombuffer(chunk.buffer, np.uint8).take(chunk.starts) == ord("0")
    lengths = chunk.ends - chunk.starts
    suspects = np.flatnonzero((is_zero & (lengths > 1)) | (lengths > 15))
    numbers = keys[suspects].view(np.float64)
    found: Integers = suspects[(numbers == np.trunc(numbers)) & (numbers != 0)]
    return found


def _with_room(keys: Keys, size: int) -> Keys:
    larger = zeros_in_pages(size, np.uint64)
    larger[: len(keys)] = keys
    return larger


def _without_commas(chunk: Chunk, carried: int) -> tuple[Chunk, Kinds, int]:
    """The other tokens, the number of commas before each, and the number left over for the next chunk."""
    if not carried and COMMA not in chunk.buffer:
        return chunk, np.zeros(len(chunk.kinds), np.uint8), 0
    kept = (chunk.kinds != COMMA).nonzero()[0]
    edges = np.concatenate(([-1 - carried], kept, [len(chunk.kinds)]))
    counts = edges[1:] - edges[:-1] - 1
    rest = Chunk(*chunk[:3], chunk.kinds.take(kept), chunk.starts.take(kept), chunk.ends.take(kept))
    return rest, np.minimum(counts[:-1], 255).astype(np.uint8), int(counts[-1])


def _keys_of(chunk: Chunk, vocabulary: Vocabulary) -> Keys:
    """Also turns the kind QUOTED into ITEM, and the kind of an item that cannot be read into FAULTY."""
    kinds, keys = chunk.kinds, np.full(len(chunk.kinds), OPEN)
    is_bare = kinds == ITEM
    bare = is_bare.nonzero()[0]
    starts, ends = chunk.starts.take(bare), chunk.ends.take(bare)
    if are_mostly_whole(chunk.buffer, starts, ends):
        numbers, is_whole = whole_numbers(chunk.buffer, starts, ends)
        keys[bare] = numbers.view(np.uint64)
        is_bare[bare] = ~is_whole
    for chosen, convert in ((is_bare, _keys_of_bare), (kinds == QUOTED, _keys_of_quoted)):
        if chosen.any():
            for group, words, codes in distinct_pieces(chunk.buffer, chunk.starts, chunk.ends, chosen):
                keys[group] = convert(words, vocabulary).take(codes)
    kinds[kinds == QUOTED] = ITEM
    kinds[keys == _UNREADABLE] = FAULTY
    return keys


def _keys_of_bare(words: NDArray[Any], vocabulary: Vocabulary) -> Keys:
    keys = vocabulary.keys_of_words(words)
    keys[np.isinf(keys.view(np.float64))] = _UNREADABLE
    if words.dtype == object or not words.tobytes().isascii():
        strings = np.flatnonzero(keys >= FIRST_STRING)
        text = b" ".join(words[strings].tolist()).decode("utf-8", "surrogatepass")
        if odd := set(filter(needs_quotes, set(text))):
            keys[strings[[not odd.isdisjoint(word) for word in text.split(" ")]]] = _UNREADABLE
    return keys


def needs_quotes(character: str) -> bool:
    """Outside ASCII, a bare symbol may hold letters, accents and digits."""
    return not character.isascii() and unicodedata.category(character)[0] not in "LMN"


def _keys_of_quoted(words: NDArray[Any], vocabulary: Vocabulary) -> Keys:
    return vocabulary.keys_of_strings([word[1:-1].replace(word[:1] * 2, word[:1]) for word in words.tolist()])


def _mark_keywords(kinds: Kinds, keys: Keys, commas: Kinds) -> int:
    """Gives keywords and names their kinds, and returns the token at which the data end."""

    def mark(tokens: Integers, kind: int, word: str | None = None) -> Integers:
        """Marks those that are the word, or else any item, and returns the tokens after them."""
        fits = keys.take(tokens) == KEY[word] if word else kinds.take(tokens) == ITEM
        marked: Integers = tokens[fits]
        kinds[marked] = kind
        return marked + 1

    firsts = (kinds == SEMICOLON).nonzero()[0] + 1
    ends = firsts[keys.take(firsts) == KEY["end"]]
    mark(firsts[:1], DATA, "data")
    mark(mark(firsts, SET, "set"), NAME)
    after_param = np.concatenate([mark(firsts, PARAM, "param"), mark(firsts, PARAM, "var")])
    mark(mark(after_param, DEFAULT, "default"), VALUE)
    after_name = mark(after_param, NAME)
    mark(mark(after_name[commas[after_name] == 0], DEFAULT, "default"), VALUE)
    middles = (keys == KEY["tr"]).nonzero()[0]
    if len(middles):
        enclosed = (kinds[middles - 1] == LEFT_PARENTHESIS) & (kinds[middles + 1] == RIGHT_PARENTHESIS)
        middles = middles[enclosed & (commas[middles] == 0) & (commas[middles + 1] == 0)]
        kinds[middles - 1], kinds[middles], kinds[middles + 1] = SILENT, SILENT, TRANSPOSED
    return int(ends[0]) if len(ends) else len(kinds) - 1


class Runs(NamedTuple):
    """The tokens as *marks* (keywords, names, punctuation), each with the run of items that follows it."""

    marks: Kinds
    tokens: Integers
    counts: Integers
    """Of the items in the run, asterisks included."""
    commas: Integers
    """Of the items in the run that follow a comma, the first item aside."""
    asterisks: Integers


def runs_of(tokens: Tokens) -> Runs:
    kinds = tokens.kinds
    index: type[np.signedinteger] = np.int32 if len(kinds) < 2**31 else np.int64
    others = (kinds != ITEM).nonzero()[0].astype(index)
    is_asterisk = kinds.take(others) == ASTERISK
    at = others[~is_asterisk]
    counts, commas, asterisks = (np.zeros(len(at), index) for _ in range(3))
    counts[:-1] = at[1:] - at[:-1] - 1
    if tokens.commas.any():
        between = tokens.commas != 0
        between[at] = between[at[:-1] + 1] = False
        commas = np.add.reduceat(between, at, dtype=index)
    if is_asterisk.any():
        asterisks[:] = np.bincount(at.searchsorted(others[is_asterisk]) - 1, None, len(at))
    return Runs(kinds.take(at), at, counts, commas, asterisks)
