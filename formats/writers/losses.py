"""What a file does not keep of its problem, and which readers need care."""

from collections.abc import Iterator

import numpy as np

from mathprog.diagnostics import Diagnostic
from mathprog.formats.writers.bounds import DOUBLE, FREE, LOWER
from mathprog.formats.writers.job import Job
from mathprog.formats.writers.name_rules import rules_for
from mathprog.ir import Names
from mathprog.text.texts import Offsets

_KEPT_BY_STANDARD = "the standard dialect (--dialect standard) keeps it"
_MENDED_BY_STANDARD = "the standard dialect (--dialect standard) avoids this"

Remarks = Iterator[tuple[str, str | None]]
"""Messages and their hints."""


def losses(job: Job, file: str, crossed_rows: Offsets) -> Iterator[Diagnostic]:
    """Once the file is written: warnings where it alters the problem, notes where it only may surprise."""
    if job.format == "glpk":
        return
    if job.standard:
        notes = _lp_notes(job) if job.format == "lp" else _mps_notes(job, crossed_rows)
        for message, hint in (*notes, *_renamings(job)):
            yield Diagnostic("note", message, file, hint=hint)
        warnings = [*_rounding(job)]
    else:
        own = _lp_losses(job) if job.format == "lp" else _mps_losses(job, crossed_rows)
        warnings = [*own, *_rounding(job), *_renamings(job), *_name_faults(job)]
    for message, hint in warnings:
        yield Diagnostic("warning", message, file, hint=hint)


def _mps_notes(job: Job, crossed_rows: Offsets) -> Remarks:
    problem = job.problem
    if problem.maximize:
        hint = "run 'cbc FILE max solve'; for glpsol, write with --dialect glpk and pass it --max"
        yield "the objective is maximised through OBJSENSE, which CBC ignores and glpsol refuses", hint
    if problem.constant:
        message = f"the objective's constant {problem.constant:.15g} is written as a negated right-hand side"
        yield f"{message}, which glpsol reads with the opposite sign", None
    if len(crossed := np.flatnonzero(problem.column_lower > problem.column_upper)):
        yield f"CBC may refuse the crossed bounds of {_some('column', problem.column_names, crossed)}", None
    if len(crossed_rows):
        rows = _some("row", problem.row_names, crossed_rows)
        yield (
            f"a range cannot have crossed bounds, so the upper bound of {rows} is stated in an added row",
            None,
        )


def _lp_notes(job: Job) -> Remarks:
    if job.problem.constant:
        message = f"the objective's constant {job.problem.constant:.15g} is the cost of an added column"
        yield f"{message}, ~constant, which is fixed at 1", None
    yield from _lp_rows(job)


def _lp_rows(job: Job) -> Remarks:
    problem = job.problem
    free = np.flatnonzero(job.row_kinds == FREE)
    if len(free := free[free != problem.objective_row]):
        message = f"the LP format has no rows without bounds, so {_some('row', problem.row_names, free)}"
        yield f"{message} {'is' if len(free) == 1 else 'are'} left out", "MPS keeps such rows"
    if len(ranged := np.flatnonzero(job.row_kinds == DOUBLE)):
        rows = _some("row", problem.row_names, ranged)
        yield f"the LP format has no double inequality, so a slack column (~r_N) is added for {rows}", None


