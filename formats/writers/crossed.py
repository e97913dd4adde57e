"""Rows whose lower bound exceeds their upper one, which a range in MPS would turn the right way round."""

import attrs
import numpy as np

from mathprog.ir import ListedNames, Matrix, Names, Problem


def split_crossed_rows(problem: Problem) -> Problem:
    """The same infeasible problem, with each such upper bound on a nameless copy of its row."""
    matrix, crossed = problem.matrix, problem.row_lower > problem.row_upper
    counts, added = np.diff(matrix.starts), np.count_nonzero(crossed)
    entries = crossed.repeat(counts)
    return attrs.evolve(
        problem,
        matrix=Matrix(
            np.append(matrix.starts, len(matrix.values) + np.cumsum(counts[crossed])),
            np.append(matrix.columns, matrix.columns[entries]),
            np.append(matrix.values, matrix.values[entries]),
        ),
        row_lower=np.append(problem.row_lower, np.full(added, -np.inf)),
        row_upper=np.append(np.where(crossed, np.inf, problem.row_upper), problem.row_upper[crossed]),
        row_names=Names(
            (*problem.row_names.parts, ListedNames(np.zeros(added, "S1"))), problem.row_names.encoding
        ),
    )
