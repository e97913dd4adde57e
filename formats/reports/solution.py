"""The printable report of a basic, interior-point or MIP solution."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mathprog.files.paths import Path
from mathprog.files.writing import replacing
from mathprog.formats.reports.cells import number_and_name, renderer
from mathprog.formats.solutions.heading import heading
from mathprog.ir import BasisStatus, Names, Problem, Solution, SolutionKind
from mathprog.ir.kkt import Conditions, Residual
from mathprog.symbols import Booleans, Floats, Integers
from mathprog.text.numbers import number_texts
from mathprog.text.texts import Field, Only, Texts, blocks, concatenate

_NEGLIGIBLE = 1e-9
_QUALITIES = {1e-9: "High quality", 1e-6: "Medium quality", 1e-3: "Low quality"}
_STATUSES = [b"?? ", b"B  ", b"NL ", b"NU ", b"NF ", b"NS "]


class _Table(NamedTuple):
    title: str
    names: Names
    lower: Floats
    upper: Floats
    integer: Booleans
    values: Floats
    duals: Floats
    statuses: Integers


def write_report(problem: Problem, solution: Solution, conditions: Conditions, path: Path) -> None:
    """`conditions` are those that the solver package's `check_kkt` finds for this solution."""
    lines = heading(problem, solution)
    if solution.kind is SolutionKind.INTEGER:
        binary = problem.integer & (problem.column_lower == 0) & (problem.column_upper == 1)
        lines["Columns"] += b" (%d integer, %d binary)" % (problem.integer.sum(), binary.sum())
    rows = _Table(
        "  Row name",
        *(problem.row_names, problem.row_lower, problem.row_upper, np.zeros(problem.row_count, np.bool_)),
        *(solution.row_values, solution.row_duals, solution.row_statuses),
    )
    columns = _Table(
        "Column name",
        *(problem.column_names, problem.column_lower, problem.column_upper, problem.integer),
        *(solution.column_values, solution.column_duals, solution.column_statuses),
    )
    with replacing(path) as file:
        file.write(b"".join(line + b"\n" for line in lines.values()))
        for table in (rows, columns):
            file.write(_table_head(table.title, solution.kind).encode())
            for block in _table_lines(table, solution.kind):
                file.write(block)
        file.write(_conditions(conditions, problem.row_count).encode())
        file.write(b"\nEnd of output\n")


def _table_head(title: str, kind: SolutionKind) -> str:
    status, rule = ("St", "--") if kind is SolutionKind.BASIC else ("  ", "  ")
    marginal = kind is not SolutionKind.INTEGER
    return (
        f"\n   No. {title:12} {status}   Activity     Lower bound   Upper bound{'    Marginal' * marginal}\n"
        f"------ ------------ {rule}{' -------------' * (3 + marginal)}\n"
    )


def _table_lines(table: _Table, kind: SolutionKind) -> Iterator[memoryview]:
    names = renderer(table.names)
    for block in blocks(len(table.values)):
        lower, upper, values = table.lower[block], table.upper[block], table.values[block]
        duals, statuses = table.duals[block], table.statuses[block]
        fields = number_and_name(np.arange(block.start, block.stop), names.at(block))
        if kind is SolutionKind.BASIC:
            fields.append(Texts.of(_STATUSES)[statuses])
        else:
            marked = table.integer[block] & (kind is SolutionKind.INTEGER)
            fields.append(Texts.of([b"   ", b"*  "])[marked.astype(np.intp)])
        fields += [
            *_cells(np.where(abs(values) <= _NEGLIGIBLE, 0.0, values), {}),
            *_cells(lower, {b" ": np.isinf(lower)}),
            *_cells(upper, {b" ": np.isinf(upper), b"= ": (lower == upper) & np.isfinite(upper)}),
        ]
        if kind is not SolutionKind.INTEGER:
            shown = statuses != BasisStatus.BASIC
            fields += _cells(duals, {b"": ~shown, b"< eps": shown & (abs(duals) <= _NEGLIGIBLE)})
        yield concatenate([*fields, b"\n"], len(values))


def _cells(values: Floats, words: dict[bytes, Booleans]) -> list[Field]:
    """Numbers, but for the cells that `words` claims. A word that ends in a blank has a number's width."""
    plain = np.ones(len(values), np.bool_)
    fields: list[Field] = []
    for word, chosen in words.items():
        plain &= ~chosen
        fields.append(Only(np.flatnonzero(chosen), word and word.rjust(13 + word.endswith(b" "))))
    numbers = np.flatnonzero(plain)
    return [*fields, Only(numbers, number_texts(values[numbers], "%13.6g")), Only(numbers, b" ")]


def _conditions(conditions: Conditions, rows: int) -> str:
    integer = conditions.dual_equalities is None
    primal = "" if integer else "PRIMAL "
    checks = (
        ("PE", "row", f"{primal}SOLUTION IS WRONG"),
        ("PB", "row", f"{primal}SOLUTION IS INFEASIBLE"),
        ("DE", "column", "DUAL SOLUTION IS WRONG"),
        ("DB", "row", "DUAL SOLUTION IS INFEASIBLE"),
    )
    title = "Integer feasibility conditions" if integer else "Karush-Kuhn-Tucker optimality conditions"
    paragraphs = (
        _condition(each, rows, *check) for each, check in zip(conditions, checks, strict=True) if each
    )
    return f"\n{title}:\n{''.join(paragraphs)}"


def _condition(residual: Residual, rows: int, code: str, noun: str, failure: str) -> str:
    def place(variable: int | None) -> str:
        if variable is None:
            return f"{noun} 0"
        return f"row {variable + 1}" if variable < rows else f"column {variable - rows + 1}"

    verdict = next((words for limit, words in _QUALITIES.items() if residual.relative <= limit), failure)
    return (
        f"\nKKT.{code}: max.abs.err = {residual.absolute:.2e} on {place(residual.absolute_at)}\n"
        f"        max.rel.err = {residual.relative:.2e} on {place(residual.relative_at)}\n"
        f"        {verdict}\n"
    )
