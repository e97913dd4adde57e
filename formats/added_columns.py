"""The names of the columns that an LP file needs to state ranges and a constant."""

import numpy as np
from numpy.typing import NDArray

SLACK_PREFIX = b"~r_"
CONSTANT_COLUMN = b"~constant"

_MOST_DIGITS = 18


def slack_numbers(names: NDArray[np.bytes_]) -> NDArray[np.int64]:
    """The row number in each name of the form `~r_12`, and 0 for other names."""
    numbers = np.zeros(len(names), np.int64)
    if len(chosen := np.flatnonzero(np.strings.startswith(names, SLACK_PREFIX))):
        digits = np.strings.replace(names[chosen], SLACK_PREFIX, b"", 1)
        whole = np.strings.isdigit(digits) & (np.strings.str_len(digits) <= _MOST_DIGITS)
        numbers[chosen[whole]] = digits[whole].astype(np.int64)
    return numbers
