"""The search for an infeasible subsystem of an LP."""

from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from mathprog.ir import Matrix, Names, Problem, Status
from mathprog.ir.algebra import add_up, entry_rows, row_activities, select_rows, variable_bounds
from mathprog.solver.attempts import Attempts
from mathprog.solver.checks import widened_limits
from mathprog.solver.engine import Engine
from mathprog.solver.settings import OptionValue, Settings
from mathprog.solver.watch import Watch
from mathprog.symbols import Booleans, Floats, Integers

LOWER, UPPER = 1, 2

_NEGLIGIBLE = 1e-11
_RAY_SHARE = 0.4  # Of the time. The ray gives the smaller sets, but has to do without presolve.

# HiGHS's codes: its strategies, the status of an irreducible set, and the sides of a bound.
_SINGLE_ROW_TEST, _FULL_SEARCH = 0, 6
_IRREDUCIBLE = 3
_HIGHS_SIDES = {2: LOWER, 3: UPPER, 4: LOWER | UPPER}


class Subsystem(NamedTuple):
    sides: Integers
    """For each row and then each column, which of its bounds take part."""
    minimal: bool


class Search:
    """Of an LP without costs."""

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem, self.watch = problem, watch
        self.feasible = False
        self.best: Subsystem | None = None

    def smallest(self) -> Subsystem | None:
        for found in self._candidates():
            if found is not None and found.sides.any() and self._is_infeasible(found):
                self.best = found
                if found.minimal:
                    break
        return self.best

    def _candidates(self) -> Iterator[Subsystem | None]:
        """The cheapest first: HiGHS's full search solves an LP for each bound that it tries to drop."""
        if self.problem.column_count == 0:
            return
        yield self._from_highs(self.problem, _SINGLE_ROW_TEST)
        yield self._from_dual_ray()
        if self.best is None and not (self.feasible or self.watch.over):
            yield self._from_least_shift()
        if self.feasible or self.watch.over:
            return
        if self.best is None:
            yield self._from_highs(self.problem, _FULL_SEARCH)
            return
        part, variables = _part(self.problem, self.best.sides)
        if (found := self._from_highs(part, _FULL_SEARCH)) is not None:
            sides = np.zeros_like(self.best.sides)
            sides[variables] = found.sides
            yield Subsystem(sides & self.best.sides, found.minimal)

    def _engine(self, problem: Problem, **options: OptionValue) -> Engine:
        return Engine(problem, widened_limits(problem) | options, self.watch)

    def _is_infeasible(self, found: Subsystem) -> bool:
        # A set that was found as the time ran out still deserves this one small solve.
        watch = Watch(max(self.watch.remaining, 1.0))
        part, _ = _part(self.problem, found.sides)
        return Attempts(part, Settings(), watch).solve().status is Status.INFEASIBLE

    def _from_highs(self, problem: Problem, strategy: int) -> Subsystem | None:
        engine = self._engine(problem, iis_strategy=strategy, iis_time_limit=self.watch.remaining)
        _, subsystem = self.watch.run(engine.highs, engine.highs.getIis)
        if not subsystem.valid_:
            return None
        sides = np.zeros(problem.row_count + problem.column_count, np.int8)
        rows = np.flatnonzero(engine.rows)[subsystem.row_index_]
        columns = problem.row_count + np.array(subsystem.col_index_, np.intp)
        for variables, codes in ((rows, subsystem.row_bound_), (columns, subsystem.col_bound_)):
            if len(codes) != len(variables):
                return None
            sides[variables] = [_HIGHS_SIDES.get(code, 0) for code in codes]
        return Subsystem(sides, subsystem.status_ == _IRREDUCIBLE)

    def _from_dual_ray(self) -> Subsystem | None:
        """The dual simplex method ends on a sum of rows that no point within the column bounds can meet."""
        engine = self._engine(self.problem, presolve="off", solver="simplex")
        outcome = engine.run(share=_RAY_SHARE)
        self.feasible = outcome == "Optimal"
        if outcome != "Infeasible" or not engine.highs.getDualRayExist()[1]:
            return None
        weights = engine.spread(engine.highs.getDualRay()[2])
        sides, point = _sides(self.problem, weights), engine.point()
        if point.basic_rows is None or point.basic_columns is None:
            return Subsystem(sides, False)
        # Non-basic bounds are independent, so with just one basic variable among them none can be spared.
        basic = np.concatenate((point.basic_rows, point.basic_columns))
        return Subsystem(sides, int(np.count_nonzero(sides[basic])) == 1)

    def _from_least_shift(self) -> Subsystem | None:
        """Like the ray, but from the duals of an LP that has an optimum, so that presolve can help.

        One more column shifts the rows towards some point within the column bounds, as little as it can.
        """
        problem, matrix = self.problem, self.problem.matrix
        activities = row_activities(problem, np.clip(0, problem.column_lower, problem.column_upper))
        misses = np.clip(activities, problem.row_lower, problem.row_upper) - activities
        missed = np.flatnonzero(misses)
        ends, shift = matrix.starts[1:][missed], problem.column_count
        matrix = Matrix(
            matrix.starts + np.concatenate(([0], np.cumsum(misses != 0))),
            np.insert(matrix.columns.astype(np.intp), ends, shift),
            np.insert(matrix.values, ends, misses[missed] / abs(misses).max(initial=0)),
        )
        lower, upper = variable_bounds(problem)
        shifted = linear_program(matrix, np.append(lower, 0), np.append(upper, np.inf))
        engine = self._engine(attrs.evolve(shifted, costs=np.append(problem.costs, 1)))
        if engine.run() != "Optimal":
            return None
        point = engine.point()
        if point.row_duals is None or point.basic_rows is None or point.basic_columns is None:
            return None
        sides = _sides(problem, point.row_duals)
        # The shift is the one basic variable here.
        return Subsystem(
            sides, not sides[np.concatenate((point.basic_rows, point.basic_columns[:shift]))].any()
        )


