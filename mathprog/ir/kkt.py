"""How closely a solution meets the Karush-Kuhn-Tucker conditions."""

from typing import NamedTuple


class Residual(NamedTuple):
    """The largest errors in one condition, and the variables that have them (None for an error of zero).

    Variables are the rows and then the columns, counted from 0.
    """

    absolute: float
    absolute_at: int | None
    relative: float
    relative_at: int | None


class Conditions(NamedTuple):
    """A MIP solution has no dual conditions."""

    primal_equalities: Residual
    primal_bounds: Residual
    dual_equalities: Residual | None = None
    dual_bounds: Residual | None = None
