"""Numeric, symbolic and logical expressions for one tuple, in glpsol's order of evaluation."""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from mathprog.analysis.expressions import (
    Call,
    Chain,
    Conditional,
    Constant,
    Dummy,
    Expression,
    Iterated,
    Reference,
    Type,
)
from mathprog.evaluate.failures import Failure
from mathprog.evaluate.operators.arithmetic import LEFT_TO_RIGHT, OPERATORS, REDUCTIONS
from mathprog.evaluate.operators.strings import FUNCTIONS, RELATIONS, compare, to_number
from mathprog.evaluate.planning.facts import RANDOM_FUNCTIONS
from mathprog.evaluate.scalar.loops import Bindings, Loop
from mathprog.evaluate.storage.tuples import Member
from mathprog.symbols import Symbol

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

Result = TypeVar("Result")
Compiled = Callable[[Bindings], Result]


def applied(
    node: Expression,
    function: Callable[..., Result],
    operands: Sequence[Compiled[Any]],
    backwards: bool = False,
) -> Compiled[Result]:
    """A function of the operands' values, whose failure is blamed on the node."""

    def unary(bindings: Bindings) -> Result:
        try:
            return function(first(bindings))
        except Failure as failure:
            raise failure.place(node, bindings) from None

    def binary(bindings: Bindings) -> Result:
        try:
            return function(first(bindings), last(bindings))
        except Failure as failure:
            raise failure.place(node, bindings) from None

    def binary_backwards(bindings: Bindings) -> Result:
        right = last(bindings)
        try:
            return function(first(bindings), right)
        except Failure as failure:
            raise failure.place(node, bindings) from None

    def general(bindings: Bindings) -> Result:
        values = [operand(bindings) for operand in operands[::direction]]
        try:
            return function(*values[::direction])
        except Failure as failure:
            raise failure.place(node, bindings) from None

    direction = -1 if backwards else 1
    if len(operands) in (1, 2):
        first, last = operands[0], operands[-1]
        return unary if len(operands) == 1 else binary_backwards if backwards else binary
    return general


def folded(signs: Sequence[Callable[[Result, Result], Result]]) -> Callable[..., Result]:
    """The operators of a chain as one function of all its operands."""

    def fold(value: Result, *others: Result) -> Result:
        for sign, other in zip(signs, others, strict=True):
            value = sign(value, other)
        return value

    return signs[0] if len(signs) == 1 else fold


