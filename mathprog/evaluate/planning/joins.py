"""Offers to find the tuples that a predicate keeps without visiting the rest.

An offer may find too many tuples, since the predicate still runs on them, but never too few.
"""

import operator
from collections.abc import Sequence
from typing import NamedTuple, TypeGuard

from mathprog.analysis.expressions import Call, Chain, Constant, Expression, Reference
from mathprog.analysis.statements import ParameterDeclaration
from mathprog.evaluate.planning.facts import Facts

_FALSE_AT_ZERO = {"<": operator.ge, "<=": operator.gt, "=": operator.ne}
_FALSE_AT_ZERO |= {">": operator.le, ">=": operator.lt, "<>": operator.eq}
_OPPOSITE = {"<": ">=", "<=": ">", "=": "<>", ">=": "<", ">": "<=", "<>": "="}
_LONGEST_LOOK = 12


class Join(NamedTuple):
    """A condition can hold only for tuples whose `components` are a row of a relation.

    The relation is the `source` set, or the members of the `source` parameter that are not zero; with no
    source, it is equality of the two components.
    """

    components: tuple[Expression, ...]
    source: Reference | None


class Term(NamedTuple):
    sign: float
    node: Expression


Inequality = tuple[Term, ...]
"""The terms add up to zero or less."""


class Clause(NamedTuple):
    """What is known of one conjunct."""

    join: Join | None = None
    alternatives: "tuple[tuple[Clause, ...], ...]" = ()
    """For an `or`: the clauses of each operand. It holds only for the union of what they find."""
    operands: tuple[Expression, ...] = ()
    """For a comparison: its sides, taken apart into terms. If they have values, it cannot fail."""
    adds: bool = False
    """The operands must be numbers."""
    inequalities: tuple[Inequality, ...] = ()


class Conjunct(NamedTuple):
    condition: Expression
    wanted: bool = True
    clauses: tuple[Clause, ...] = ()
    """Its own, and those of the next conjuncts for as long as only comparisons lie between."""


def conjuncts_of(facts: Facts, condition: Expression, wanted: bool, with_offers: bool) -> list[Conjunct]:
    """The tests that a tuple must pass, in turn, for the condition to be as `wanted`."""
    plain = _split(condition, wanted)
    if not with_offers or facts.dependence(condition).draws:
        return plain
    return with_clauses(facts, plain)


def with_clauses(facts: Facts, plain: Sequence[Conjunct]) -> list[Conjunct]:
    """Conjuncts that are tested in turn, each with the offers of itself and of the next ones."""
    clauses = [_clause(facts, each.condition, each.wanted) for each in plain]
    return [
        each._replace(clauses=_in_view(clauses[place : place + _LONGEST_LOOK]))
        for place, each in enumerate(plain)
    ]


def is_given(node: Expression, facts: Facts) -> TypeGuard[Reference]:
    """Whether it is a numeric parameter with subscripts that takes its values from data."""
    declaration = facts.model.declarations.get(node.name) if isinstance(node, Reference) else None
    if not isinstance(declaration, ParameterDeclaration) or declaration.kind == "symbolic":
        return False
    return declaration.assigned is None and declaration.domain is not None


def _split(condition: Expression, wanted: bool) -> list[Conjunct]:
    if isinstance(condition, Call) and condition.function == "not":
        return _split(condition.arguments[0], not wanted)
    if isinstance(condition, Chain) and condition.operators[0] == ("and" if wanted else "or"):
        return [part for operand in condition.operands for part in _split(operand, wanted)]
    return [Conjunct(condition, wanted)]


def _in_view(clauses: Sequence[Clause]) -> tuple[Clause, ...]:
    end = next((place + 1 for place, clause in enumerate(clauses) if not clause.operands), len(clauses))
    offers = any(clause.join or clause.alternatives or clause.inequalities for clause in clauses[:end])
    return tuple(clauses[:end]) if offers else ()


def _clause(facts: Facts, condition: Expression, wanted: bool) -> Clause:
    if isinstance(condition, Chain) and condition.operators[0] in ("and", "or"):
        alternatives = [
            conjuncts_of(facts, operand, wanted, True)[0].clauses for operand in condition.operands
        ]
        return Clause(alternatives=tuple(alternatives) if all(alternatives) else ())
    if not isinstance(condition, Call) or condition.function not in _OPPOSITE:
        return Clause(_membership(facts, condition) if wanted else None)
    relation = condition.function if wanted else _OPPOSITE[condition.function]
    left, right = condition.arguments
    terms = (*_terms(left, 1.0), *_terms(right, -1.0))
    negated = tuple(Term(-sign, node) for sign, node in terms)
    sides = {"<": [terms], "<=": [terms], "=": [terms, negated], ">=": [negated], ">": [negated], "<>": []}
    operands = tuple(inner.node for term in terms for inner in _inside_abs(term.node) or [term])
    return Clause(
        _comparison(facts, relation, left, right),
        operands=operands,
        adds=operands != (left, right),
        inequalities=tuple(each for side in sides[relation] for each in _without_abs(side)),
    )


def _membership(facts: Facts, condition: Expression) -> Join | None:
    if is_given(condition, facts):
        return Join(condition.subscripts, condition)
    if isinstance(condition, Call) and condition.function == "in":
        left, right = condition.arguments
        if isinstance(left, Call) and isinstance(right, Reference):
            return Join(left.arguments, right)
    return None


def _comparison(facts: Facts, relation: str, left: Expression, right: Expression) -> Join | None:
    for parameter, bound in ((left, right), (right, left)):
        if isinstance(bound, Constant) and not isinstance(bound.value, str) and is_given(parameter, facts):
            at_zero = (0.0, bound.value) if parameter is left else (bound.value, 0.0)
            if _FALSE_AT_ZERO[relation](*at_zero):
                return Join(parameter.subscripts, parameter)
    return Join((left, right), None) if relation == "=" else None


def _terms(node: Expression, sign: float) -> list[Term]:
    if isinstance(node, Chain) and set(node.operators) <= {"+", "-"}:
        signs = [sign if operator == "+" else -sign for operator in ("+", *node.operators)]
        return [
            term for own, operand in zip(signs, node.operands, strict=True) for term in _terms(operand, own)
        ]
    if isinstance(node, Call) and node.function == "negate":
        return _terms(node.arguments[0], -sign)
    return [Term(sign, node)]


def _inside_abs(node: Expression) -> list[Term]:
    return _terms(node.arguments[0], 1.0) if isinstance(node, Call) and node.function == "abs" else []


def _without_abs(terms: Inequality) -> list[Inequality]:
    """`abs(a) + b <= 0` gives `a + b <= 0` and `-a + b <= 0`. Other added absolute values are left out."""
    absolute = [term for term in terms if _inside_abs(term.node)]
    if any(term.sign < 0 for term in absolute):
        return []
    rest = tuple(term for term in terms if term not in absolute)
    if not absolute:
        return [rest]
    inside = _inside_abs(absolute[0].node)
    return [(*rest, *(Term(side * sign, node) for sign, node in inside)) for side in (1.0, -1.0)]
