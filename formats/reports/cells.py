"""The cells that all reports have."""

import numpy as np

from mathprog.ir import Names
from mathprog.ir.names import Renderer
from mathprog.symbols import Integers
from mathprog.text.decimals import integer_texts
from mathprog.text.numbers import spaces
from mathprog.text.texts import Field, Only, Texts

_NAME_WIDTH = 12


def renderer(names: Names) -> Renderer:
    """Tools read reports line by line, so no name may break one."""
    return Renderer(names, bytes.maketrans(b"\r\n", b"  "))


def number_and_name(positions: Integers, names: Texts) -> list[Field]:
    """After a long name, the rest goes on a line of its own."""
    numbers = integer_texts(positions + 1)
    overflow = Only(np.flatnonzero(names.lengths > _NAME_WIDTH), b"\n" + b" " * (7 + _NAME_WIDTH))
    padding = spaces(_NAME_WIDTH - names.lengths)
    return [spaces(6 - numbers.lengths), numbers, b" ", names, padding, overflow, b" "]
