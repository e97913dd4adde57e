"""Chooses the statements that are checked and run by shape: the declarations of groups, and series."""

from collections.abc import Iterator

import numpy as np

from mathprog.symbols import Booleans, Integers
from mathprog.syntax.literal.repeats import NO_SHAPE, Repeats, Shaped
from mathprog.syntax.literal.table import CONSTRAINT, VARIABLE, Statements, Table

_SHORTEST = 32
_LEAST_REPEATS = 4
"""Evaluating a shape in arrays takes about as long as reading and running so many statements."""
_RARE_RUN = 4
"""So many statements of rare shapes, one after the other, end a series."""
_MANY_DECLARATIONS = 50
"""Of sets, of parameters or of variables. Fewer are better off as trees."""


def grouped_among(statements: Shaped) -> Booleans:
    """Which statements are sets, parameters and variables that go into groups."""
    kinds, shapes = statements.kinds, statements.shapes
    is_grouped: Booleans = (kinds < CONSTRAINT) & (shapes != NO_SHAPE)
    is_grouped &= np.bincount(kinds[is_grouped], minlength=256).take(kinds) >= _MANY_DECLARATIONS
    # A variable that is one of a kind may have a vast domain, and a group lists all its members.
    is_grouped &= (kinds != VARIABLE) | (np.bincount(shapes + 1).take(shapes + 1) >= _LEAST_REPEATS)
    return is_grouped


def series_among(table: Table, repeats: Repeats[Shaped]) -> Iterator[Repeats[Shaped]]:
    """Long runs of constraints and commands that have few shapes. The table has the groups' declarations."""
    repeats = repeats.chosen((repeats.statements.kinds >= CONSTRAINT) | (repeats.statements.words < 0))
    # The name of any object that has a tree belongs to the shape, unless that is a constraint.
    signatures = np.arange(len(table.words), dtype=np.int32)
    for declared in (table.statements, repeats.statements):
        signatures[declared.words[(declared.kinds <= CONSTRAINT) & (declared.words >= 0)]] = -1
    repeats = repeats.refined(signatures)
    statements, shapes = repeats.statements, repeats.statements.shapes
    has_shape = shapes != NO_SHAPE
    weights = statements.weights
    is_rare = has_shape & (np.bincount(shapes + 1, weights).take(shapes + 1) < _LEAST_REPEATS)
    is_fit = has_shape | statements.is_literal
    # A long run of literal constraints needs no series.
    for start, end in (*_runs(statements.is_literal, _SHORTEST), *_runs(is_rare, _RARE_RUN)):
        is_fit[start:end] = False
    for start, end in _runs(is_fit, _SHORTEST, weights):
        own = start + np.flatnonzero(has_shape[start:end])
        if 0 < _LEAST_REPEATS * len(set(shapes.take(own).tolist())) <= weights.take(own).sum():
            yield repeats.between(start, end)


def _runs(mask: Booleans, shortest: int, weights: Integers | None = None) -> list[list[int]]:
    """The start and the end of each."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    totals = edges if weights is None else np.append(0, weights.cumsum()).take(edges)
    runs: list[list[int]] = edges[totals[:, 1] - totals[:, 0] >= shortest].tolist()
    return runs


def with_declarations(table: Table, shaped: Shaped) -> Table:
    """The table declares the objects of groups and series too. There they have no clauses."""
    chosen = (shaped.words >= 0) & ~shaped.is_literal
    count = np.count_nonzero(chosen)
    added = Statements(
        kinds=shaped.kinds[chosen],
        words=shaped.words[chosen],
        starts=shaped.starts[chosen],
        ends=shaped.ends[chosen],
        is_integer=np.zeros(count, np.bool_),
        is_binary=np.zeros(count, np.bool_),
        has_domain=shaped.has_domain[chosen],
        clause_counts=np.zeros(count, np.uint8),
    )
    places = table.statements.ends.searchsorted(added.ends)
    columns = (np.insert(old, places, new) for old, new in zip(table.statements, added, strict=True))
    return table._replace(statements=Statements._make(columns))
