"""Lines made from columns of fields."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_BLOCK_BYTES = 1 << 19


def join_fields(fields: Sequence[bytes | NDArray[np.bytes_]], count: int) -> bytes:
    """For each k below `count`, entry k of every array in turn; a `bytes` field is the same for every k."""
    arrays = [np.broadcast_to(field, count) if isinstance(field, bytes) else field for field in fields]
    if not arrays:
        return b""
    record = np.dtype([("", array.dtype) for array in arrays])
    step = max(1, _BLOCK_BYTES // record.itemsize)
    blocks = []
    for start in range(0, count, step):
        records = np.empty(min(step, count - start), dtype=record)
        for name, array in zip(record.names or (), arrays, strict=True):
            records[name] = array[start : start + len(records)]
        characters = records.view(np.uint8)
        blocks.append(characters[characters != 0].tobytes())
    return b"".join(blocks)
