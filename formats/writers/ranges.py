"""Rows with two bounds, which MPS and LP state as one bound and a width."""

from typing import NamedTuple

import numpy as np

from mathprog.formats.writers.bounds import DOUBLE
from mathprog.formats.writers.job import Job
from mathprog.formats.writers.numerals import read_back
from mathprog.symbols import Booleans, Floats
from mathprog.text.texts import Offsets


class Ranges(NamedTuple):
    rows: Offsets
    widths: Floats
    blurred: Booleans
    """Where the lower bound plus the width, as written, misses the upper bound by more than its rounding."""


def ranges_of(job: Job) -> Ranges:
    rows = np.flatnonzero(job.row_kinds == DOUBLE)
    lower, upper = job.problem.row_lower[rows], job.problem.row_upper[rows]
    with np.errstate(over="ignore", invalid="ignore"):
        widths = np.nan_to_num(upper - lower)
        # Whole numbers of a few digits are written and added exactly.
        plain = (lower == np.rint(lower)) & (upper == np.rint(upper)) & (np.abs(lower) + np.abs(upper) < 1e10)
        doubtful = np.flatnonzero(~plain)
        reached = read_back(job.numerals, lower[doubtful]) + read_back(job.numerals, widths[doubtful])
        tolerance = 1e-9 if job.format == "mps" else 0.0 if job.exact else 1e-13
        blurred = np.zeros(len(rows), np.bool_)
        blurred[doubtful] = ~(np.abs(reached - upper[doubtful]) <= tolerance * np.abs(upper[doubtful]))
    return Ranges(rows, widths, blurred)
