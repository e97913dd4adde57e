"""One problem loaded into HiGHS, and HiGHS's answers as arrays in the problem's own positions."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np

from mathprog.diagnostics import MathProgError, error
from mathprog.ir import BasisStatus, Problem, Solution, Statistics
from mathprog.ir.algebra import constraining_rows, select_rows
from mathprog.solver.checks import HUGE_COEFFICIENT
from mathprog.solver.options import configured
from mathprog.solver.settings import OptionValue
from mathprog.solver.watch import Watch, finite
from mathprog.symbols import Booleans, Floats

_FEASIBLE = int(highspy.SolutionStatus.kSolutionStatusFeasible)
_HIGHS_STATUSES = {
    BasisStatus.UNDEFINED: highspy.HighsBasisStatus.kNonbasic,
    BasisStatus.BASIC: highspy.HighsBasisStatus.kBasic,
    BasisStatus.AT_LOWER: highspy.HighsBasisStatus.kLower,
    BasisStatus.AT_UPPER: highspy.HighsBasisStatus.kUpper,
    BasisStatus.FREE: highspy.HighsBasisStatus.kZero,
    BasisStatus.FIXED: highspy.HighsBasisStatus.kLower,
}


class Point(NamedTuple):
    column_values: Floats
    row_duals: Floats | None = None
    column_duals: Floats | None = None
    basic_rows: Booleans | None = None
    basic_columns: Booleans | None = None


class Engine:
    """Free rows stay outside: they decide nothing, and an objective's row is dense."""

    def __init__(self, problem: Problem, options: Mapping[str, OptionValue], watch: Watch) -> None:
        self.problem, self.watch = problem, watch
        self.rows = constraining_rows(problem)
        self.highs = configured(options)
        self._load()

    def _load(self) -> None:
        problem, highs = self.problem, self.highs
        matrix = problem.matrix if self.rows.all() else select_rows(problem.matrix, self.rows)
        rows, columns, entries = len(matrix.starts) - 1, problem.column_count, len(matrix.values)
        if max(rows, columns, entries) >= 2**31:
            raise MathProgError(error("HiGHS takes fewer than 2,147,483,648 rows, columns and non-zeros"))
        largest = max(matrix.values.max(initial=0), -matrix.values.min(initial=0))
        self._has_huge_coefficient = largest >= HUGE_COEFFICIENT
        bounds = problem.column_lower, problem.column_upper
        row_bounds = problem.row_lower[self.rows], problem.row_upper[self.rows]
        starts, indices = (each.astype(np.int32, copy=False) for each in (matrix.starts, matrix.columns))
        integer = np.flatnonzero(problem.integer).astype(np.int32)
        sense = highspy.ObjSense.kMaximize if problem.maximize else highspy.ObjSense.kMinimize
        statuses = [
            highs.addCols(columns, problem.costs, *bounds, 0, starts[:0], indices[:0], matrix.values[:0]),
            highs.addRows(rows, *row_bounds, entries, starts, indices, matrix.values),
            highs.changeObjectiveSense(sense),
            highs.changeObjectiveOffset(problem.constant),
        ]
        if len(integer):
            statuses.append(
                highs.changeColsIntegrality(len(integer), integer, np.ones(len(integer), np.uint8))
            )
        if highspy.HighsStatus.kError in statuses:
            hint = "look for coefficients or bounds of extreme size, and choose other units for them"
            raise MathProgError(error("the solver refuses the problem", hint=hint))

    def option(self, name: str) -> Any:
        return self.highs.getOptionValue(name)[1]

    def start_from(self, start: Solution) -> None:
        if self.problem.integer.any():
            columns = np.arange(self.problem.column_count, dtype=np.int32)
            self.highs.setSolution(len(columns), columns, start.column_values)
            return
        statuses = np.array([_HIGHS_STATUSES[status] for status in BasisStatus], dtype=object)
        basis = highspy.HighsBasis()
        basis.row_status = statuses[start.row_statuses[self.rows]].tolist()
        basis.col_status = statuses[start.column_statuses].tolist()
        # HiGHS mends an alien basis that is singular or has the wrong size.
        basis.alien = True
        self.highs.setBasis(basis)

    def run(self, share: float = 1.0) -> str:
        """The name of HiGHS's model status, such as "Optimal". The run gets a share of the time left."""
        try:
            if self._would_crash():
                return "ModelError"
            self.watch.run(self.highs, self.highs.run, share)
        except MemoryError:
            return "MemoryLimit"
        return str(self.highs.getModelStatus().name).removeprefix("k")

    def _would_crash(self) -> bool:
        """HiGHS's MIP solver goes on without its LP if that refuses a huge coefficient that presolve left."""
        if not (self._has_huge_coefficient and self.problem.integer.any()):
            return False
        if self.option("presolve") == "off":
            return True
        self.watch.run(self.highs, self.highs.presolve)
        outcome = self.highs.getModelPresolveStatus().name
        left = np.array(self.highs.getPresolvedLp().a_matrix_.value_)
        self.highs.clearSolver()
        return outcome == "kNotReduced" or (outcome == "kReduced" and any(abs(left) >= HUGE_COEFFICIENT))

    def spread(self, values: Any, absent: Any = 0.0) -> Any:
        """Values for HiGHS's rows as values for the problem's."""
        spread = np.full(len(self.rows), absent)
        spread[self.rows] = values
        return spread

    @property
    def is_feasible(self) -> bool:
        return bool(self.highs.getInfo().primal_solution_status == _FEASIBLE)

    def point(self) -> Point:
        solution = self.highs.getSolution()
        values = np.array(solution.col_value, dtype=np.float64)
        if not solution.dual_valid or self.problem.integer.any():
            return Point(values)
        duals = self.spread(solution.row_dual), np.array(solution.col_dual, dtype=np.float64)
        basis = self.highs.getBasis()
        if not basis.valid:
            return Point(values, *duals)
        return Point(values, *duals, self.spread(_basic(basis.row_status), True), _basic(basis.col_status))

    def statistics(self) -> Statistics:
        info = self.highs.getInfo()
        counts = info.simplex_iteration_count, info.ipm_iteration_count, info.crossover_iteration_count
        iterations = sum(max(count, 0) for count in (*counts, info.pdlp_iteration_count))
        if not (info.valid and self.problem.integer.any()):
            return Statistics(iterations=iterations)
        nodes = max(info.mip_node_count, 0)
        return Statistics(0.0, iterations, nodes, finite(info.mip_gap), finite(info.mip_dual_bound))


def _basic(statuses: list[Any]) -> Booleans:
    codes = np.fromiter(map(int, statuses), np.int8, len(statuses))
    return np.asarray(codes == int(highspy.HighsBasisStatus.kBasic))
