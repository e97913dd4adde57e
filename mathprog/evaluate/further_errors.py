"""After one error, a look at the other data and checks, so that one run reports all that is wrong."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence

from mathprog.analysis.series import Series
from mathprog.analysis.statements import (
    Check,
    ConstraintDeclaration,
    Declaration,
    InputTable,
    LiteralRows,
    Statement,
)
from mathprog.analysis.walk import checks_in, displayed_in
from mathprog.diagnostics import MOST_ERRORS, Diagnostic, MathProgError
from mathprog.evaluate.run import Run
from mathprog.evaluate.scheduler.objects import Scheduler, evaluating
from mathprog.evaluate.statements.check import FailedCheck
from mathprog.evaluate.statements.reporting import Reporter
from mathprog.failures import Failure, Refusal

_MOST_TREES = 10_000
"""To look at all the data of a machine-written model takes a tree for each declaration, which is slow."""


def further_errors(scheduler: Scheduler, first: Failure, rest: Sequence[Statement]) -> list[Diagnostic]:
    """`rest` has the statement that failed, and those after it."""
    if isinstance(first, FailedCheck):
        return list(itertools.islice(_failing_checks(scheduler, first.statement, rest), MOST_ERRORS - 1))
    return _wrong_data(scheduler, first)


def _failing_checks(scheduler: Scheduler, failed: Check, rest: Sequence[Statement]) -> Iterator[Diagnostic]:
    """Nothing is printed or generated any more. So a check that needs a row, or may draw, is left out."""
    facts = scheduler.evaluators.facts
    reporter = Reporter(scheduler)
    pending = {each.name for each in rest if isinstance(each, ConstraintDeclaration)}
    pending.update(name for each in rest if isinstance(each, LiteralRows) for name in each.names)
    pending.update(name for each in rest if isinstance(each, Series) for name in each.constraints)
    pending.update(name for name in facts.random_objects if not scheduler.ordered(name).is_complete)
    pending.update(facts.mentioning_objects)
    for statement in _without_series(scheduler, reporter, rest):
        if isinstance(statement, InputTable):
            from mathprog.evaluate.statements.tables import read_input

            try:
                read_input(scheduler, statement)
            except (Failure, MathProgError):
                return
        for check, alone in checks_in(statement):
            if (
                check is failed
                or facts.usage(alone).draws
                or not pending.isdisjoint(facts.usage(alone).names)
            ):
                continue
            try:
                reporter.compiled(alone)({})
            except FailedCheck as failure:
                yield from failure.as_error(check.span).diagnostics
            except (Failure, Refusal):
                continue  # it may only follow from what the first check found


def _without_series(
    scheduler: Scheduler, reporter: Reporter, rest: Sequence[Statement]
) -> Iterator[Statement]:
    """A series is replaced by those of its checks that may fail."""
    runner = None
    for statement in rest:
        if isinstance(statement, Series):
            from mathprog.evaluate.literal.runner import TableRunner

            runner = runner or TableRunner(scheduler)
            yield from map(statement.tree, runner.run(statement, reporter, only_checks=True))
        else:
            yield statement


def _wrong_data(scheduler: Scheduler, first: Failure) -> list[Diagnostic]:
    """One for each other object whose data break its declaration, unless the cause is already reported."""
    run = scheduler.run
    if first.data_of is None or run.data.keys() <= {first.data_of}:
        return []
    if run.model.literals is not None and len(run.model.declarations) > _MOST_TREES:
        return []
    errors: list[Diagnostic] = []
    causes, doubtful, used = {first.cause}, {first.data_of, *_unread(run)}, _used(run)
    for name, declaration in run.model.declarations.items():
        if run.plan.facts.usage(declaration).has_suffix or not doubtful.isdisjoint(
            run.plan.dependencies.reads(declaration)
        ):
            doubtful.add(name)
        if name in doubtful or name not in used or name not in run.data:
            continue
        doubtful.add(name)
        with contextlib.suppress(MathProgError), evaluating(None, f"checking the data of {name}"):
            try:
                _ = scheduler.ordered(name).domain
                doubtful.remove(name)
            except Failure as failure:
                if failure.data_of == name and failure.cause not in causes:
                    causes.add(failure.cause)
                    errors += failure.as_error(None).diagnostics
    return errors[: MOST_ERRORS - 1]


def _unread(run: Run) -> Iterator[str]:
    """The objects that a table statement has yet to fill."""
    for statement in (*run.model.before_solve, *run.model.after_solve):
        if isinstance(statement, InputTable):
            for name in filter(None, (statement.control_set, *(name for name, _ in statement.parameters))):
                if name not in run.data:
                    yield name


def _used(run: Run) -> set[str]:
    """The data of an object that nothing refers to are never checked."""
    used = set[str]()
    for statement in (*run.model.before_solve, *run.model.after_solve):
        if not isinstance(statement, Declaration):
            used |= run.plan.facts.usage(statement).names | displayed_in([statement])
    for declaration in reversed(list(run.model.declarations.values())):
        if isinstance(declaration, ConstraintDeclaration) or declaration.name in used:
            used |= run.plan.dependencies.reads(declaration)
    return used
