"""Checks one statement of each shape in a series, and makes it a template for the others."""

from collections.abc import Mapping

import numpy as np

from mathprog.analysis.commands import conversions_in
from mathprog.analysis.expressions import Constant, Dummy, Expression, Reference, Type
from mathprog.analysis.groups import SETS, VARIABLES
from mathprog.analysis.literal.declarations import TableIndex, Unfit
from mathprog.analysis.literal.filling import Filling, free_slot
from mathprog.analysis.literal.grouping import with_ranks
from mathprog.analysis.literals import Literals
from mathprog.analysis.scope import Known
from mathprog.analysis.series import Series, Template
from mathprog.analysis.statements import Declaration, Display, Printf, Statement
from mathprog.diagnostics import Span
from mathprog.symbols import Floats, Integers
from mathprog.syntax.literal.shapes import Hole, Repeats


def checked_series(
    repeats: Repeats, literals: Literals[Declaration], index: TableIndex, others: Mapping[str, Known]
) -> Series:
    """It raises `Unfit` if the checker would have something to say about any of the statements."""
    repeats = with_ranks(repeats.refined(index.signatures.of_word), literals.rank_of_word)
    statements, holes = repeats.statements, repeats.holes

    def tree(position: int) -> Statement:
        return index.checked(statements.starts.item(position), statements.ends.item(position), others, set())

    order = statements.shapes.argsort(kind="stable")
    edges = statements.shapes.take(order).searchsorted(np.arange(statements.shapes.max() + 1))
    examples, templates, displayed = [], [], [np.zeros(0)]
    for positions in np.split(order, edges)[1:]:  # The first part has the literal constraints.
        example = tree(positions.item(0))
        template, wholes = _template(example, literals, repeats, positions)
        examples.append(example)
        templates.append(template)
        displayed += wholes
        if isinstance(example, Declaration) and example.arity:
            index.signatures.of_word[statements.words.take(positions)] = index.signatures.of(example)

    def names(ranks: Floats | Integers) -> list[str]:
        return literals.names_of(np.flatnonzero(np.bincount(ranks.astype(np.intp))))

    return Series(
        span=Span(index.source, statements.keyword_starts.item(0), statements.ends.item(-1)),
        domain=None,
        repeats=repeats,
        positions=range(len(order)),
        examples=tuple(examples),
        templates=tuple(templates),
        tree=tree,
        constraints=names(literals.rank_of_word.take(statements.words[statements.words >= 0])),
        named=names(holes.values[holes.kinds == Hole.NAME]),
        displayed=names(np.concatenate(displayed)),
    )


def _template(
    example: Statement, literals: Literals[Declaration], repeats: Repeats, positions: Integers
) -> tuple[Template, list[Floats]]:
    """It also gives the ranks of the objects that are displayed whole."""
    first_slot, holes = free_slot(example), {}

    def dummy(hole: int, span: Span, type: Type) -> Expression:
        holes[first_slot + hole] = hole
        return Dummy(span, type, 0, "", first_slot + hole)

    filling = Filling(literals, repeats, positions, dummy)
    statement = filling.filled(example)
    if isinstance(example, Printf) and isinstance(example.format, Constant):
        hole = filling.hole_at[example.format.span.start]
        if filling.kinds[hole] is Hole.STRING:
            places = set(filling.values(hole).astype(np.intp).tolist())
            if max(conversions_in(literals.table.strings[place]) for place in places) > len(
                example.arguments
            ):
                raise Unfit
    needs_trees = filling.needs_trees or (
        isinstance(statement, Display) and any(map(_is_not_symbol, statement.items))
    )
    return Template(statement, holes, needs_trees), list(map(filling.values, filling.wholes))


def _is_not_symbol(item: object) -> bool:
    """Whether it is a set or a linear form that is shown under the name in a hole."""
    return isinstance(item, Reference) and item.name in (SETS, VARIABLES) and not item.suffix