def _mps_losses(job: Job, crossed_rows: Offsets) -> Remarks:
    problem = job.problem
    if problem.maximize:
        yield (
            "the file does not say that the objective is maximised, so readers minimise it",
            _KEPT_BY_STANDARD,
        )
    free = np.flatnonzero(job.row_kinds == FREE)
    if len(free) and free[0] != problem.objective_row:
        yield (
            f"readers will take the row {problem.row_names[int(free[0])]} for the objective",
            _MENDED_BY_STANDARD,
        )
    if not len(free) and problem.objective_name not in ("", "R0000000"):
        yield f"the objective's name {problem.objective_name} is not written", _KEPT_BY_STANDARD
    if problem.constant:
        fate = "is not written" if len(free) else "has the opposite sign to every reader but glpsol"
        yield f"the objective's constant {problem.constant:.15g} {fate}", _KEPT_BY_STANDARD
    if len(crossed := np.flatnonzero((problem.column_lower == 0) & (problem.column_upper < 0))):
        columns = _some("column", problem.column_names, crossed)
        yield f"the lower bound 0 of {columns} is not written, and CBC assumes none", _KEPT_BY_STANDARD
    if len(crossed_rows):
        rows = _some("row", problem.row_names, crossed_rows)
        yield f"readers will swap the crossed bounds of {rows}", _MENDED_BY_STANDARD
    yield from _blurred_ranges(job)


def _lp_losses(job: Job) -> Remarks:
    from mathprog.formats.writers.lp import unmentioned

    problem = job.problem
    if not (problem.row_count and problem.column_count):
        yield "nothing is written of a problem without rows or without columns", _KEPT_BY_STANDARD
        return
    if problem.constant:
        yield f"the objective's constant {problem.constant:.15g} is only a comment", _KEPT_BY_STANDARD
    free = job.row_kinds == FREE
    if free.all():
        yield "glpsol cannot read an LP file without constraints", _MENDED_BY_STANDARD
    yield from _lp_rows(job)
    if np.count_nonzero(free) > (problem.objective_row is not None):
        unlisted = (job.column_kinds == LOWER) & (problem.column_lower == 0) & ~problem.integer
        only_in_free_rows = unmentioned(job, free_rows_count=False) & ~unmentioned(job, free_rows_count=True)
        if len(lost := np.flatnonzero(only_in_free_rows & unlisted & (problem.costs == 0))):
            yield f"no line mentions {_some('column', problem.column_names, lost)}", _MENDED_BY_STANDARD
    yield from _blurred_ranges(job)


def _blurred_ranges(job: Job) -> Remarks:
    from mathprog.formats.writers.ranges import ranges_of

    ranges = ranges_of(job)
    if ranges.blurred.any():
        rows = _some("row", job.problem.row_names, ranges.rows[ranges.blurred])
        yield (
            f"the upper bound of {rows} loses digits, since it is written as a distance",
            _MENDED_BY_STANDARD,
        )


def _rounding(job: Job) -> Remarks:
    if (rounded := job.fields.rounded) is not None:
        message = f"numbers are cut to 12 characters: {rounded!r} became {job.number(rounded).decode()}"
        yield message, "free MPS in the standard dialect has room for all digits"


def _renamings(job: Job) -> Remarks:
    for kind, names in ("row", job.names.rows), ("column", job.names.columns):
        replaced = names.replaced()
        if len(replaced := replaced[names.original.has_name(replaced)]):
            first = names.one(int(replaced[0])).decode()
            some = _some(kind, names.original, replaced)
            message = f"a numbered name ({first}) stands for {some}, since the format cannot hold its own"
            yield message, "--name-map FILE lists all changed names"


def _name_faults(job: Job) -> Remarks:
    for kind, names in ("row", job.names.rows), ("column", job.names.columns):
        if len(repeated := names.repeated()):
            message = f"{_some(kind, names.original, repeated)} cannot be told by name from another {kind}"
            yield f"{message}, so readers merge them or fail", _MENDED_BY_STANDARD
        if len(misread := names.misread(rules_for(job.format, "standard"))):
            message = f"some readers take the name of {_some(kind, names.original, misread)} for a keyword"
            yield message, _MENDED_BY_STANDARD


def _some(kind: str, names: Names, positions: Offsets) -> str:
    first = names[int(positions[0])] or f"number {positions[0] + 1}"
    return f"the {kind} {first}" + (f" and {len(positions) - 1:,} more" if len(positions) > 1 else "")
