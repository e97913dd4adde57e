"""A model that has been run on its data, up to `solve`."""

from collections.abc import Mapping, Set
from typing import TYPE_CHECKING, Generic, Unpack

from mathprog.api.arguments import Warnings, require
from mathprog.api.figures import has_point
from mathprog.api.named import Named
from mathprog.api.origins import Origin
from mathprog.api.problem import Problem
from mathprog.api.solution import Solution
from mathprog.api.solving import SolveSettings, check_settings, solve_for_model
from mathprog.builder import Generated
from mathprog.data.records import Dataset
from mathprog.diagnostics import Diagnostic, Warn
from mathprog.evaluate import execution
from mathprog.evaluate.options import Options

if TYPE_CHECKING:
    from mathprog.api.profile import StatementProfile
    from mathprog.api.result import Result
    from mathprog.updating.adjustments import Adjustments
    from mathprog.updating.history import History


class Instance(Named, Generic[Origin]):
    """From `Model.generate`. `instance[name]` gives an object's members. It can be solved many times.

    It never changes: `update`, `fix` and the like give a new instance, which shares what is the same.
    """

    def __init__(
        self,
        model: Origin,
        generated: Generated,
        warnings: Warnings,
        warn: Warn | None,
        adjustments: "Adjustments | None" = None,
    ) -> None:
        self._model = model
        self._generated = generated
        self._adjustments = adjustments
        self._warn = warn
        self._history: History | None = None
        run, problem = adjustments.applied(generated) if adjustments else generated
        self._run = run
        self._problem = Problem(problem)
        self._warnings = tuple(warnings)
        super().__init__(run, self._problem._ir, None)

    @property
    def model(self) -> Origin:
        return self._model

    @property
    def problem(self) -> Problem:
        return self._problem

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """Of the model, the data and the run so far."""
        return self._warnings

    @property
    def profile(self) -> "tuple[StatementProfile, ...]":
        """The cost of each statement that was run."""
        from mathprog.api.profile import profile_of

        return profile_of(self._run)

    def update(
        self, data: Mapping[str, object], *, replace: bool = False, warn: Warn | None = None
    ) -> "Instance[Origin]":
        """The instance for changed data. Only what reads them is evaluated again, and nothing is printed.

        data: values by name, as for `Model.generate`. Members that they do not name keep their values, and
            a set is replaced.
        replace: the named parameters and arrays of sets lose their other members.
        """
        from mathprog.data.changes import Changes

        warnings = self._new_warnings(warn)
        changes = Changes.of(self._run.model, data, warnings)
        replaced = changes.objects.objects.keys() if replace else set()
        return updated_instance(self, changes.together(), replaced, warnings)

    def fix(self, name: str, values: object) -> "Instance[Origin]":
        """With members of a variable held at values, which take the place of their bounds.

        The values are given like a parameter's, or as `result[name]`. One number fixes the whole variable, or
        the member that `name` has subscripts for, as in "build[Oslo]".
        """
        from mathprog.api.adjusting import fixed_values, target
        from mathprog.updating.new_data import with_subscripts

        declaration, member = target(self._listings, name, "variable", "fix")
        marks = with_subscripts(
            self._run, declaration.name, fixed_values(declaration, member, values, self._warn)
        )
        return self._adjusted(self._present_adjustments().marked(self._run, declaration.name, marks))

    def unfix(self, name: str, members: object = None) -> "Instance[Origin]":
        """With a variable's own bounds again: for all its members, one key, or a collection of keys."""
        return self._marked(name, members, "variable", "unfix")

    def drop(self, name: str, members: object = None) -> "Instance[Origin]":
        """Without a constraint, or some of its members. Their rows stay in the problem, with no bounds."""
        return self._marked(name, members, "constraint", "drop")

    def restore(self, name: str, members: object = None) -> "Instance[Origin]":
        """With a dropped constraint, or some of its members, in force again."""
        return self._marked(name, members, "constraint", "restore")

    def with_objective(self, name: str) -> "Instance[Origin]":
        """With another of the model's objectives. One that has subscripts is named like "cost[north]"."""
        from mathprog.api.adjusting import objective_target

        return self._adjusted(
            self._present_adjustments()._replace(objective=objective_target(self._listings, name))
        )

    def _marked(self, name: str, members: object, kind: str, method: str) -> "Instance[Origin]":
        from mathprog.api.adjusting import chosen, target
        from mathprog.updating.adjustments import RELEASED

        declaration, member = target(self._listings, name, kind, method)
        marks = chosen(declaration, member, members, 1.0 if method == "drop" else RELEASED)
        return self._adjusted(self._present_adjustments().marked(self._run, declaration.name, marks))

    def _present_adjustments(self) -> "Adjustments":
        from mathprog.updating.adjustments import Adjustments

        return self._adjustments or Adjustments()

    def _adjusted(self, adjustments: "Adjustments") -> "Instance[Origin]":
        warnings = Warnings(None, self._warnings)
        adjusted = Instance(self._model, self._generated, warnings, self._warn, adjustments)
        adjusted._history = self._history
        return adjusted

    def _new_warnings(self, warn: Warn | None) -> Warnings:
        """Those of generating stay. Those of earlier updates do not, or a long chain would pile them up."""
        first = self._generated.run.options.warn
        return Warnings(warn or self._warn, first if isinstance(first, Warnings) else ())

    def solve(self, **settings: Unpack[SolveSettings]) -> "Result[Instance[Origin]]":
        """`mathprog.solve` with the same settings, and then `postsolve`."""
        check_settings(settings)
        warn = settings["warn"] = settings.get("warn") or self._warn
        return self.postsolve(solve_for_model(self._problem, self._run.model, settings), warn=warn)

    def postsolve(
        self, solution: Solution, *, run_statements: bool | None = None, warn: Warn | None = None
    ) -> "Result[Instance[Origin]]":
        """Give the model a solution of its problem, and run the statements after `solve`.

        By default they run only if the solution is feasible; `run_statements` says otherwise.
        """
        from mathprog.api.result import Result

        require("the solution", solution, Solution, "get one from mathprog.solve or problem.read_solution")
        solution._ir.require_sizes_of(self._problem._ir)
        feasible = has_point(solution._ir)
        execute = feasible if run_statements is None else bool(run_statements)
        warnings = Warnings(warn or self._warn, self._warnings + solution.warnings)
        if execute and solution._ir.known_duals != "all":
            from mathprog.api.duals import warn_of_missing_duals

            warn_of_missing_duals(self._run.model, solution._ir, warnings)
        options = self._run.options._replace(warn=warnings)
        if (feasible or execute) and self._run.model.after_solve:
            run = execution.postsolve(self._run, solution._ir, options, execute=execute)
        else:
            run = self._run
        skipped = not execute and bool(run.model.after_solve)
        return Result(self, self._problem._ir, solution, run, tuple(warnings), skipped)

    def __repr__(self) -> str:
        return f"<mathprog.Instance of {self._run.model.source.name!r}: {self._problem._summary()}>"

    def _repr_html_(self) -> str:
        from mathprog.api.notebook import sizes_table

        return sizes_table(repr(self), self._run.model, self._problem._ir)


def updated_instance(
    instance: Instance,
    changes: Dataset,
    replaced: Set[str],
    warnings: Warnings,
    options: Options | None = None,
) -> Instance:
    """`Instance.update`, for data that are checked already. Those of the `replaced` objects stand alone.

    With `options`, the statements after `solve` have other files and streams than the old instance's.
    """
    from mathprog.updating.history import History
    from mathprog.updating.update import updated

    history = instance._history = instance._history or History()
    generated, history = updated(instance._generated, history, changes, replaced, warnings)
    if options is not None:
        generated = generated._replace(run=generated.run.fork(options))
    changed = Instance(instance.model, generated, warnings, instance._warn, instance._adjustments)
    changed._history = history
    return changed
