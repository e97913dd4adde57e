"""The values of the parameters that a table's statements name."""

import contextlib
import math

import numpy as np

from mathprog.analysis.groups import PARAMETERS
from mathprog.data.records import ParameterData, unbundled
from mathprog.evaluate.literal.lookups import Lookups, distinct
from mathprog.evaluate.literal.sums import Operands, SumsInTurn, constants_of, sums_of
from mathprog.failures import Replay
from mathprog.symbols import Floats, Integers
from mathprog.syntax.literal import tokens
from mathprog.syntax.literal.table import PARAMETER


class Parameters:
    """Computes the table's own parameters when they are first needed, and asks their stand-in for the others.

    The table's own never reach the store. They draw nothing, so a tree that needs one computes it again.
    """

    def __init__(self, lookups: Lookups) -> None:
        self._lookups = lookups
        self._table = lookups.table
        count = len(self._table.statements.kinds)
        # These have one more entry at the end, for the statement -1.
        self._values = np.full(count + 1, np.nan)
        literals, statements = lookups.literals, self._table.statements
        is_grouped = literals.groups.group_of_rank.take(literals.rank_of_word.take(statements.words)) >= 0
        self.is_own = np.append((statements.kinds == PARAMETER) & ~is_grouped, False)
        self._requests = 0
        self._has_tried_all = False
        self._given = np.full(count, np.nan)
        objects, bundles = unbundled(lookups.scheduler.run.data)
        for bundle in bundles:
            if isinstance(bundle.whole, ParameterData) and literals.group_of(bundle.names[0]) < 0:
                self._given[literals.statement_of_name.of_many(bundle.names)] = bundle.whole.values.symbols
        for data, statement in zip(
            objects.values(), literals.statement_of_name.of_many(objects).tolist(), strict=True
        ):
            if self.is_own[statement]:
                is_plain = type(data) is ParameterData and data.default is None and data.values.size == 1
                if is_plain and isinstance(value := data.values.at(0), float):  # type: ignore[union-attr]
                    self._given[statement] = value
                else:
                    self.is_own[statement] = False

    def numbers(self, clauses: Integers) -> Floats:
        """The values of clauses that have no variables."""
        if not len(clauses):
            return np.empty(0)
        return constants_of(sums_of(self.operands(self._lookups.factors(clauses).places)), len(clauses))

    def operands(self, factors: Integers) -> Operands:
        """With the value of each parameter."""
        self._compute(self._missing(self._awaited(factors)))
        return self._known_operands(factors)

    def values(self, statements: Integers) -> Floats:
        """Of the parameters that these statements declare."""
        self._requests += 1
        self._compute(self._missing(statements[np.isnan(self._values.take(statements))]))
        return self._values.take(statements)

    def known_number(self, statement: int) -> float | None:
        """For compiled code, which asks for one at a time. Those that name no others are computed at once."""
        self._requests += 1
        if self.is_own[statement] and not self._has_tried_all:
            self._has_tried_all = True
            with contextlib.suppress(Replay), self._lookups.scheduler.evaluators.speculating():
                literals = self._lookups.literals
                edges = literals.factor_starts.take(literals.clause_starts)
                name_counts = np.diff(np.flatnonzero(literals.factor_ranks >= 0).searchsorted(edges))
                self.values(np.flatnonzero(self.is_own[:-1] & (name_counts == 0)))
        value: float = self._values.item(statement)
        return None if math.isnan(value) else value

    def _known_operands(self, factors: Integers) -> Operands:
        lookups = self._lookups
        operands = lookups.operands(factors)
        named = np.flatnonzero((self._table.factors.kinds.take(factors) == tokens.NAME) & ~operands.is_linear)
        statements = lookups.statements_named(factors.take(named))
        operands.values[named] = self._values.take(statements)
        others = named[~self.is_own.take(statements)]
        for positions, subscripts in lookups.by_arity(factors.take(others)):
            values = lookups.scheduler.parameter(PARAMETERS).values(subscripts)
            if np.isnan(values).any():
                raise Replay("a symbol stands for a number")
            operands.values[others.take(positions)] = values
        return operands

    def _awaited(self, factors: Integers) -> Integers:
        """For each factor the table's parameter that it names, if that has no value yet, or else -1."""
        statements = self._lookups.statements_named(factors)
        is_missing = self.is_own.take(statements) & np.isnan(self._values.take(statements))
        return np.where(is_missing & ~self._lookups.literals.is_linear.take(factors), statements, -1)

    def _missing(self, awaited: Integers) -> Integers:
        """These parameters and all without a value that they need, in the order declared."""
        lookups, literals = self._lookups, self._lookups.literals
        direct = distinct(awaited[awaited >= 0])
        if not len(direct):
            return direct
        further = self._awaited(lookups.factors(lookups.clauses(direct).places).places)
        pending = list(set(further[further >= 0].tolist()).difference(direct.tolist()))
        found = {*direct.tolist(), *pending, -1}
        while pending:
            statement = pending.pop()
            start = literals.factor_starts.item(literals.clause_starts.item(statement))
            end = literals.factor_starts.item(literals.clause_starts.item(statement + 1))
            for rank in literals.factor_ranks[start:end].tolist():
                needed = literals.statement_of_rank.item(rank) if rank >= 0 else -1
                if needed not in found and self.is_own[needed] and np.isnan(self._values[needed]):
                    found.add(needed)
                    pending.append(needed)
        return np.array(sorted(found)[1:], np.intp)

    def _compute(self, statements: Integers) -> None:
        """It may be entered again, since a group's definition may need more of these parameters."""
        if not len(statements):
            return
        requests = self._requests
        owners, clauses = self._lookups.clauses(statements)
        owners = statements.take(owners)
        relations = self._table.clauses.relations.take(clauses)
        is_condition = relations < tokens.ASSIGN
        defines = ~is_condition & np.isnan(self._given.take(owners))
        self._values[statements] = self._given.take(statements)
        try:
            if np.count_nonzero(np.isnan(self._values.take(statements))) > np.count_nonzero(defines):
                raise Replay
            self._define(owners[defines], clauses[defines])
            self._verify(statements, owners[is_condition], clauses[is_condition])
        except BaseException:
            self._values[statements] = np.nan
            self._lookups.has_given_up |= self._requests > requests
            raise

    def _define(self, statements: Integers, clauses: Integers) -> None:
        """Those that need none of the others go first, together."""
        owners, factors = self._lookups.factors(clauses)
        waits = np.zeros(len(clauses), np.bool_)
        waits[owners[self._awaited(factors) >= 0]] = True
        self._values[statements[~waits]] = self.numbers(clauses[~waits])

        owners, factors = self._lookups.factors(clauses[waits])
        awaited = self._awaited(factors)
        sums = SumsInTurn(self._known_operands(factors))
        uses: dict[int, list[int]] = {}
        for position in np.flatnonzero(awaited >= 0).tolist():
            uses.setdefault(awaited.item(position), []).append(position)
        for statement in statements[waits].tolist():
            value = self._values[statement] = sums.next_sum()
            for position in uses.get(statement, ()):
                sums.values[position] = value

    def _verify(self, statements: Integers, owners: Integers, conditions: Integers) -> None:
        declared, values = self._table.statements, self._values.take(statements)
        wholes = values[declared.is_integer.take(statements)]
        binaries = values[declared.is_binary.take(statements)]
        limited, limits = self._values.take(owners), self.numbers(conditions)
        is_upper = self._table.clauses.relations.take(conditions) == tokens.AT_MOST
        if (
            (wholes != np.floor(wholes)).any()
            or ((binaries != 0) & (binaries != 1)).any()
            or np.where(is_upper, limited > limits, limited < limits).any()
        ):
            raise Replay
