"""The search for an infeasible subsystem of an LP."""

from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from mathprog.ir import Matrix, Names, Problem, Status
from mathprog.ir.algebra import add_up, column_prices, entry_rows, select_rows, variable_bounds
from mathprog.solver.attempts import Attempts
from mathprog.solver.checks import widened_limits
from mathprog.solver.engine import Engine
from mathprog.solver.settings import OptionValue, Settings
from mathprog.solver.watch import Watch
from mathprog.symbols import Booleans, Floats, Integers

LOWER, UPPER = 1, 2

_NEGLIGIBLE = 1e-11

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
        problem, matrix = self.problem, self.problem.matrix
        engine = self._engine(problem, presolve="off", solver="simplex")
        outcome = engine.run()
        self.feasible = outcome == "Optimal"
        if outcome != "Infeasible" or not engine.highs.getDualRayExist()[1]:
            return None
        point = engine.point()
        weights = engine.spread(engine.highs.getDualRay()[2])
        weights[abs(weights) <= _NEGLIGIBLE * abs(weights).max(initial=0)] = 0
        prices = column_prices(problem, weights)
        sizes = add_up(matrix.columns, abs(matrix.values * weights[entry_rows(matrix)]), problem.column_count)
        prices[abs(prices) <= _NEGLIGIBLE * sizes] = 0
        signs, (lower, upper) = np.concatenate((weights, -prices)), variable_bounds(problem)
        sides = LOWER * ((signs > 0) & (lower > -np.inf)) + UPPER * ((signs < 0) & (upper < np.inf))
        if point.basic_rows is None or point.basic_columns is None:
            return Subsystem(sides, False)
        # Non-basic bounds are independent, so with just one basic variable among them none can be spared.
        basic = np.concatenate((point.basic_rows, point.basic_columns))
        return Subsystem(sides, int(np.count_nonzero(sides[basic])) == 1)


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
