"""What reads what, among the statements before `solve`. An update follows this graph."""

import enum
import functools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mathprog.analysis.expressions import (
    Call,
    Chain,
    Conditional,
    Constant,
    Expression,
    Iterated,
    Reference,
    Type,
)
from mathprog.analysis.series import Series
from mathprog.analysis.statements import (
    ConstraintDeclaration,
    Declaration,
    InputTable,
    ParameterDeclaration,
    SetDeclaration,
    Statement,
    VariableDeclaration,
)
from mathprog.analysis.walk import body_of, checks_in, children, descendants
from mathprog.evaluate.planning.constant_terms import constant_term, without_variables
from mathprog.evaluate.planning.facts import Facts
from mathprog.operators.strings import RELATIONS


class Role(enum.Enum):
    """What a new value of a parameter can change, at one place where it is read."""

    VALUE = "a value, a bound or the constant term of a row"
    COEFFICIENT = "coefficients of a row"
    STRUCTURE = "which members, rows or mentions there are"


class Use(NamedTuple):
    reference: Reference
    role: Role
    test: tuple[str, float] | None = None
    """The value is only compared with a number, as in `p[i] <> 0`: the relation, and the number."""
    scaled: Expression | None = None
    """The linear form whose coefficients it multiplies."""


class Dependencies:
    """The graph is found on demand, once for a model."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._uses: dict[Statement, dict[str, list[Use]]] = {}
        self._has_constant: dict[Expression, bool] = {}
        self._variables: dict[Expression, list[Reference]] = {}
        self._bare: dict[ConstraintDeclaration, ConstraintDeclaration] = {}

    @functools.cached_property
    def statements(self) -> list[Statement]:
        """The declarations, and each check by itself, in order. They are all that bears on the problem."""
        return [
            each
            for statement in self._facts.model.before_solve
            for each in (
                [statement] if isinstance(statement, Declaration) else dict(checks_in(statement)).values()
            )
        ]

    @functools.cached_property
    def readers(self) -> dict[str, list[int]]:
        """For each object, the positions in `statements` of those that read it."""
        readers: dict[str, list[int]] = {}
        for position, statement in enumerate(self.statements):
            for name in self.reads(statement):
                readers.setdefault(name, []).append(position)
        return readers

    @functools.cached_property
    def has_suffixes(self) -> bool:
        """Whether anything reads a bound, or mentions a variable outside a row."""
        return any(
            usage.has_suffix or (usage.mentions and not isinstance(statement, ConstraintDeclaration))
            for statement in self._facts.model.before_solve
            for usage in [self._facts.usage(statement)]
        )

    @functools.cached_property
    def tables(self) -> list[InputTable]:
        model = self._facts.model
        return [each for each in (*model.before_solve, *model.after_solve) if isinstance(each, InputTable)]

    def reaches_table(self, names: Iterable[str]) -> bool:
        """Whether these objects bear on the statements of a machine-written model that the graph lacks."""
        literals = self._facts.model.literals
        return literals is not None and any(
            name in literals.statement_of_name or name in self._read_outside_graph
            for name in self.downstream(names)
        )

    @functools.cached_property
    def _read_outside_graph(self) -> frozenset[str]:
        model = self._facts.model
        assert model.literals is not None
        series = (self.reads(each) for each in model.before_solve if isinstance(each, Series))
        return model.literals.named.union(*series)

    def reads(self, statement: Statement) -> frozenset[str]:
        names = self._facts.usage(statement).names
        if isinstance(statement, SetDeclaration) and statement.gadget:
            return names | {statement.gadget.source}
        return names

    def downstream(self, names: Iterable[str]) -> set[str]:
        """These objects, and the sets, the parameters and the objects of a table that depend on them."""
        found = set(names)
        pending, literals = list(found), self._facts.model.literals
        while pending:
            name = pending.pop()
            trees = map(self.statements.__getitem__, self.readers.get(name, ()))
            new = {each.name for each in trees if isinstance(each, SetDeclaration | ParameterDeclaration)}
            new.update(literals.readers.get(name, ()) if literals else ())
            pending += new - found
            found |= new
        return found

    def uses(self, declaration: Declaration) -> dict[str, list[Use]]:
        """By the name of the object that is read."""
        if declaration not in self._uses:
            found = list(_uses(declaration.domain, Role.STRUCTURE)) if declaration.domain else []
            for node in body_of(declaration):
                if isinstance(declaration, ConstraintDeclaration):
                    found += self._in_form(node)
                else:
                    has_values = isinstance(declaration, ParameterDeclaration | VariableDeclaration)
                    found += _uses(node, Role.VALUE if has_values else Role.STRUCTURE)
            by_name: dict[str, list[Use]] = {}
            for use in found:
                by_name.setdefault(use.reference.name, []).append(use)
            self._uses[declaration] = by_name
        return self._uses[declaration]

    def variables_in(self, node: Expression) -> list[Reference]:
        if node not in self._variables:
            found = (each for each in descendants([node]) if isinstance(each, Reference))
            self._variables[node] = [each for each in found if each.type is Type.LINEAR]
        return self._variables[node]

    def reaches_constant(self, use: Use) -> bool:
        """Whether a value that is read in a row bears on its constant term or its bounds."""
        if use.scaled is not None and use.scaled not in self._has_constant:
            self._has_constant[use.scaled] = constant_term(use.scaled) is not None
        return use.scaled is None or self._has_constant[use.scaled]

    def without_variables(self, declaration: ConstraintDeclaration) -> ConstraintDeclaration:
        """It is made once, since the plan keeps notes on every node that it meets."""
        if declaration not in self._bare:
            self._bare[declaration] = without_variables(declaration)
        return self._bare[declaration]

    def _in_form(self, node: Expression) -> Iterator[Use]:
        if node.type is not Type.LINEAR:
            yield from _uses(node, Role.VALUE)
            return
        forms = _forms_in(node)
        for form in forms:
            yield from self._in_form(form)
        for child in children(node)[1:] if _is_product(node) else ():
            yield from (use._replace(scaled=forms[0]) for use in _uses(child, Role.COEFFICIENT))
        if isinstance(node, Conditional):
            for condition in node.conditions:
                yield from _uses(condition, Role.STRUCTURE, is_condition=True)
        elif isinstance(node, Iterated):
            yield from _uses(node.indexing, Role.STRUCTURE)
        elif isinstance(node, Reference):
            for subscript in node.subscripts:
                yield from _uses(subscript, Role.STRUCTURE)


def _forms_in(node: Expression) -> tuple[Expression, ...]:
    """The operands of a linear expression that go into it as forms. Some of them may be plain numbers."""
    if isinstance(node, Chain):
        return node.operands[:1] if _is_product(node) else node.operands
    if isinstance(node, Conditional):
        return (*node.branches, *filter(None, [node.otherwise]))
    if isinstance(node, Iterated):
        return (node.integrand,)
    return node.arguments if isinstance(node, Call) else ()


def _is_product(node: Expression) -> bool:
    return isinstance(node, Chain) and node.operators[0] in "*/"


def _uses(node: Expression, role: Role, is_condition: bool = False) -> Iterator[Use]:
    if isinstance(node, Reference):
        yield Use(node, role, ("<>", 0.0) if is_condition else None)
    elif isinstance(node, Call) and node.function in RELATIONS:
        left, right = node.arguments
        if isinstance(left, Reference) and isinstance(right, Constant) and isinstance(right.value, float):
            yield Use(left, role, (node.function, right.value))
            node = left
    conditions = _conditions_of(node)
    for child in children(node):
        yield from _uses(child, role, child in conditions)


def _conditions_of(node: Expression) -> tuple[Expression | None, ...]:
    if isinstance(node, Chain) and node.type is Type.LOGICAL:
        return node.operands
    return node.conditions if isinstance(node, Conditional) else (getattr(node, "predicate", None),)
