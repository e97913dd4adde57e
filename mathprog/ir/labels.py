"""What a message calls a row or a column, which need not have a name."""

from mathprog.ir.problem import Problem


def row_label(problem: Problem, row: int) -> str:
    return (row < len(problem.row_names) and problem.row_names[row]) or f"row {row + 1}"


def column_label(problem: Problem, column: int) -> str:
    return (column < len(problem.column_names) and problem.column_names[column]) or f"column {column + 1}"


def variable_label(problem: Problem, variable: int) -> str:
    """Variables are the rows and then the columns."""
    rows = problem.row_count
    return row_label(problem, variable) if variable < rows else column_label(problem, variable - rows)
