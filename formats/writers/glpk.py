"""The GLPK format, which is the same in both dialects."""

from collections.abc import Callable

import numpy as np

from mathprog.formats.writers.bounds import DOUBLE, FIXED, FREE, LOWER, UPPER, Kinds
from mathprog.formats.writers.job import Job
from mathprog.formats.writers.naming import FileNames
from mathprog.formats.writers.output import Chunks, Deferred, deferred
from mathprog.symbols import Booleans, Floats
from mathprog.text.decimals import integer_texts
from mathprog.text.texts import Field, Only, Texts, blocks, cell_width, join

_Numbers = Callable[[Floats], Texts]
_KINDS = [b" f", b" l", b" u", b" d", b" s"]


def write(job: Job) -> Chunks:
    """Every line begins with the line break, which saves a field."""
    problem, numbers = job.problem, job.numbers()
    ordinals = _ordinals(max(problem.row_count, problem.column_count))
    yield _heading(job)
    yield from _rows(job, ordinals, numbers)
    yield from _columns(job, ordinals, numbers)
    yield from _objective(job, ordinals, numbers)
    yield from _matrix(job, ordinals, numbers)
    yield b"\ne o f\n"


def _ordinals(count: int) -> Texts:
    """The numbers from 1 on, each after a blank."""
    ordinals = Texts.in_cells(
        np.empty(count, f"V{cell_width(len(str(count)) + 1)}"), np.empty(count, np.intp)
    )
    for block in blocks(count):
        texts = join([b" ", integer_texts(np.arange(block.start, block.stop) + 1)], block.stop - block.start)
        ordinals.cells()[block], ordinals.lengths[block] = texts.cells(), texts.lengths
    return ordinals


def _heading(job: Job) -> bytes:
    problem = job.problem
    kind, sense = b"mip" if problem.integer.any() else b"lp", b"max" if problem.maximize else b"min"
    sizes = problem.row_count, problem.column_count, len(problem.matrix.values)
    names = (b"p", job.names.problem), (b"z", job.names.rows.one(job.names.objective))
    return b"p %s %s %d %d %d" % (kind, sense, *sizes) + b"".join(b"\nn %s %s" % n for n in names if n[1])


def _rows(job: Job, ordinals: Texts, numbers: _Numbers) -> Chunks:
    problem, words = job.problem, Texts.of(_KINDS)
    for block in job.blocks(problem.row_count):
        kinds, lower, upper = job.row_kinds[block], problem.row_lower[block], problem.row_upper[block]
        stated = (kinds != FIXED) | (lower != 0)
        bounds = _bounds(stated, kinds, lower, upper, numbers)
        yield _descriptors(b"i", ordinals, block, stated, [words[kinds[stated]], *bounds], job.names.rows)


def _columns(job: Job, ordinals: Texts, numbers: _Numbers) -> Chunks:
    problem = job.problem
    mixed = bool(problem.integer.any())
    words = Texts.of([kind + word for kind in ((b" c", b" i") if mixed else (b"",)) for word in _KINDS])
    for block in job.blocks(problem.column_count):
        kinds, integer = job.column_kinds[block], problem.integer[block]
        lower, upper = problem.column_lower[block], problem.column_upper[block]
        # The default is a binary column if there is any integer one, else a non-negative one.
        stated = ~((lower == 0) & (integer & (upper == 1) if mixed else kinds == LOWER))
        fields = [
            words[(kinds + len(_KINDS) * integer)[stated]],
            *_bounds(stated, kinds, lower, upper, numbers),
        ]
        yield _descriptors(b"j", ordinals, block, stated, fields, job.names.columns)


def _bounds(stated: Booleans, kinds: Kinds, lower: Floats, upper: Floats, numbers: _Numbers) -> list[Field]:
    kinds, lower, upper = kinds[stated], lower[stated], upper[stated]
    first = numbers(np.where(kinds == UPPER, upper, lower))
    first.lengths[kinds == FREE] = 0
    double = np.flatnonzero(kinds == DOUBLE)
    return [first, Only(double, numbers(upper[double]))]


def _descriptors(
    letter: bytes, ordinals: Texts, block: slice, stated: Booleans, fields: list[Field], names: FileNames
) -> Deferred:
    """For each row or column, the line of its bounds unless they are the default, and that of its name."""
    chosen, own = np.flatnonzero(stated), ordinals[block]
    bounds = join([b"\n" + letter, own[chosen], *fields], len(chosen))
    texts = names.at(block, b" ")
    named = slice(None) if texts.lengths.min() > 1 else np.flatnonzero(texts.lengths > 1)
    naming = (Only(named, part) for part in (b"\nn " + letter, own[named], texts[named]))
    return deferred([Only(chosen, bounds), *naming], len(stated))


def _objective(job: Job, ordinals: Texts, numbers: _Numbers) -> Chunks:
    problem = job.problem
    if problem.constant:
        yield b"\na 0 0 " + job.number(problem.constant)
    costly = np.flatnonzero(problem.costs)
    for block in blocks(len(costly)):
        columns = costly[block]
        yield deferred([b"\na 0", ordinals[columns], numbers(problem.costs[columns])], len(columns))


def _matrix(job: Job, ordinals: Texts, numbers: _Numbers) -> Chunks:
    matrix = job.problem.matrix
    for run in job.runs(matrix.starts):
        rows = join([b"\na", ordinals[run.lines]], len(run.counts)).repeated(run.counts)
        columns = ordinals[matrix.columns[run.entries]]
        yield deferred([rows, columns, numbers(matrix.values[run.entries])], len(rows))
