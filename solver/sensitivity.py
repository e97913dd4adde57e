"""Sensitivity analysis of an optimal basic solution, from one factorisation of its basis."""

from collections.abc import Sequence

import numpy as np

from mathprog.diagnostics import MathProgError, error
from mathprog.ir import BasisStatus, Problem, Solution, SolutionKind, Status
from mathprog.ir.algebra import variable_bounds
from mathprog.ir.sensitivity import Ranges, Sensitivity
from mathprog.solver.tableau import Steps, Tableau, no_steps, ratio_test
from mathprog.symbols import Floats, Integers

Positions = Sequence[int] | Integers

_DIRECTIONS = (-1, 1)
_NEGLIGIBLE = 1e-9


@np.errstate(all="ignore")
def analyse(
    problem: Problem, solution: Solution, rows: Positions | None = None, columns: Positions | None = None
) -> Sensitivity:
    """Of the given rows and columns, in the order given, or of all if neither is given."""
    _require_optimal_basis(problem, solution)
    if rows is None and columns is None:
        rows, columns = np.arange(problem.row_count), np.arange(problem.column_count)
    rows, columns = (
        _checked(rows, problem.row_count, "row"),
        _checked(columns, problem.column_count, "column"),
    )
    variables, codes = np.unique(np.concatenate((rows, columns + problem.row_count)), return_inverse=True)
    activities, costs, objectives, limiting = _Analysis(problem, solution).figures(variables)
    return Sensitivity(
        *(
            Ranges(positions, activities[chosen], costs[chosen], objectives[chosen], limiting[chosen])
            for positions, chosen in zip((rows, columns), np.split(codes, [len(rows)]), strict=True)
        )
    )


def _require_optimal_basis(problem: Problem, solution: Solution) -> None:
    solution.require_sizes_of(problem)
    if solution.kind is SolutionKind.INTEGER:
        cause, hint = "a MIP solution has no basis", "solve the LP relaxation (--nomip) to analyse that"
    elif solution.kind is SolutionKind.INTERIOR:
        cause, hint = "this solution has no basis", "solve the problem by the simplex method"
    elif solution.status is not Status.OPTIMAL:
        cause, hint = f"it needs an optimal solution, and the status is {solution.status.value}", None
    else:
        return
    raise MathProgError(error(f"there is no sensitivity analysis: {cause}", hint=hint))


def _checked(positions: Positions | None, count: int, noun: str) -> Integers:
    array = np.asarray(() if positions is None else positions)
    if array.ndim != 1 or (len(array) and array.dtype.kind not in "iu"):
        raise MathProgError(error(f"the {noun}s to analyse must be a list of positions"))
    outside = array[(array < 0) | (array >= count)]
    if len(outside):
        message = f"there is no {noun} at position {outside[0]}: the problem has {count}, counted from 0"
        raise MathProgError(error(message))
    return array.astype(np.intp)


class _Analysis:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.values, self.duals, self.objective = solution.values, solution.duals, solution.objective
        self.costs = np.concatenate((np.zeros(problem.row_count), problem.costs))
        self.sense = -1 if problem.maximize else 1
        statuses = solution.statuses
        self.basic = statuses == BasisStatus.BASIC
        self.tableau = Tableau(problem, self.basic)

        lower, upper = variable_bounds(problem)
        below, above = np.where(
            lower == upper, 0.0, np.maximum([self.values - lower, upper - self.values], 0)
        )
        self.value_room = below, above
        # How far each reduced cost can fall and rise before its variable wants to enter the basis.
        non_negative, non_positive = (BasisStatus.AT_LOWER, BasisStatus.AT_UPPER)[:: self.sense]
        free = np.where(statuses == BasisStatus.FREE, 0.0, np.inf)
        self.dual_room = (
            np.where(statuses == non_negative, np.maximum(self.duals, 0), free),
            np.where(statuses == non_positive, np.maximum(-self.duals, 0), free),
        )

    def figures(self, variables: Integers) -> tuple[Floats, Floats, Floats, Integers]:
        """The fields of `Ranges` for distinct, rising variables."""
        is_basic = self.basic[variables]
        basic, nonbasic = variables[is_basic], variables[~is_basic]
        cost_steps = [no_steps(len(basic)) for _ in _DIRECTIONS]
        for entries in self.tableau.rows(basic):
            for direction, steps in zip(_DIRECTIONS, cost_steps, strict=True):
                ratio_test(entries, direction, self.dual_room, [steps])
        entering = [steps.variables[steps.variables >= 0] for steps in cost_steps]
        moves = _Moves(self.tableau, np.unique(np.concatenate([nonbasic, *entering])), self.value_room)

        activities, costs, objectives = np.empty((3, len(variables), 2))
        limiting = np.empty((len(variables), 2), np.intp)
        for side, (direction, steps) in enumerate(zip(_DIRECTIONS, cost_steps, strict=True)):
            lengths, limiting[~is_basic, side] = moves.steps(nonbasic, np.full(len(nonbasic), side))
            activities[~is_basic, side] = self.values[nonbasic] + direction * lengths
            costs[~is_basic, side] = self.costs[nonbasic] + direction * self.dual_room[side][nonbasic]
            objectives[~is_basic, side] = self._objectives(direction * lengths, self.duals[nonbasic])

            limiting[is_basic, side] = steps.variables
            activities[is_basic, side] = self._adjacent_values(basic, direction, steps, moves)
            costs[is_basic, side] = self.costs[basic] + direction * steps.lengths
            objectives[is_basic, side] = self._objectives(direction * steps.lengths, self.values[basic])
        return activities + 0.0, costs + 0.0, objectives + 0.0, limiting

    def _objectives(self, changes: Floats, slopes: Floats) -> Floats:
        flat = np.isinf(changes) & (abs(slopes) <= _NEGLIGIBLE)
        return self.objective + np.where(flat, 0.0, changes) * slopes

    def _adjacent_values(self, basic: Integers, direction: int, steps: Steps, moves: "_Moves") -> Floats:
        """Where each basic variable gets to, its own bounds ignored, when its limiting variable enters."""
        limited = steps.variables >= 0
        rates = steps.rates[limited]
        rising = self.sense * direction * rates < 0
        lengths, _ = moves.steps(steps.variables[limited], rising.astype(np.intp), ignored=basic[limited])
        values = self.values[basic]
        values[limited] += np.where(rising, rates, -rates) * lengths
        return values


class _Moves:
    """How far some non-basic variables can fall and rise, until the first and the second bound is met."""

    def __init__(self, tableau: Tableau, variables: Integers, room: tuple[Floats, Floats]) -> None:
        self._variables = variables
        found = [[no_steps(len(variables)), no_steps(len(variables))] for _ in _DIRECTIONS]
        for entries in tableau.columns(variables):
            for direction, steps in zip(_DIRECTIONS, found, strict=True):
                ratio_test(entries, direction, room, steps)
        self._lengths = np.array([[steps.lengths for steps in side] for side in found])
        self._limiting = np.array([[steps.variables for steps in side] for side in found])

    def steps(
        self, variables: Integers, sides: Integers, ignored: Integers | None = None
    ) -> tuple[Floats, Integers]:
        """The length of each step, and the variable that ends it, which is never the `ignored` one."""
        places = np.searchsorted(self._variables, variables)
        ranks = 0 if ignored is None else (self._limiting[sides, 0, places] == ignored).astype(np.intp)
        return self._lengths[sides, ranks, places], self._limiting[sides, ranks, places]
