"""Sorting integer keys, for the store and for the readers of problem files."""

import numpy as np

from mathprog.symbols import Integers


def sorted_with_positions(keys: Integers, space: int) -> tuple[Integers, Integers]:
    """Keys from `range(space)` in order, and the position that each came from. The sort is stable."""
    bits = len(keys).bit_length()
    if space << bits > 2**62:
        order = keys.argsort(kind="stable")
        return keys.take(order), order
    # With each position in the low bits of its key, a plain sort does the work, and is several times faster.
    packed: Integers = keys.astype(np.int32 if space << bits <= 2**31 else np.int64)
    packed <<= bits
    packed |= np.arange(len(keys), dtype=packed.dtype)
    packed.sort()
    order = np.bitwise_and(packed, (1 << bits) - 1, dtype=np.intp)
    packed >>= bits
    return packed.astype(np.promote_types(keys.dtype, packed.dtype), copy=False), order
