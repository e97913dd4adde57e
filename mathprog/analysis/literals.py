"""The table of literal statements, with its names resolved."""

import functools
from collections import defaultdict
from collections.abc import Iterable
from typing import Generic

import attrs
import numpy as np

from mathprog.analysis.groups import Declared, Groups
from mathprog.symbols import Booleans, Integers
from mathprog.syntax.literal.repeats import Hole
from mathprog.syntax.literal.table import CONSTRAINT, PARAMETER, SET, Table
from mathprog.text.name_lists import ByName, NameList


@attrs.frozen(eq=False, repr=False)
class Literals(Generic[Declared]):
    """All literal statements of a model. An object's rank is its place among all the declarations."""

    table: Table
    names: NameList
    """Of all the model's objects, by rank."""
    rank_of_tree: dict[str, int]
    """For the objects outside the table."""
    statement_of_name: ByName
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

    def names_of(self, ranks: Integers) -> NameList:
        return self.names.take(ranks)

    def rank_of(self, name: str) -> int:
        rank = self.rank_of_tree.get(name)
        return self.rank_of_word.item(self.table.words.find_one(name)) if rank is None else rank

    def ranks_of(self, names: Iterable[str]) -> Integers:
        """It is -1 for a name that the table does not declare."""
        ranks = self.rank_of_word.take(self.table.statements.words)
        return np.append(ranks, -1).take(self.statement_of_name.of_many(names))

    def group_of(self, name: str) -> int:
        """The place of the object's group, or -1."""
        return self.groups.group_of_rank.item(self.rank_of(name))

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

    def sets_and_parameters(self) -> NameList:
        statements = self.table.statements
        return self.table.words.names.take(
            statements.words[(statements.kinds == SET) | (statements.kinds == PARAMETER)]
        )
