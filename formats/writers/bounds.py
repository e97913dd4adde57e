"""The five kinds of bounds that GLPK tells apart."""

import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Floats

FREE, LOWER, UPPER, DOUBLE, FIXED = range(5)

Kinds = NDArray[np.int8]


def kinds_of(lower: Floats, upper: Floats) -> Kinds:
    kinds = (lower > -np.inf).view(np.int8) + (upper < np.inf).view(np.int8) * np.int8(UPPER)
    kinds[lower == upper] = FIXED
    return kinds
