"""GLPK's plain solution files, in the layout of version 5.0 or of version 4.47."""

from collections.abc import Iterator
from typing import Literal, get_args

import numpy as np

from mathprog.diagnostics import MathProgError, error
from mathprog.files.paths import Path
from mathprog.files.writing import replacing
from mathprog.formats.solutions.heading import heading
from mathprog.formats.solutions.statuses import (
    BASIS_LETTERS,
    DESIGNATORS,
    STATUS_LETTERS,
    GlpkStatus,
    glpk_status,
)
from mathprog.ir import Problem, Solution, SolutionKind
from mathprog.symbols import Floats, Integers
from mathprog.text.decimals import integer_texts
from mathprog.text.numbers import number_texts
from mathprog.text.texts import Field, Texts, blocks, concatenate

Layout = Literal["5.0", "4.47"]


def write_solution(
    problem: Problem, solution: Solution, path: Path, layout: Layout = "5.0", *, exact: bool = False
) -> None:
    """Numbers have glpsol's 15 digits or, if `exact`, the 17 that read back as the same number."""
    if layout not in get_args(Layout):
        raise MathProgError(error(f"there is no solution layout {layout!r}", hint="choose '5.0' or '4.47'"))
    pattern, old = "%.17g" if exact else "%.15g", layout == "4.47"
    comments = b"".join(b"c %s\n" % line for line in heading(problem, solution).values())
    sizes, statuses = f"{problem.row_count} {problem.column_count}", _statuses(solution, old)
    objective = pattern % solution.objective
    rows = solution.row_statuses, solution.row_values, solution.row_duals
    columns = solution.column_statuses, solution.column_values, solution.column_duals
    with replacing(path) as file:
        if old:
            file.write(f"{sizes}\n{statuses} {objective}\n".encode())
        else:
            file.write(
                comments + f"c\ns {DESIGNATORS[solution.kind]} {sizes} {statuses} {objective}\n".encode()
            )
        for designator, figures in ((b"i ", rows), (b"j ", columns)):
            for block in _lines(solution.kind, None if old else designator, pattern, *figures):
                file.write(block)
        if not old:
            file.write(b"e o f\n")


def _statuses(solution: Solution, old: bool) -> str:
    status = glpk_status(solution)
    if old and solution.kind is SolutionKind.INTERIOR and status is not GlpkStatus.OPTIMAL:
        status = GlpkStatus.UNDEFINED
    codes = solution.feasibility if solution.kind is SolutionKind.BASIC else (status,)
    return " ".join(str(int(code)) if old else chr(STATUS_LETTERS[code]) for code in codes)


def _lines(
    kind: SolutionKind,
    designator: bytes | None,
    pattern: str,
    statuses: Integers,
    values: Floats,
    duals: Floats,
) -> Iterator[memoryview]:
    spellings = Texts.of([b"%c " % letter for letter in (BASIS_LETTERS if designator else b"012345")])
    for block in blocks(len(values)):
        fields: list[Field] = []
        if designator:
            fields += designator, integer_texts(np.arange(block.start, block.stop) + 1), b" "
        if kind is SolutionKind.BASIC:
            fields.append(spellings[statuses[block]])
        fields.append(number_texts(values[block], pattern))
        if kind is not SolutionKind.INTEGER:
            fields += b" ", number_texts(duals[block], pattern)
        yield concatenate([*fields, b"\n"], block.stop - block.start)
