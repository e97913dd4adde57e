"""From the point that HiGHS found to a solution as GLPK would state it."""

import attrs
import numpy as np

from mathprog.ir import BasisStatus, Problem, Solution, SolutionKind, Status
from mathprog.ir.algebra import bound_violations, objective_value, row_activities, variable_bounds
from mathprog.ir.solution import nonbasic_statuses
from mathprog.solver.checks import huge
from mathprog.solver.engine import Point
from mathprog.symbols import Booleans, Floats, Integers

_ON_BOUND = 1e-6


def solution_at(problem: Problem, point: Point, kind: SolutionKind, status: Status) -> Solution:
    """Row values and the objective are computed afresh, so they agree with the rounded integers."""
    values = np.where(problem.integer, np.round(point.column_values), point.column_values) + 0.0
    if kind is SolutionKind.BASIC and point.basic_rows is None:
        kind = SolutionKind.INTERIOR
    solution = attrs.evolve(
        Solution.blank(problem, kind, status),
        objective=objective_value(problem, values) + 0.0,
        row_values=row_activities(problem, values) + 0.0,
        column_values=values,
    )
    if point.row_duals is None or point.column_duals is None or kind is SolutionKind.INTEGER:
        return solution
    if point.basic_rows is None or point.basic_columns is None or kind is SolutionKind.INTERIOR:
        return attrs.evolve(solution, row_duals=point.row_duals + 0.0, column_duals=point.column_duals + 0.0)
    row_statuses = _statuses(problem.row_lower, problem.row_upper, solution.row_values, point.basic_rows)
    return attrs.evolve(
        solution,
        row_values=_on_bounds(problem, solution.row_values, row_statuses),
        row_duals=np.where(point.basic_rows, 0.0, point.row_duals + 0.0),
        row_statuses=row_statuses,
        column_duals=np.where(point.basic_columns, 0.0, point.column_duals + 0.0),
        column_statuses=_statuses(problem.column_lower, problem.column_upper, values, point.basic_columns),
    )


def largest_violation(problem: Problem, solution: Solution) -> float:
    """Of any bound of a row or a column, relative to that bound."""
    return float(bound_violations(*variable_bounds(problem), solution.values)[1].max(initial=0))


def _statuses(lower: Floats, upper: Floats, values: Floats, basic: Booleans) -> Integers:
    statuses = nonbasic_statuses(lower, upper, values)
    # Between bounds that the solver took for none, a non-basic variable rests at zero.
    active = np.where(statuses == BasisStatus.AT_UPPER, upper, lower)
    statuses[huge(active) & (values == 0)] = BasisStatus.FREE
    statuses[basic] = BasisStatus.BASIC
    return statuses


def _on_bounds(problem: Problem, values: Floats, statuses: Integers) -> Floats:
    """An active row's value is its bound, free of the rounding errors in the sum of its terms."""
    bounds = np.where(statuses == BasisStatus.AT_UPPER, problem.row_upper, problem.row_lower)
    active = (statuses != BasisStatus.BASIC) & (abs(bounds - values) <= _ON_BOUND * (1 + abs(values)))
    return np.where(active, bounds + 0.0, values)
