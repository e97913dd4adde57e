"""Running a model: the statements before `solve`, and later those after it."""

import functools
import time
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from mathprog.analysis.statements import (
    ConstraintDeclaration,
    Declaration,
    InputTable,
    OutputTable,
    Statement,
)
from mathprog.data.records import Dataset
from mathprog.diagnostics import MathProgError, Span
from mathprog.evaluate.failures import Failure
from mathprog.evaluate.options import Options, StatementProfile
from mathprog.evaluate.planning.planner import Planner
from mathprog.evaluate.run import Run
from mathprog.evaluate.statements.rows import generate_rows
from mathprog.ir import Solution

if TYPE_CHECKING:
    from mathprog.evaluate.statements.reporting import Reporter


def generate(planner: Planner, dataset: Dataset, options: Options) -> Run:
    run = Run(planner, dataset, options)
    _Executor(run).execute(run.model.before_solve)
    return run


def postsolve(generated: Run, solution: Solution, options: Options, *, execute: bool = True) -> Run:
    """A new run with the solution. The generated one, whose problem has been built, stays as it is."""
    run = generated.fork(options)
    run.solution = solution
    if execute:
        _Executor(run).execute(run.model.after_solve)
    return run


class _Executor:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._reporter: Reporter | None = None

    def execute(self, statements: Sequence[Statement]) -> None:
        run = self._run
        acting = [
            each
            for each in statements
            if isinstance(each, ConstraintDeclaration) or not isinstance(each, Declaration)
        ]
        try:
            for done, statement in enumerate(acting):
                label, doing, span = _described(statement)
                if run.options.progress is not None:
                    run.mode.on_progress = functools.partial(run.options.progress, doing, done, len(acting))
                    run.mode.on_progress()
                started, tuples, rows, nonzeros = (
                    time.perf_counter(),
                    run.mode.visited,
                    run.rows.count,
                    run.rows.nonzeros,
                )
                run.sequential = Counter()
                run.recursion.given_up.clear()
                with run.evaluating(span, doing):
                    try:
                        self._execute(statement)
                    except Failure as failure:
                        from mathprog.evaluate.survey import further_errors

                        first = failure.end_context(f"while {doing}", statement.span, span).as_error(span)
                        raise MathProgError(*first.diagnostics, *further_errors(run, failure)) from None
                counts = run.mode.visited - tuples, run.rows.count - rows, run.rows.nonzeros - nonzeros
                run.profile.append(
                    StatementProfile(label, span, time.perf_counter() - started, *counts, run.sequential)
                )
            self._commit()
        finally:
            run.mode.on_progress = None
            if self._reporter is not None:
                self._reporter.output.discard()

    def _commit(self) -> None:
        if self._reporter is not None:
            self._reporter.output.commit()

    def _execute(self, statement: Statement) -> None:
        if isinstance(statement, ConstraintDeclaration):
            generate_rows(self._run, statement)
        elif isinstance(statement, InputTable | OutputTable):
            from mathprog.evaluate.statements import tables

            self._commit()  # the table may be a file that printf has written
            if isinstance(statement, InputTable):
                tables.read_input(self._run, statement)
            else:
                tables.write_output(self._run, statement)
        else:
            from mathprog.evaluate.statements.reporting import Reporter

            self._reporter = self._reporter or Reporter(self._run)
            self._reporter.compiled(statement)({})


def _described(statement: Statement) -> tuple[str, str, Span]:
    """A statement's label, the words for running it, and where to point at it."""
    if isinstance(statement, Declaration):
        return statement.name, f"generating {statement.name}", statement.name_span
    if isinstance(statement, InputTable | OutputTable):
        verb = "reading" if isinstance(statement, InputTable) else "writing"
        return f"table {statement.name}", f"{verb} table {statement.name}", statement.span
    keyword = type(statement).__name__.lower()
    return keyword, f"running this {keyword} statement", statement.span
