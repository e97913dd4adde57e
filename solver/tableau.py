"""The simplex tableau of a basis, a block at a time, and the ratio test on it.

Variables are the rows and then the columns. As `rows - A @ columns = 0`, the basic variables follow from
the non-basic ones; the tableau holds the rates at which they do.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from mathprog.diagnostics import MathProgError, error
from mathprog.ir import Problem
from mathprog.symbols import Booleans, Floats, Integers
from mathprog.text.texts import blocks

_NEGLIGIBLE = 1e-9
_TIE = 1e-11
_BLOCK_ENTRIES = 1 << 19


class Lines(NamedTuple):
    """The entries that matter in some rows, or some columns, of the tableau."""

    block: slice
    """Which of the lines that were asked for."""
    lines: Integers
    """Within the block, rising."""
    variables: Integers
    rates: Floats


class Steps(NamedTuple):
    """For each line: how far it can go, the variable that stops it (-1 if none) and that one's rate."""

    lengths: Floats
    variables: Integers
    rates: Floats


class Tableau:
    def __init__(self, problem: Problem, basic: Booleans) -> None:
        rows, matrix = problem.row_count, problem.matrix
        self._basic, self._nonbasic = np.flatnonzero(basic), np.flatnonzero(~basic)
        if len(self._basic) != rows:
            raise _no_basis(f"it has {len(self._basic)} basic rows and columns where {rows} belong")
        coefficients = sparse.csr_array(
            (matrix.values, matrix.columns, matrix.starts), (rows, problem.column_count)
        )
        self._system = sparse.hstack(
            [sparse.csc_array(sparse.diags_array(np.ones(rows))), -coefficients], "csc"
        )
        self._size = max(1, _BLOCK_ENTRIES // max(1, len(basic)))
        try:
            self._factors: Any = splu(self._system[:, self._basic])
        except RuntimeError:
            raise _no_basis("its basis is singular") from None

    def columns(self, nonbasic: Integers) -> Iterator[Lines]:
        """How the basic variables move as each of these rises."""
        for block in blocks(len(nonbasic), self._size):
            rates = self._factors.solve((-self._system[:, nonbasic[block]]).toarray(order="F")).T
            lines, places = np.nonzero(abs(rates) >= _NEGLIGIBLE)
            yield Lines(block, lines, self._basic[places], rates[lines, places])

    def rows(self, basic: Integers) -> Iterator[Lines]:
        """How each of these moves as the non-basic variables rise."""
        others = sparse.csr_array(self._system[:, self._nonbasic])
        for block in blocks(len(basic), self._size):
            units = np.zeros((block.stop - block.start, len(self._basic)))
            units[np.arange(len(units)), np.searchsorted(self._basic, basic[block])] = -1
            rates = (sparse.csr_array(self._factors.solve(units.T, "T").T) @ others).tocoo()
            kept = abs(rates.data) >= _NEGLIGIBLE
            yield Lines(block, rates.row[kept], self._nonbasic[rates.col[kept]], rates.data[kept])


def no_steps(count: int) -> Steps:
    return Steps(np.full(count, np.inf), np.full(count, -1), np.zeros(count))


def ratio_test(entries: Lines, direction: int, room: tuple[Floats, Floats], found: list[Steps]) -> None:
    """Fill this block of `found` with the shortest step along each line, the next shortest, and so on.

    `room` says how far each variable can go down and up. Of equal steps, that of the largest rate is first,
    as in GLPK. Of steps that differ only by rounding errors, which decide in GLPK, the last variable's is.
    """
    block, lines, variables, rates = entries
    lengths = np.where(direction * rates > 0, room[1][variables], room[0][variables]) / abs(rates)
    for steps in found:
        shortest = steps.lengths[block]
        np.minimum.at(shortest, lines, lengths)
        tied = np.flatnonzero((lengths <= shortest[lines] * (1 + _TIE)) & (lengths < np.inf))
        blurred = np.isin(lines[tied], lines[tied][lengths[tied] > shortest[lines[tied]]])
        ranks = -np.where(blurred, variables[tied], abs(rates[tied]))
        tied = tied[np.lexsort((variables[tied], ranks, lines[tied]))]
        chosen = tied[np.diff(lines[tied], prepend=-1) > 0]
        steps.variables[block][lines[chosen]] = variables[chosen]
        steps.rates[block][lines[chosen]] = rates[chosen]
        lengths[chosen] = np.inf


def _no_basis(cause: str) -> MathProgError:
    return MathProgError(error(f"the solution allows no sensitivity analysis: {cause}"))
