"""A linear or mixed-integer problem."""

import attrs

from mathprog.ir.names import Names
from mathprog.symbols import Booleans, Floats, Integers


@attrs.frozen(eq=False, repr=False)
class Matrix:
    """Compressed sparse rows: no zeros, and within a row strictly rising columns."""

    starts: Integers
    columns: Integers
    values: Floats


@attrs.frozen(eq=False, repr=False)
class Problem:
    """Absent bounds are infinite; equal bounds make a fixed column or an equality."""

    name: str
    matrix: Matrix
    row_lower: Floats
    row_upper: Floats
    row_names: Names
    column_lower: Floats
    column_upper: Floats
    integer: Booleans
    column_names: Names
    costs: Floats
    constant: float = 0.0
    maximize: bool = False
    objective_name: str = ""
    objective_row: int | None = None
    """The free row that repeats the costs, where there is one: a model's objective is also a row."""

    @property
    def row_count(self) -> int:
        return len(self.row_lower)

    @property
    def column_count(self) -> int:
        return len(self.column_lower)
