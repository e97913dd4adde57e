"""How numbers are spelled in problem files."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Floats
from mathprog.text.numbers import number_texts
from mathprog.text.texts import Only, Texts, blocks, join

Numerals = Callable[[Floats], Texts]

FIELD_WIDTH = 12


def fifteen_digits(values: Floats) -> Texts:
    return number_texts(values)


def readable_digits(values: Floats) -> Texts:
    """15 digits, except for the very largest numbers, which that would round beyond the range of a double."""
    return _in_full(number_texts(values), values, np.abs(values) > 1.797693134862314e308)


def exact_digits(values: Floats) -> Texts:
    """15 digits, or as many more as it takes to read the same double back."""
    texts = number_texts(values)
    return _in_full(texts, values, parsed(texts) != values)


def twelve_characters(values: Floats) -> Texts:
    """As glpsol fills a field of MPS: with the most digits that fit, and no idle character in an exponent."""
    fields = np.zeros(len(values), f"S{FIELD_WIDTH}")
    small = (values != 0) & (np.abs(values) < 0.002)
    for chosen, conversion, most in (small, "E", 7), (~small, "G", 12):
        left = np.flatnonzero(chosen)
        for precision in range(most, 3, -1):
            if not len(left):
                break
            texts = _short_exponents(number_texts(values[left], f"%.{precision}{conversion}").padded())
            fits = np.strings.str_len(texts) <= FIELD_WIDTH
            fields[left[fits]] = texts[fits]
            left = left[~fits]
    return Texts.unpadded(fields)


class Fields:
    """`twelve_characters`, with a watch on what that costs."""

    def __init__(self, exact: bool) -> None:
        self._tolerance = 0 if exact else 5e-15
        self.rounded: float | None = None
        """The first number that lost more than was asked for, for want of room."""

    def __call__(self, values: Floats) -> Texts:
        texts = twelve_characters(values)
        if self.rounded is None:
            errors = np.abs(parsed(texts) - values)
            if len(rounded := values[errors > self._tolerance * np.abs(values)]):
                self.rounded = rounded.item(0)
        return texts


def read_back(numerals: Numerals, values: Floats) -> Floats:
    """What a reader makes of the values as written."""
    return np.concatenate([values[:0], *(parsed(numerals(values[block])) for block in blocks(len(values)))])


def parsed(texts: Texts) -> Floats:
    with np.errstate(over="ignore"):
        return texts.padded().astype(np.float64)


def _in_full(texts: Texts, values: Floats, chosen: NDArray[np.bool_]) -> Texts:
    if not chosen.any():
        return texts
    shortest = Texts.of([(b"%r" % value).removesuffix(b".0") for value in values[chosen].tolist()])
    others = texts.cut(np.where(chosen, 0, texts.lengths))
    return join([others, Only(np.flatnonzero(chosen), shortest)], len(values))


def _short_exponents(texts: NDArray[np.bytes_]) -> NDArray[np.bytes_]:
    if len(chosen := np.flatnonzero(texts.view(np.uint8) == ord("E")) // texts.itemsize):
        shorter = texts[chosen]
        for old, new in (b"E+0", b"E"), (b"E+", b"E"), (b"E-0", b"E-"):
            shorter = np.strings.replace(shorter, old, new)
        texts[chosen] = shorter
    return texts
