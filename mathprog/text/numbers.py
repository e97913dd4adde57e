"""Arrays of numbers as C's printf spells them."""

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Floats


def format_numbers(values: Floats, pattern: str = "%.15g") -> NDArray[np.bytes_]:
    """Each value under one printf conversion (e, f or g, in either case, with flags, width and precision)."""
    # Distinct bit patterns, not values: 0 and -0 are spelled differently.
    bits, codes = np.unique(np.asarray(values, dtype=np.float64).view(np.int64), return_inverse=True)
    encoded = pattern.encode()
    return np.array([encoded % value for value in bits.view(np.float64).tolist()], dtype=np.bytes_)[codes]
