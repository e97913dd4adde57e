"""Whether a solution from a file belongs to the problem at hand."""

import numpy as np

from mathprog.formats.solutions.words import Words
from mathprog.ir import Problem, Solution, SolutionKind
from mathprog.ir.algebra import (
    add_up,
    bound_violations,
    entry_rows,
    objective_value,
    row_activities,
    variable_bounds,
)
from mathprog.ir.labels import row_label, variable_label
from mathprog.symbols import Floats, Integers

SAME_DATA = "give the model and the data from which the solution was found"

# Solvers round a value within 1e-5 of an integer, and HiGHS's table has only six digits.
TOLERANCE = 2e-5
_NOISE = 1e-9
_FEASIBILITY = 1e-3


def row_tolerances(problem: Problem, solution: Solution) -> Floats:
    """How far rounding alone can take each row's value from the sum of its terms."""
    errors = TOLERANCE * abs(solution.column_values) + _NOISE
    if solution.kind is SolutionKind.INTEGER:
        errors += TOLERANCE * problem.integer
    matrix = problem.matrix
    return TOLERANCE + add_up(
        entry_rows(matrix), abs(matrix.values) * errors[matrix.columns], problem.row_count
    )


def require_row_values(problem: Problem, solution: Solution, words: Words, places: Integers) -> None:
    """`places` has the word that holds each row's value."""
    computed = row_activities(problem, solution.column_values)
    wrong = np.flatnonzero(~(abs(computed - solution.row_values) <= row_tolerances(problem, solution)))
    if len(wrong):
        row = int(wrong[0])
        message = (
            f"the solution does not fit the problem: {row_label(problem, row)} has the value "
            f"{solution.row_values[row]:.10g} here, but the column values give it {computed[row]:.10g}"
        )
        if len(wrong) > 1:
            message += f" ({len(wrong):,} rows differ)"
        raise words.failure(message, places[row], SAME_DATA)


def broken_bound(problem: Problem, solution: Solution) -> tuple[int, str] | None:
    """The first row or column, counting rows first, that lies well outside its bounds, and what to say."""
    lower, upper = variable_bounds(problem)
    values = solution.values
    slack = np.concatenate((row_tolerances(problem, solution), np.zeros(problem.column_count)))
    broken = np.flatnonzero(bound_violations(lower - slack, upper + slack, values)[1] > _FEASIBILITY)
    if not len(broken):
        return None
    k = int(broken[0])
    side = (
        f"below its lower bound {lower[k]:.10g}"
        if values[k] < lower[k]
        else f"above its upper bound {upper[k]:.10g}"
    )
    return k, f"{variable_label(problem, k)} has the value {values[k]:.10g}, {side}"


def wrong_objective(problem: Problem, solution: Solution) -> str | None:
    computed = objective_value(problem, solution.column_values)
    size = float((abs(problem.costs) * (abs(solution.column_values) + problem.integer)).sum())
    if abs(computed - solution.objective) <= TOLERANCE * (1 + abs(problem.constant) + size):
        return None
    return (
        f"the objective's value is {solution.objective:.10g} here, but the column values give {computed:.10g}"
    )
