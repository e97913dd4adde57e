"""The names in a data section whose blocks may go into bundles."""

import functools
from collections.abc import Sequence

import numpy as np

from mathprog.analysis.statements import CheckedModel, Declaration
from mathprog.data.columns.symbol_keys import FIRST_STRING
from mathprog.data.receivers import takes_data
from mathprog.data.syntax.section import ParsedData
from mathprog.symbols import Booleans, Integers
from mathprog.syntax.literal.table import PARAMETER
from mathprog.syntax.literal.tokens import ASSIGN

NO_GROUP = -2


class Receivers:
    """Its methods take tokens of the section. The table's literal parameters count as the group -1."""

    def __init__(self, model: CheckedModel, section: ParsedData, others: Sequence[ParsedData]) -> None:
        assert model.literals is not None
        self._declarations = model.declarations
        self._literals = model.literals
        self._tokens = section.tokens
        self._others = others

    def groups(self, names: Integers) -> Integers:
        """For each, the place of the object's group if it takes data and no other section has its name."""
        groups = np.full(len(names), NO_GROUP)
        is_word = self._tokens.keys[names] >= FIRST_STRING
        words = self.names(names[is_word])
        found = self._group_of_statement.take(self._literals.statement_of_name.of_many(words))
        if (found != NO_GROUP).any():
            found[list(map(self._elsewhere.__contains__, words))] = NO_GROUP
        groups[is_word] = found
        return groups

    def are_all(self, names: Integers) -> Booleans:
        """For each, whether its word is nowhere else in the section than among these."""
        strings = self._strings(names)
        found: Booleans = np.bincount(strings).take(strings) == self._counts.take(strings)
        return found

    def are_single(self, names: Integers) -> Booleans:
        single: Booleans = self._counts.take(self._strings(names)) == 1
        return single

    def names(self, names: Integers) -> list[str]:
        found: list[str] = self._tokens.strings.take(self._strings(names)).tolist()
        return found

    def example(self, name: int) -> Declaration:
        """A declaration that is like that of all the objects in this one's group."""
        word = self.names(np.array([name]))[0]
        place = self._literals.group_of(word)
        return self._declarations[word] if place < 0 else self._literals.groups.groups[place].example

    def _strings(self, names: Integers | Booleans) -> Integers:
        return (self._tokens.keys[names] - FIRST_STRING).astype(np.intp)

    @functools.cached_property
    def _counts(self) -> Integers:
        return np.bincount(self._strings(self._tokens.keys >= FIRST_STRING))

    @functools.cached_property
    def _elsewhere(self) -> set[str]:
        return set().union(*(other.tokens.strings.tolist() for other in self._others))

    @functools.cached_property
    def _group_of_statement(self) -> Integers:
        """With a last entry for the statement -1."""
        literals, statements = self._literals, self._literals.table.statements
        groups = literals.groups.group_of_rank.take(literals.rank_of_word.take(statements.words))
        assignments = np.flatnonzero(literals.table.clauses.relations == ASSIGN)
        is_receiver = statements.kinds == PARAMETER
        is_receiver[literals.clause_starts.searchsorted(assignments, "right") - 1] = False
        of_groups = np.array([*(takes_data(each.example) for each in literals.groups.groups), False])
        groups[np.where(groups < 0, ~is_receiver, ~of_groups.take(groups))] = NO_GROUP
        return np.append(groups, NO_GROUP)
