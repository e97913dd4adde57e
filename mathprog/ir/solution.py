"""A solution of a problem, by row and column position."""

import enum

import attrs

from mathprog.symbols import Floats, Integers


class Status(enum.Enum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    """A feasible point that is not proven optimal, such as the best one at a time limit."""
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNDEFINED = "undefined"
    """No feasible point is known, and nothing is proven."""


class SolutionKind(enum.Enum):
    BASIC = "basic"
    INTERIOR = "interior"
    INTEGER = "integer"


class BasisStatus(enum.IntEnum):
    """Numbered as the .status suffix numbers them."""

    UNDEFINED = 0
    BASIC = 1
    AT_LOWER = 2
    AT_UPPER = 3
    FREE = 4
    FIXED = 5


@attrs.frozen(eq=False, repr=False)
class Solution:
    """Every array has its full length; what the kind of solution lacks is zero. Duals have GLPK's signs."""

    kind: SolutionKind
    status: Status
    objective: float
    """With the objective's constant."""
    row_values: Floats
    row_duals: Floats
    row_statuses: Integers
    column_values: Floats
    column_duals: Floats
    column_statuses: Integers
