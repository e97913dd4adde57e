"""The list of the names that a file had to change."""

from collections.abc import Iterator

import numpy as np

from mathprog.formats.writers.naming import FileNames, Naming
from mathprog.ir.names import Renderer
from mathprog.text.decimals import integer_texts
from mathprog.text.members import LONGEST_NAME, Speller
from mathprog.text.texts import Field, Only, Texts, blocks, concatenate

_ONE_LINE = bytes.maketrans(b"\r\n", b"  ")


def changed_names(names: Naming, row_count: int) -> Iterator[memoryview]:
    """Lines of kind, number, name in the file and own name. An objective that is no row is row 0."""
    yield from _lines(b"row ", names.rows, row_count)
    yield from _lines(b"column ", names.columns, len(names.columns))


def _lines(kind: bytes, names: FileNames, count: int) -> Iterator[memoryview]:
    original = names.original
    renderer, speller = Renderer(original, _ONE_LINE), Speller(original.encoding, _ONE_LINE)
    named = original.has_name(np.arange(len(names)))
    for block in blocks(len(names)):
        written, own = names.at(block), renderer.at(block)
        cut = np.flatnonzero(own.lengths == LONGEST_NAME)
        differs = written.padded() != own.padded()
        differs[cut] = True
        changed = np.flatnonzero(differs)
        whole = Texts.of([speller.text(original[position]) for position in (cut + block.start).tolist()])
        own.lengths[cut] = 0
        positions = changed + block.start
        numbers = integer_texts(np.where(positions < count, positions + 1, 0))
        fields: list[Field] = [
            kind,
            numbers,
            b" ",
            written[changed],
            Only(np.flatnonzero(named[positions]), b" "),
            own[changed],
        ]
        yield concatenate([*fields, Only(changed.searchsorted(cut), whole), b"\n"], len(changed))
