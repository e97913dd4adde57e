"""A model's objects after a solve."""

import functools
from typing import TYPE_CHECKING, Generic

from mathprog import ir
from mathprog.api.arguments import path_of
from mathprog.api.named import Named
from mathprog.api.origins import Origin
from mathprog.api.problem import Problem
from mathprog.api.profile import StatementProfile, profile_of
from mathprog.api.solution import Solution
from mathprog.diagnostics import Diagnostic, Warn
from mathprog.evaluate.run import Run
from mathprog.files.paths import Path
from mathprog.ir import Statistics, Status

if TYPE_CHECKING:
    from mathprog.api.causes import Conflict, Unbounded
    from mathprog.api.sensitivity import Selection, Sensitivity


class Result(Named, Generic[Origin]):
    """From `Instance.solve` or `postsolve`. `result[name]` gives an object's members. It never changes."""

    def __init__(
        self,
        instance: Origin,
        problem: ir.Problem,
        solution: Solution[Problem],
        run: Run,
        warnings: tuple[Diagnostic, ...],
        skipped: bool,
    ) -> None:
        super().__init__(run, problem, solution._ir)
        self._instance, self._solution, self._run = instance, solution, run
        self._warnings, self._skipped = warnings, skipped

    @property
    def instance(self) -> Origin:
        return self._instance

    @property
    def solution(self) -> Solution[Problem]:
        """The same figures by row and column, and the solution files."""
        return self._solution

    @property
    def status(self) -> Status:
        return self._solution.status

    @property
    def objective(self) -> float | None:
        """With its constant term. None without a feasible solution."""
        return self._solution.objective

    @property
    def statistics(self) -> Statistics | None:
        """None for a solution that was read from a file."""
        return self._solution.statistics

    @property
    def statements_skipped(self) -> bool:
        """Whether the model has statements after `solve` that were not run."""
        return self._skipped

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """All of them, from reading the model to its last statement."""
        return self._warnings

    @property
    def profile(self) -> tuple[StatementProfile, ...]:
        """The instance's, and then the statements after `solve`."""
        return profile_of(self._run)

    @functools.cached_property
    def _cause(self) -> "Conflict | Unbounded | None":
        return self.explain()

    @property
    def conflict(self) -> "Conflict | None":
        """If the model is infeasible: what `explain` finds, on first use."""
        from mathprog.api.causes import Conflict

        return self._cause if self.status is Status.INFEASIBLE and isinstance(self._cause, Conflict) else None

    @property
    def unbounded(self) -> "Unbounded | None":
        """If the model is unbounded: what `explain` finds, on first use."""
        from mathprog.api.causes import Unbounded

        return self._cause if self.status is Status.UNBOUNDED and isinstance(self._cause, Unbounded) else None

    def explain(self, *, time_limit: float = 10.0) -> "Conflict | Unbounded | None":
        """Why there is no optimum. None if there is one, or if no cause is found in `time_limit` seconds."""
        from mathprog.api.causes import find_cause

        return find_cause(self._solution.problem._ir, self._solution._ir, time_limit, self._run.model)

    def sensitivity(
        self, *, rows: "Selection | None" = None, columns: "Selection | None" = None
    ) -> "Sensitivity":
        """See `Solution.sensitivity`."""
        return self._solution.sensitivity(rows=rows, columns=columns)

    def write(self, path: Path, *, warn: Warn | None = None) -> None:
        """Every variable, constraint and objective, at full precision: to a .json, an .xlsx, or a folder.

        A name that ends in .html gets the report, with tables, charts and the matrix.
        """
        from mathprog.api.result_files import write_result

        write_result(self, path_of("the file", path), warn)

    def __repr__(self) -> str:
        skipped = ", statements after `solve` skipped" * self._skipped
        return f"<mathprog.Result of {self._run.model.source.name!r}: {self._solution._summary()}{skipped}>"

    def _repr_html_(self) -> str:
        from mathprog.api.notebook import sizes_table

        return sizes_table(repr(self), self._run.model, self._solution.problem._ir)
