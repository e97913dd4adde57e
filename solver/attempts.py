"""The runs of HiGHS that make up one solve: the first, and those that settle what it left open."""

import attrs
import numpy as np

from mathprog.diagnostics import MathProgError, error, warning
from mathprog.ir import Problem, Solution, SolutionKind, Statistics, Status, Stop
from mathprog.ir.algebra import variable_bounds
from mathprog.solver.answers import largest_violation, solution_at
from mathprog.solver.checks import (
    FEASIBILITY,
    LARGEST,
    beyond_reach,
    crossed,
    huge,
    whole_bounds,
    widened_limits,
)
from mathprog.solver.engine import Engine, Point
from mathprog.solver.options import configured
from mathprog.solver.settings import OptionValue, Settings
from mathprog.solver.watch import Watch

_EXACT = 1e-9
_TOLERATED = 1e-5
_VERDICTS = {"Optimal", "Infeasible", "Unbounded", "UnboundedOrInfeasible"}
_LIMITS = {"IterationLimit", "SolutionLimit", "ObjectiveBound", "ObjectiveTarget"}
_PLAIN_SIMPLEX: dict[str, OptionValue] = {"solver": "simplex", "presolve": "off"}


class Attempts:
    def __init__(self, problem: Problem, settings: Settings, watch: Watch) -> None:
        self.settings, self.watch, self.warn = settings, watch, watch.warn
        relax = settings.relax
        if settings.options:
            # Check them even if HiGHS never runs, and take over those that span its runs.
            given = configured(settings.options)
            watch.time_limit = min(watch.time_limit, given.getOptionValue("time_limit")[1])
            relax = relax or given.getOptionValue("solve_relaxation")[1]
        if relax:
            problem = attrs.evolve(problem, integer=np.zeros_like(problem.integer))
        self.integer = bool(problem.integer.any())
        self.kind = SolutionKind.INTERIOR if settings.method == "interior" else SolutionKind.BASIC
        if self.integer:
            lower, upper = whole_bounds(problem)
            problem = attrs.evolve(problem, column_lower=lower, column_upper=upper)
            self.kind = SolutionKind.INTEGER
        self.problem = problem
        self.options = widened_limits(problem) | settings.highs_options(integer=self.integer)
        self.runs: list[Statistics] = []
        self.search = Statistics()
        """Of the run whose gap and bound count."""

    @np.errstate(all="ignore")  # a free row may hold numbers of any size
    def solve(self) -> Solution:
        problem = self.problem
        self._check_start()
        bounds = variable_bounds(problem)
        if crossed(*bounds).any():
            solution = self._blank(Status.INFEASIBLE)
        elif problem.column_count == 0:
            solution = self._without_columns()
        elif cause := beyond_reach(problem):
            if self.warn is not None:
                self.warn(cause)
            solution = self._blank(Status.UNDEFINED, Stop.FAILED)
        else:
            solution = self._decide()
            if any(huge(each).any() for each in bounds) and self._needs_huge_bounds(solution):
                self.options["infinite_bound"] = LARGEST
                solution = self._decide()
        return attrs.evolve(solution, statistics=self._statistics(solution))

    def _check_start(self) -> None:
        start, problem = self.settings.start, self.problem
        if start is None:
            return
        start.require_sizes_of(problem)
        if not self.integer and start.kind is not SolutionKind.BASIC:
            hint = "start from a solution that the simplex method found"
            raise MathProgError(
                error(f"an {start.kind.value} solution has no basis to start from", hint=hint)
            )

    def _blank(self, status: Status, stop: Stop = Stop.FINISHED) -> Solution:
        return attrs.evolve(Solution.blank(self.problem, self.kind, status), stop=stop)

    def _without_columns(self) -> Solution:
        """HiGHS calls such a problem empty, whatever its rows demand."""
        if (self.problem.row_lower > FEASIBILITY).any() or (self.problem.row_upper < -FEASIBILITY).any():
            return self._blank(Status.INFEASIBLE)
        return attrs.evolve(self._blank(Status.OPTIMAL), objective=self.problem.constant + 0.0)

    def _needs_huge_bounds(self, solution: Solution) -> bool:
        if solution.status is Status.OPTIMAL:
            return largest_violation(self.problem, solution) > _TOLERATED
        return solution.status is Status.UNBOUNDED

    def _run(
        self, problem: Problem, *, start: Solution | None = None, **options: OptionValue
    ) -> tuple[Engine, str]:
        engine = Engine(problem, self.options | options, self.watch)
        if start is not None:
            engine.start_from(start)
        outcome = engine.run()
        self.runs.append(engine.statistics())
        return engine, outcome

    def _stop(self, outcome: str) -> Stop:
        if outcome in _VERDICTS:
            return Stop.FINISHED
        if self.watch.interrupted:
            return Stop.INTERRUPTED
        if outcome == "TimeLimit" or not self.watch.remaining:
            return Stop.TIME_LIMIT
        return Stop.OTHER_LIMIT if outcome in _LIMITS else Stop.FAILED

    def _decide(self) -> Solution:
        engine, outcome = self._run(self.problem, start=self.settings.start)
        if self._stop(outcome) is Stop.FAILED and outcome != "MemoryLimit":
            engine, outcome = self._run(
                self.problem, **({"presolve": "off"} if self.integer else _PLAIN_SIMPLEX)
            )
        self.search = self.runs[-1]
        stop = self._stop(outcome)
        if outcome == "Infeasible":
            return self._blank(Status.INFEASIBLE)
        if outcome in ("Unbounded", "UnboundedOrInfeasible"):
            return self._unbounded_if_feasible(engine)
        if stop is Stop.FAILED:
            self._report_failure(outcome)
        if outcome != "Optimal" and not engine.is_feasible:
            return self._blank(Status.UNDEFINED, stop)
        if outcome == "Optimal" and self._left_a_gap(engine):
            stop = Stop.GAP
        status = Status.OPTIMAL if stop is Stop.FINISHED else Status.FEASIBLE
        solution = solution_at(self.problem, engine.point(), self.kind, status)
        return attrs.evolve(self._polished(solution) if self.integer else solution, stop=stop)

    def _left_a_gap(self, engine: Engine) -> bool:
        allowed = engine.option("mip_rel_gap") > 0 or engine.option("mip_abs_gap") > 0
        return self.integer and allowed and (self.search.gap is None or self.search.gap > _EXACT)

    def _report_failure(self, outcome: str) -> None:
        if outcome == "MemoryLimit":
            found = warning("the solver ran out of memory")
        else:
            hint = "this is usually numerical trouble: choose units that bring the coefficients nearer to 1"
            found = warning(f"the solver gave up (HiGHS's status is {outcome})", hint=hint)
        if self.warn is not None:
            self.warn(found)

    def _unbounded_if_feasible(self, engine: Engine) -> Solution:
        """The objective improves without end along some ray, but is there a point to start from?"""
        point = engine.point() if engine.is_feasible else None
        if point is None or (self.kind is SolutionKind.BASIC and point.basic_rows is None):
            aimless = attrs.evolve(self.problem, costs=np.zeros(self.problem.column_count))
            engine, outcome = self._run(aimless, run_crossover="on")
            if outcome in ("Infeasible", "UnboundedOrInfeasible"):
                return self._blank(Status.INFEASIBLE)
            if outcome != "Optimal":
                if self._stop(outcome) is Stop.FAILED:
                    self._report_failure(outcome)
                return self._blank(Status.UNDEFINED, self._stop(outcome))
            point = engine.point()
        return solution_at(self.problem, point, self.kind, Status.UNBOUNDED)

    def _polished(self, solution: Solution) -> Solution:
        """HiGHS lets a MIP's rows be off by 1e-6, and rounding adds to that. An LP finds exact values."""
        problem, values = self.problem, solution.column_values
        violation = largest_violation(problem, solution)
        if violation > _EXACT and not problem.integer.all() and not self.watch.over:
            fixed = attrs.evolve(
                problem,
                column_lower=np.where(problem.integer, values, problem.column_lower),
                column_upper=np.where(problem.integer, values, problem.column_upper),
                integer=np.zeros_like(problem.integer),
            )
            engine, outcome = self._run(fixed, primal_feasibility_tolerance=_EXACT)
            if outcome == "Optimal":
                return solution_at(problem, Point(engine.point().column_values), self.kind, solution.status)
        if violation > _TOLERATED and self.warn is not None:
            message = (
                f"with its integer variables rounded, the solution breaks a constraint by {violation:.3g}"
            )
            hint = "make large coefficients of integer variables as small as the model allows"
            self.warn(warning(message, hint=hint))
        return solution

    def _statistics(self, solution: Solution) -> Statistics:
        effort = (
            self.watch.seconds,
            sum(run.iterations for run in self.runs),
            sum(run.nodes for run in self.runs),
        )
        if solution.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            return Statistics(*effort)
        best = None if solution.status is Status.UNDEFINED else solution.objective
        return Statistics(*effort, self.search.gap, self.search.bound, best)