class ScalarValues:
    def __init__(self, run: "Run") -> None:
        self._run = run

    def member(self, nodes: Sequence[Expression]) -> Compiled[Member]:
        slots = [node.slot for node in nodes if isinstance(node, Dummy)]
        if len(slots) == len(nodes) > 1:
            return operator.itemgetter(*slots)
        components = list(map(self.symbol, nodes))
        if len(components) == 1:
            only = components[0]
            return lambda bindings: (only(bindings),)
        return lambda bindings: tuple([component(bindings) for component in components])

    def number(self, node: Expression) -> Compiled[float]:
        symbol: Compiled[Any] = self.symbol(node)
        if node.type is Type.NUMERIC:
            return symbol

        def converted(bindings: Bindings) -> float:
            value = symbol(bindings)
            try:
                return to_number(value) if isinstance(value, str) else value
            except Failure as failure:
                raise failure.place(node, bindings) from None

        return converted

    def symbol(self, node: Expression) -> Compiled[Symbol]:
        run = self._run
        if isinstance(node, Dummy):
            return operator.itemgetter(node.slot)
        if isinstance(node, Constant):
            value = node.value
            return lambda _: value
        if isinstance(node, Reference):
            if node.suffix:
                suffix = functools.partial(run.suffixed(node.name).suffix, node.suffix)
                return applied(node, suffix, [self.member(node.subscripts)])
            return applied(node, run.parameter(node.name).value, [self.member(node.subscripts)])
        if isinstance(node, Chain):
            if node.operators[0] == "&":
                join = functools.partial(FUNCTIONS["&"], run.table)
                return applied(node, join, list(map(self.symbol, node.operands)), backwards=True)
            return self._arithmetic(node)
        if isinstance(node, Call):
            return self._call(node)
        if isinstance(node, Conditional):
            return self.conditional(
                node, self.number if node.type is Type.NUMERIC else self.symbol, lambda _: 0.0
            )
        assert isinstance(node, Iterated)
        reduced = run.scalar_loops.handing_over(
            node, self._reduction, lambda frame: float(run.arrays.numbers(node, frame).item())
        )
        return self.remembered(node, reduced)

    def of_member(self, node: Reference) -> Callable[[Bindings, Member], Any]:
        """What a reference stands for, given subscripts that are evaluated already."""
        run = self._run

        def look_up(bindings: Bindings, member: Member) -> Any:
            try:
                if node.suffix or node.type is Type.LINEAR:
                    return run.suffixed(node.name).suffix(node.suffix or "val", member)
                return (
                    run.set(node.name).one(member)
                    if node.type is Type.SET
                    else run.parameter(node.name).value(member)
                )
            except Failure as failure:
                raise failure.place(node, bindings) from None

        return look_up

    def truth(self, node: Expression) -> Compiled[bool]:
        run = self._run
        if node.type is not Type.LOGICAL:
            number = self.number(node)
            return lambda bindings: number(bindings) != 0
        if isinstance(node, Iterated):
            decided = run.scalar_loops.handing_over(
                node, self.quantifier, lambda frame: bool(run.arrays.truths(node, frame).item())
            )
            return self.remembered(node, decided)
        if isinstance(node, Chain):
            return self._connective(node)
        assert isinstance(node, Call)
        if node.function == "not":
            negated = self.truth(node.arguments[0])
            return lambda bindings: not negated(bindings)
        if node.function in ("in", "within", "not within"):
            return run.scalar_sets.test(node)
        left, right = map(self.symbol, node.arguments)
        holds = RELATIONS[node.function]
        if node.function not in ("=", "<>") and any(each.type is not Type.NUMERIC for each in node.arguments):
            holds = functools.partial(compare, run.table, node.function)
        return lambda bindings: holds(left(bindings), right(bindings))

    def conditional(
        self, node: Conditional, compile_branch: Callable[[Expression], Any], nothing: Compiled[Any] | None
    ) -> Callable[..., Any]:
        """The compiled branches may take more arguments than the bindings."""
        cases: list[tuple[Compiled[bool], Any]] = [
            (self.truth(condition), compile_branch(branch))
            for condition, branch in zip(node.conditions, node.branches, strict=True)
        ]
        otherwise: Any = nothing if node.otherwise is None else compile_branch(node.otherwise)

        def choose(bindings: Bindings, *more: Any) -> Any:
            for condition, branch in cases:
                if condition(bindings):
                    return branch(bindings, *more) if more else branch(bindings)
            return otherwise(bindings, *more) if more else otherwise(bindings)

        return choose

    def remembered(
        self, node: Expression, compiled: Compiled[Result], with_draws: bool = False
    ) -> Compiled[Result]:
        """Keeps the last value for as long as the dummies that the node uses stay the same."""
        dependence = self._run.facts.dependence(node)
        if dependence.has_suffix or (dependence.draws and not with_draws):
            return compiled
        slots = tuple(dependence.slots)
        last: list[tuple[list[Symbol], Result]] = []

        def remember(bindings: Bindings) -> Result:
            key = [bindings[slot] for slot in slots]
            if not last or last[0][0] != key:
                last[:] = [(key, compiled(bindings))]
            return last[0][1]

        return remember

    def quantifier(self, node: Iterated, loop: Loop) -> Compiled[bool]:
        integrand, deciding = self.truth(node.integrand), node.operator == "exists"

        def quantify(bindings: Bindings) -> bool:
            for _ in loop(bindings):
                if integrand(bindings) == deciding:
                    return deciding
            return not deciding

        return quantify

    def _arithmetic(self, node: Chain) -> Compiled[float]:
        signs = [OPERATORS[sign].scalar for sign in node.operators]
        value, *others = map(self.number, node.operands)
        if len(others) > 3:  # nested calls are quicker, but each takes a place on the stack
            return applied(node, folded(signs), [value, *others], backwards=True)
        for sign, other in zip(signs, others, strict=True):
            value = applied(node, sign, [value, other], backwards=True)
        return value

    def _reduction(self, node: Iterated, loop: Loop) -> Compiled[float]:
        integrand, (empty, reduce, _, _) = self.number(node.integrand), REDUCTIONS[node.operator]

        def iterate(bindings: Bindings) -> float:
            total = empty
            try:
                for _ in loop(bindings):
                    total = integrand(bindings) if total is None else reduce(total, integrand(bindings))
                if total is None:
                    hint = "guard it, as in `if card(S) > 0 then ... else ...`"
                    raise Failure(f"{node.operator} over an empty set has no value", hint=hint)
            except Failure as failure:
                raise failure.place(node, bindings) from None
            return total

        return iterate

    def _connective(self, node: Chain) -> Compiled[bool]:
        operands, deciding = list(map(self.truth, node.operands)), node.operators[0] == "or"

        def connect(bindings: Bindings) -> bool:
            for operand in operands:
                if operand(bindings) == deciding:
                    return deciding
            return not deciding

        return connect

    def _call(self, node: Call) -> Compiled[Symbol]:
        run = self._run
        if node.function == "card":
            members = run.scalar_sets.members(node.arguments[0])
            return lambda bindings: float(members(bindings).size)
        if node.function in FUNCTIONS:
            function = functools.partial(FUNCTIONS[node.function], run.table)
            return applied(node, function, list(map(self.symbol, node.arguments)))
        operands = list(map(self.number, node.arguments))
        if node.function in RANDOM_FUNCTIONS:
            return applied(
                node, functools.partial(run.recursion.draw, node.function), operands, backwards=True
            )
        return applied(node, OPERATORS[node.function].scalar, operands, node.function not in LEFT_TO_RIGHT)
