"""Lines made from columns of fields."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Booleans
from mathprog.text.texts import BLOCK, Offsets, Texts, blocks, concatenate

_BLOCK_BYTES = 1 << 20


def join_fields(fields: Sequence[bytes | NDArray[np.bytes_]], count: int) -> bytes:
    """For each k below `count`, entry k of every array in turn; a `bytes` field is the same for every k."""
    width = sum(len(field) if isinstance(field, bytes) else field.itemsize for field in fields)
    return b"".join(
        concatenate(
            [field if isinstance(field, bytes) else Texts.unpadded(field[block]) for field in fields],
            block.stop - block.start,
        )
        for block in blocks(count, min(BLOCK, 1 + _BLOCK_BYTES // max(1, width)))
    )


def line_starts(lengths: Offsets, forced: Booleans, width: int) -> Booleans:
    """Which words start a line, if each line takes at least one and then as many as fit in `width`.

    The first word starts one, and so does each that is `forced` to.
    """
    starts = forced.copy()
    starts[:1] = True
    starts[1:] |= lengths[:-1] + lengths[1:] > width
    if starts.all():
        return starts

    # Where the next line would start if one started at each word; `count` where that is known already.
    count = len(lengths)
    ends = np.cumsum(lengths + starts * (width + 1))
    limits = ends - lengths + width
    taken = np.ones(count + 1, np.min_scalar_type(count))
    for distance in range(1, count):
        fits = ends[distance:] <= limits[:-distance]
        if not fits.any():
            break
        taken[: count - distance] += fits
    following = np.arange(count + 1) + taken
    following[count] = count
    following[np.append(starts, True).take(following)] = count

    # Follow these links from the known starts, twice as far in each round.
    known = np.flatnonzero(starts & (following[:count] < count))
    while len(reached := (ahead := following.take(known))[ahead < count]):
        starts[reached] = True
        known = np.concatenate([known[ahead < count], reached])
        following = following.take(following)
    return starts
