"""The sensitivity analysis report."""

from collections.abc import Iterator

import numpy as np

from mathprog.files.paths import Path
from mathprog.files.writing import replacing
from mathprog.formats.reports.cells import number_and_name, renderer
from mathprog.formats.solutions.heading import heading
from mathprog.ir import Names, Problem, Solution
from mathprog.ir.algebra import variable_bounds
from mathprog.ir.names import Renderer
from mathprog.ir.sensitivity import Ranges, Sensitivity
from mathprog.symbols import Floats, Integers
from mathprog.text.numbers import format_numbers
from mathprog.text.texts import Field, Only, Texts, blocks, join

_PER_PAGE = 10
_STATUSES = [b"??", b"BS", b"NL", b"NU", b"NF", b"NS"]
_LARGEST_FIXED = 999999.99998
_TITLE = b"GLPK 5.0  - SENSITIVITY ANALYSIS REPORT"
_TABLE_HEAD = (
    b"   No. %-12s St      Activity %13s   Lower bound       Activity      Obj coef  Obj value at Limiting\n"
    + b" " * 42
    + b"Marginal   Upper bound          range         range   break point variable\n"
    + b"------ ------------ --%s %s ------------\n" % ((b" -------------" * 3,) * 2)
)


def write_ranges(problem: Problem, solution: Solution, sensitivity: Sensitivity, path: Path) -> None:
    """`sensitivity` is what the solver package's `analyse` finds for this solution."""
    lines = heading(problem, solution)
    sections = (
        (sensitivity.rows, 0, _TABLE_HEAD % (b"Row name", b"Slack")),
        (sensitivity.columns, problem.row_count, _TABLE_HEAD % (b"Column name", b"Obj coef")),
    )
    page = 0
    with replacing(path) as file:
        for ranges, first_variable, table_head in sections:
            for entries in _pages(problem, solution, ranges, first_variable):
                page += 1
                file.write(
                    b"%-112sPage%4d\n\n%s\n%s\n\n" % (_TITLE, page, lines["Problem"], lines["Objective"])
                )
                file.write(table_head + entries)
        file.write(b"End of report\n")


def _pages(problem: Problem, solution: Solution, ranges: Ranges, first_variable: int) -> Iterator[bytes]:
    """The entries of each page."""
    names = renderer(Names(problem.row_names.parts + problem.column_names.parts, problem.row_names.encoding))
    lower, upper = variable_bounds(problem)
    values, duals, statuses = solution.values, solution.duals, solution.statuses
    slack_from = np.where(problem.row_upper < np.inf, problem.row_upper, problem.row_lower)
    slacks_and_costs = np.concatenate(
        (np.nan_to_num(slack_from, neginf=0) - solution.row_values, problem.costs)
    )
    for block in blocks(len(ranges.positions), 1000 * _PER_PAGE):
        positions = ranges.positions[block]
        variables = positions + first_variable
        fields: list[Field] = [
            *number_and_name(positions, _names_at(names, variables)),
            Texts.of(_STATUSES)[statuses[variables]],
            *_cells(values[variables], slacks_and_costs[variables], lower[variables]),
            *_break_point(ranges, block, 0, names),
            b" " * 36,
            *_cells(duals[variables], upper[variables]),
            *_break_point(ranges, block, 1, names),
            b"\n",
        ]
        entries = join(fields, len(positions))
        text, ends = bytes(entries.packed()), np.concatenate(([0], np.cumsum(entries.lengths)))
        for page in blocks(len(positions), _PER_PAGE):
            yield text[ends[page.start] : ends[page.stop]]


def _break_point(ranges: Ranges, block: slice, side: int, names: Renderer) -> list[Field]:
    limiting = ranges.limiting[block, side]
    limited = np.flatnonzero(limiting >= 0)
    limiting_names = _names_at(names, limiting[limited])
    return [
        b" ",
        *_cells(ranges.activities[block, side], ranges.costs[block, side], ranges.objectives[block, side]),
        Only(limited[limiting_names.lengths > 0], b" "),
        Only(limited, limiting_names),
        b"\n",
    ]


def _names_at(names: Renderer, variables: Integers) -> Texts:
    distinct, codes = np.unique(variables, return_inverse=True)
    return names.at(distinct)[codes]


def _cells(*columns: Floats) -> list[Field]:
    return [field for values in columns for field in (b" ", _numbers(values))]


def _numbers(values: Floats) -> Texts:
    """Five decimals where they fit. No zero stands before the point, and the point alone is zero."""
    large = abs(values) > _LARGEST_FIXED
    texts = format_numbers(np.where(large, 0.0, values), "%13.5f")
    texts = np.strings.replace(np.strings.replace(texts, b" -0.", b"  -."), b" 0.", b"  .")
    texts[np.isin(texts, (b"       .00000", b"      -.00000"))] = b"       .     "
    texts[large] = format_numbers(values[large], "%13.6g")
    texts[values == -np.inf], texts[values == np.inf] = b"-Inf".rjust(13), b"+Inf".rjust(13)
    return Texts.unpadded(texts)
