"""The table of literal statements, with its names resolved."""

import functools
from collections import defaultdict
from typing import Generic

import attrs
import numpy as np

from mathprog.analysis.groups import Declared, Groups
from mathprog.symbols import Booleans, Integers
from mathprog.syntax.literal.repeats import Hole
from mathprog.syntax.literal.table import CONSTRAINT, PARAMETER, SET, Table


@attrs.frozen(eq=False, repr=False)
class Literals(Generic[Declared]):
    """All literal statements of a model. An object's rank is its place among all the declarations."""

    table: Table
    names: list[str]
    """Of all the model's objects, by rank."""
    statement_of_name: dict[str, int]
    rank_of_word: Integers
    """It is -1 for a word of the table that names no object."""
    statement_of_rank: Integers
    """It is -1 for an object whose declaration is not in the table."""
    clause_starts: Integers
    """Where each statement's clauses start, and the last one's end. The next two are alike."""
    factor_starts: Integers
    subscript_starts: Integers
    factor_ranks: Integers
    """The object that each factor names, or -1."""
    is_linear: Booleans
    """For each factor, whether it is a variable or a group that has one."""
    groups: Groups[Declared]

    def names_of(self, ranks: Integers) -> list[str]:
        return list(map(self.names.__getitem__, ranks.tolist()))

    def ranks_of(self, names: list[str]) -> Integers:
        """For objects of the table."""
        places = np.fromiter(map(self.statement_of_name.__getitem__, names), np.intp)
        return self.rank_of_word.take(self.table.statements.words.take(places))

    def group_of(self, name: str) -> int:
        """The place of the object's group, or -1."""
        statement = self.statement_of_name.get(name)
        if statement is None:
            return -1
        return self.groups.group_of_rank.item(
            self.rank_of_word.item(self.table.statements.words.item(statement))
        )

    @functools.cached_property
    def readers(self) -> dict[str, list[str]]:
        """For each object, the table's sets, parameters and variables whose declarations name it."""
        statements, (grouped, holes, _) = self.table.statements, self.groups.repeats
        counts = np.diff(self.factor_starts.take(self.clause_starts))
        of_factors = (statements.kinds < CONSTRAINT).repeat(counts) & (self.factor_ranks >= 0)
        of_holes = holes.kinds == Hole.NAME
        words = np.append(
            statements.words.repeat(counts)[of_factors], grouped.words.repeat(grouped.hole_counts)[of_holes]
        )
        ranks = np.append(self.factor_ranks[of_factors], holes.values[of_holes].astype(np.int32))
        readers = defaultdict(list)
        for name, reader in zip(
            self.names_of(ranks), self.names_of(self.rank_of_word.take(words)), strict=True
        ):
            readers[name].append(reader)
        return dict(readers)

    @property
    def named(self) -> frozenset[str]:
        """The objects that the table's expressions name."""
        return frozenset(self.names_of(np.flatnonzero(np.bincount(self.factor_ranks + 1)[1:])))

    def sets_and_parameters(self) -> list[str]:
        statements = self.table.statements
        return [
            self.table.words[word]
            for word in statements.words[np.isin(statements.kinds, (SET, PARAMETER))].tolist()
        ]