def _sides(problem: Problem, weights: Floats) -> Integers:
    """The bounds at work in a weighted sum of rows that no point within the column bounds can meet."""
    matrix = problem.matrix
    weights = np.where(abs(weights) > _NEGLIGIBLE * abs(weights).max(initial=0), weights, 0.0)
    terms = matrix.values * weights[entry_rows(matrix)]
    prices, sizes = (add_up(matrix.columns, each, problem.column_count) for each in (terms, abs(terms)))
    signs = np.concatenate((weights, np.where(abs(prices) > _NEGLIGIBLE * sizes, -prices, 0.0)))
    lower, upper = variable_bounds(problem)
    return np.asarray(LOWER * ((signs > 0) & (lower > -np.inf)) + UPPER * ((signs < 0) & (upper < np.inf)))


def _part(problem: Problem, sides: Integers) -> tuple[Problem, Integers]:
    """The problem that these bounds make by themselves, and where its variables are in the whole."""
    lower, upper = variable_bounds(problem)
    lower, upper = np.where(sides & LOWER, lower, -np.inf), np.where(sides & UPPER, upper, np.inf)
    kept: Booleans = sides != 0
    matrix = select_rows(problem.matrix, kept[: problem.row_count])
    kept[problem.row_count + matrix.columns.astype(np.intp)] = True
    matrix = attrs.evolve(matrix, columns=(np.cumsum(kept[problem.row_count :]) - 1)[matrix.columns])
    return linear_program(matrix, lower[kept], upper[kept]), np.flatnonzero(kept)


def linear_program(matrix: Matrix, lower: Floats, upper: Floats) -> Problem:
    """Without names or costs. The bounds are those of the rows and then the columns."""
    rows, nameless = len(matrix.starts) - 1, Names(())
    columns = len(lower) - rows
    return Problem(
        name="",
        matrix=matrix,
        row_lower=lower[:rows],
        row_upper=upper[:rows],
        row_names=nameless,
        column_lower=lower[rows:],
        column_upper=upper[rows:],
        integer=np.zeros(columns, np.bool_),
        column_names=nameless,
        costs=np.zeros(columns),
    )
