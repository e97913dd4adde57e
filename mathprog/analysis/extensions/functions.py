"""AMPL's further functions and iterated operators, given their checked operands."""

from collections.abc import Sequence

from mathprog.analysis.expectations import expect
from mathprog.analysis.expressions import Dummy, Expression, Indexing, Iterated, Reference
from mathprog.analysis.extensions.building import Builder
from mathprog.analysis.operators import function_call
from mathprog.analysis.scope import (
    A_NUMBER,
    A_SET,
    A_SYMBOL,
    INVALID,
    LOGICAL,
    NUMERIC,
    SET,
    Scope,
    quoted,
)
from mathprog.diagnostics import Span
from mathprog.operators.functions import FURTHER
from mathprog.operators.further_functions import FURTHER_FUNCTIONS

_NEIGHBOURS = ("next", "prev", "nextw", "prevw")
NAMES = frozenset([*FURTHER_FUNCTIONS, *_NEIGHBOURS, "first", "last", "arity", "Exponential"])


def further_call(scope: Scope, span: Span, name: Span, arguments: Sequence[Expression]) -> Expression:
    if INVALID in arguments:
        return INVALID
    function, build = name.text, Builder(span)
    if function in (*_NEIGHBOURS, "ord", "ord0") and len(arguments) == 1:
        members = scope.dummy_sets.get(arguments[0].slot) if isinstance(arguments[0], Dummy) else None
        if members is None:
            message = f"`{function}` needs the set too, as {quoted(arguments[0].span)} does not run over one"
            return scope.fail(message, span, f"write `{function}(..., S)`")
        arguments = [arguments[0], members]
    for argument in arguments:
        if argument.type is SET and argument.dimension > 1 and function != "arity":
            return scope.fail(f"`{function}` needs a set whose members are not tuples", argument.span)
    if function in FURTHER_FUNCTIONS:
        return function_call(scope, span, name, arguments, FURTHER + function)
    wanted = [A_SYMBOL, A_SET, A_NUMBER] if function in _NEIGHBOURS else [A_SET] * (function != "Exponential")
    if not min(len(wanted), 2) <= len(arguments) <= len(wanted):
        takes = {0: "no arguments", 1: "one set", 3: "a member, its set and perhaps a number of steps"}
        return scope.fail(f"`{function}` takes {takes[len(wanted)]}", span)
    for argument, kind in zip(arguments, wanted, strict=False):
        expect(scope, argument, kind, f"an argument of `{function}`")
    if function == "Exponential":
        return build.negated(build.call("log", build.operated(build.number(1), "-", build.call("Uniform01"))))
    if function == "arity":
        return build.number(arguments[0].dimension)
    if function in ("first", "last"):
        return build.call(
            "member", build.number(1) if function == "first" else build.call("card", *arguments), *arguments
        )
    symbol, members, steps = [*arguments, build.number(1)][:3]
    wraps = function.endswith("w") or _is_circular(scope, members)
    steps = steps if function.startswith("next") else build.negated(steps)
    return build.call("a neighbour", symbol, members, steps, build.number(wraps))


def _is_circular(scope: Scope, members: Expression) -> bool:
    if isinstance(members, Indexing) and len(members.entries) == 1:
        return _is_circular(scope, members.entries[0].set)
    if isinstance(members, Reference):
        return scope.objects[members.name].is_circular
    return members in scope.circular_orders


def further_iterated(
    scope: Scope, span: Span, operator: str, domain: Indexing, operand: Expression
) -> Expression:
    build = Builder(span)
    if operand is INVALID:
        return INVALID
    if operator == "count":
        return build.sum(domain, build.choice(operand, build.number(1), None))

    def new_dummies() -> list[Dummy]:
        return [scope.new_dummy(span, "") for _ in range(operand.dimension)]

    inner = new_dummies()
    union = build.setof(build.inside(domain, build.entry(inner, operand)), inner)
    if operator == "union":
        return union
    outer = new_dummies()
    in_all = Iterated(span, LOGICAL, 0, "forall", domain, build.test(build.tuple(outer), "in", operand))
    return build.indexing([build.entry(outer, union)], in_all)


def extreme(span: Span, operator: str, domain: Indexing, operand: Expression) -> Expression:
    """`min` or `max` in a script. As in AMPL, it is infinite over an empty set, which MathProg refuses."""
    return Iterated(span, NUMERIC, 0, FURTHER + operator, domain, operand)


def in_order(scope: Scope, members: Expression, order: Expression | None, is_reversed: bool) -> Expression:
    """The members of a set that is `ordered by` another, or without one by their own values."""
    build = Builder(members.span)

    def by_position(function: str, of: Expression, backwards: bool) -> Expression:
        place, count = scope.new_dummy(members.span, ""), build.call("card", of)
        wanted = (
            build.operated(build.operated(count, "+", build.number(1)), "-", place) if backwards else place
        )
        return build.setof(
            build.indexing([build.entry([place], build.up_to(count))]), [build.call(function, wanted, of)]
        )

    if order is None:
        return by_position("sorted member", members, is_reversed)
    dummy = scope.new_dummy(members.span, "")
    order = by_position("member", order, True) if is_reversed else order
    return build.indexing([build.entry([dummy], order)], build.test(dummy, "in", members))
