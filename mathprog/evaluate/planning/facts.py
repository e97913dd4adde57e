"""What each expression and statement depends on. Facts are found on demand, once for a model."""

import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple

from mathprog.analysis.expressions import Call, Constant, Dummy, Expression, Indexing, Reference
from mathprog.analysis.scope import LINEAR, SET
from mathprog.analysis.series import Series
from mathprog.analysis.statements import CheckedModel, ConstraintDeclaration, Declaration, Statement
from mathprog.analysis.walk import children, descendants, displayed_in, expressions_of, introduced
from mathprog.operators.functions import RANDOM_FUNCTIONS


class Dependence(NamedTuple):
    slots: frozenset[int]
    """Of the dummies that the expression uses and does not itself introduce."""
    draws: bool
    """It calls a random function itself, so no two evaluations may be taken for one."""
    has_suffix: bool
    height: int

    @property
    def is_constant(self) -> bool:
        return not (self.slots or self.draws or self.has_suffix)


class Usage(NamedTuple):
    names: frozenset[str]
    """The model objects that the statement refers to."""
    mentions: dict[str, int]
    """For each variable, at how many places it is written."""
    draws: bool
    has_suffix: bool
    is_bulky: bool
    """It loops or builds a set, so that arrays can pay even for a single tuple."""


_INDEPENDENT = Dependence(frozenset(), False, False, 1)


class Facts:
    def __init__(self, model: CheckedModel) -> None:
        self.model = model
        self._dependences: dict[Expression, Dependence] = {}
        self._usages: dict[Statement, Usage] = {}

    def forget(self) -> None:
        self._dependences.clear()
        self._usages.clear()

    def dependence(self, node: Expression) -> Dependence:
        known = self._dependences.get(node)
        if known is None:
            if isinstance(node, Constant) or (
                isinstance(node, Reference) and not (node.subscripts or node.suffix)
            ):
                return _INDEPENDENT
            known = self._dependences[node] = self._find_dependence(node)
        return known

    def _find_dependence(self, node: Expression) -> Dependence:
        slots: set[int] = {node.slot} if type(node) is Dummy else set()
        draws = type(node) is Call and node.function in RANDOM_FUNCTIONS
        has_suffix = type(node) is Reference and node.suffix is not None
        height = 0
        for child in children(node):
            if type(child) is Dummy:
                slots.add(child.slot)
                continue
            inner = self.dependence(child)
            slots |= inner.slots
            draws |= inner.draws
            has_suffix |= inner.has_suffix
            if inner.height > height:
                height = inner.height
        if type(node) is Indexing:
            height += len(node.entries)
        if slots and (dummies := introduced(node)):
            slots.difference_update([dummy.slot for dummy in dummies])
        return Dependence(frozenset(slots), draws, has_suffix, height + 1)

    def usage(self, statement: Statement) -> Usage:
        known = self._usages.get(statement)
        if known is None:
            known = self._usages[statement] = self._find_usage(statement)
        return known

    def _find_usage(self, statement: Statement) -> Usage:
        names = set(statement.named) if isinstance(statement, Series) else set()
        mentions: dict[str, int] = {}
        draws = has_suffix = is_bulky = False
        for node in descendants(expressions_of(statement)):
            if type(node) is Reference:
                names.add(node.name)
                has_suffix |= node.suffix is not None
                if node.suffix or node.type is LINEAR:
                    mentions[node.name] = mentions.get(node.name, 0) + 1
            elif node.type is SET:
                is_bulky = True
            elif type(node) is Call and node.function in RANDOM_FUNCTIONS:
                draws = True
        return Usage(frozenset(names), mentions, draws, has_suffix, is_bulky)

    def is_recursive(self, declaration: Declaration) -> bool:
        return declaration.name in self.usage(declaration).names

    def rank_of(self, name: str) -> int:
        """The object's place among the declarations."""
        return self.model.literals.rank_of(name) if self.model.literals else self._ranks[name]

    @functools.cached_property
    def _ranks(self) -> dict[str, int]:
        return {name: rank for rank, name in enumerate(self.model.declarations)}

    @functools.cached_property
    def random_objects(self) -> dict[str, Declaration]:
        """The objects whose use may lead to a draw, in the order declared."""
        return self._leading_to(lambda usage: usage.draws)

    @functools.cached_property
    def mentioning_objects(self) -> dict[str, Declaration]:
        """The objects whose use may lead to a suffix, which mentions a member of a variable."""
        return self._leading_to(lambda usage: usage.has_suffix)

    def _leading_to(self, does: Callable[[Usage], bool]) -> dict[str, Declaration]:
        """A declaration that only a table needs is left out: it is always evaluated by itself, in order."""
        found: dict[str, Declaration] = {}
        for declaration in self.model.declared_in_trees():
            if not isinstance(declaration, ConstraintDeclaration):
                usage = self.usage(declaration)
                if does(usage) or not found.keys().isdisjoint(usage.names):
                    found[declaration.name] = declaration
        return found

    def suffixed_in(self, roots: Iterable[Expression]) -> set[str]:
        """The variables of which these expressions take a suffix themselves."""
        nodes = descendants(root for root in roots if self.dependence(root).has_suffix)
        names = {node.name for node in nodes if isinstance(node, Reference) and node.suffix}
        return {
            name for name in names if not isinstance(self.model.declarations[name], ConstraintDeclaration)
        }

    @functools.cached_property
    def displayed_whole(self) -> set[str]:
        """The objects of which a display statement after `solve` lists all the members so far."""
        return displayed_in(self.model.after_solve)
