"""How far bounds and costs can move before the optimal basis changes."""

import attrs

from mathprog.symbols import Floats, Integers


@attrs.frozen(eq=False, repr=False)
class Ranges:
    """For some rows or some columns. Each has a pair in every array but `positions`: falling, then rising.

    What falls and rises is the active bound of a non-basic row or column, and the cost of a basic one.
    """

    positions: Integers
    activities: Floats
    """Non-basic: the active bound at the break point. Basic: the value just past the break point."""
    costs: Floats
    """The objective coefficients between which the basis stays optimal."""
    objectives: Floats
    """The objective's value at the break point."""
    limiting: Integers
    """The variable that sets the break point, counting rows and then columns from 0; -1 if none does."""


@attrs.frozen(eq=False, repr=False)
class Sensitivity:
    rows: Ranges
    columns: Ranges
