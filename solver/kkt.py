"""The Karush-Kuhn-Tucker conditions, measured as GLPK measures them."""

import numpy as np

from mathprog.ir import Problem, Solution, SolutionKind
from mathprog.ir.algebra import add_up, bound_violations, entry_rows, variable_bounds
from mathprog.ir.kkt import Conditions, Residual
from mathprog.symbols import Floats, Integers


@np.errstate(all="ignore")
def check_kkt(problem: Problem, solution: Solution) -> Conditions:
    solution.require_sizes_of(problem)
    matrix, rows = problem.matrix, entry_rows(problem.matrix)
    terms = matrix.values * solution.column_values[matrix.columns]
    primal = (
        _largest(*_imbalances(rows, terms, solution.row_values)),
        _largest(*bound_violations(*variable_bounds(problem), solution.values)),
    )
    if solution.kind is SolutionKind.INTEGER:
        return Conditions(*primal)
    terms = matrix.values * solution.row_duals[rows]
    imbalances = _imbalances(matrix.columns, terms, problem.costs - solution.column_duals)
    wrong_signs = _wrong_signs(problem, solution)
    return Conditions(*primal, _largest(*imbalances, problem.row_count), _largest(wrong_signs, wrong_signs))


def _imbalances(groups: Integers, terms: Floats, totals: Floats) -> tuple[Floats, Floats]:
    """How far each group's terms are from their total: absolutely, and relative to all their sizes."""
    count = len(totals)
    gains = add_up(groups, np.maximum(terms, 0), count) + np.maximum(-totals, 0)
    losses = add_up(groups, np.maximum(-terms, 0), count) + np.maximum(totals, 0)
    errors = abs(gains - losses)
    return errors, errors / (1 + gains + losses)


def _wrong_signs(problem: Problem, solution: Solution) -> Floats:
    """The size of each reduced cost that promises a better objective in a direction without a bound."""
    duals = -solution.duals if problem.maximize else solution.duals
    can_fall, can_rise = map(np.isinf, variable_bounds(problem))
    return np.where(np.where(duals < 0, can_rise, can_fall), abs(duals), 0.0)


def _largest(absolute: Floats, relative: Floats, first_variable: int = 0) -> Residual:
    def largest(errors: Floats) -> tuple[float, int | None]:
        if not errors.any():
            return 0.0, None
        position = int(errors.argmax())
        return float(errors[position]), first_variable + position

    return Residual(*largest(absolute), *largest(relative))
