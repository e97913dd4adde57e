"""What the interface derives from a solution's arrays."""

import numpy as np

from mathprog import ir
from mathprog.symbols import Floats

STATUS_WORDS = np.array([each.name.lower().replace("_", " ") for each in ir.BasisStatus], dtype=object)


def has_point(solution: ir.Solution) -> bool:
    return solution.status in (ir.Status.OPTIMAL, ir.Status.FEASIBLE)


def slacks(lower: Floats, upper: Floats, values: Floats) -> Floats:
    """The distance to the nearer bound."""
    return np.minimum(values - lower, upper - values) + 0.0
