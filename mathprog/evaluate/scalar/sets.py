"""Set expressions and membership tests for one tuple."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

from mathprog.analysis.expressions import (
    Call,
    Chain,
    Conditional,
    Entry,
    Expression,
    Indexing,
    Iterated,
    Reference,
)
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import Failure, limit_tuples
from mathprog.evaluate.operators.ranges import in_range, range_set, range_size
from mathprog.evaluate.planning.walk import components_of
from mathprog.evaluate.scalar.loops import Bindings, Loop
from mathprog.evaluate.scalar.values import Compiled, applied, folded
from mathprog.evaluate.storage.tuples import Member, TupleSet
from mathprog.symbols import spell_tuple

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

Contains = Callable[[Bindings, Member], bool]


def _operated(sign: str, left: TupleSet, right: TupleSet) -> TupleSet:
    if sign == "cross":
        limit_tuples(left.size * right.size, None)
        pairs = (first + second for first in left.members for second in right.members)
        return TupleSet.of_members(left.table, left.dimension + right.dimension, pairs)
    if sign == "union":
        members = [*left.members, *right.members]
    else:
        members = [member for member in left.members if (member in right) == (sign == "inter")]
    if sign == "symdiff":
        members += [member for member in right.members if member not in left]
    return TupleSet.of_members(left.table, left.dimension, members)


class ScalarSets:
    def __init__(self, run: "Run") -> None:
        self._run = run

    def members(self, node: Expression) -> Compiled[TupleSet]:
        scalar = self._run.scalar
        if isinstance(node, Reference):
            return applied(node, self._run.set(node.name).one, [scalar.member(node.subscripts)])
        if isinstance(node, Conditional):
            return scalar.conditional(node, self.members, None)
        return scalar.remembered(node, self._built(node))

    def range_ends(self, node: Call) -> Compiled[tuple[float, float, float]]:
        start, end, *step = map(self._run.scalar.number, node.arguments)
        return lambda bindings: (start(bindings), end(bindings), step[0](bindings) if step else 1.0)

    def test(self, node: Call) -> Compiled[bool]:
        left, contains = node.arguments[0], self.contains(node.arguments[1])
        if node.function != "in":
            subset, wanted = self.members(left), node.function == "within"
            return lambda bindings: all(
                contains(bindings, each) == wanted for each in subset(bindings).in_order()
            )
        assert isinstance(left, Call)
        member = self._run.scalar.member(left.arguments)
        return lambda bindings: contains(bindings, member(bindings))

    def contains(self, node: Expression) -> Contains:
        """Asks the set expression without building it, and evaluates no more of it than it must."""
        scalar = self._run.scalar
        if isinstance(node, Chain):
            return self._in_chain(node)
        if isinstance(node, Indexing):
            return self.in_indexing(node)
        if isinstance(node, Conditional):
            return scalar.conditional(node, self.contains, None)
        if isinstance(node, Call) and node.function == "..":
            ends = self.range_ends(node)

            def is_in_range(bindings: Bindings, member: Member) -> bool:
                try:
                    return in_range(member[0], *ends(bindings))
                except Failure as failure:
                    raise failure.place(node, bindings) from None

            return is_in_range
        if isinstance(node, Call):
            listed = [scalar.member(each.arguments) for each in node.arguments if isinstance(each, Call)]
            return lambda bindings, member: any(each(bindings) == member for each in listed)
        members = self.members(node)
        return lambda bindings, member: member in members(bindings)

    def in_entry(self, entry: Entry) -> Compiled[bool]:
        member, contains = self._run.scalar.member(components_of(entry)), self.contains(entry.set)
        return lambda bindings: contains(bindings, member(bindings))

    def in_indexing(self, node: Indexing, drawing: bool = True) -> Contains:
        """Without `drawing`, the parts that would draw random numbers anew are taken to hold."""

        def applies(part: Expression) -> bool:
            return drawing or not self._run.facts.dependence(part).draws

        slots = [dummy.slot for dummy in node.dummies]
        tests = [
            self.in_entry(each)
            for each in node.entries
            if all(map(applies, [each.set, *components_of(each)]))
        ]
        if node.predicate is not None and applies(node.predicate):
            tests.append(self._run.scalar.truth(node.predicate))

        def contains(bindings: Bindings, member: Member) -> bool:
            bindings.update(zip(slots, member, strict=True))
            for test in tests:  # noqa: SIM110 (a generator would put each level of a recursion on the C stack)
                if not test(bindings):
                    return False
            return True

        return contains

    def _in_chain(self, node: Chain) -> Contains:
        first, *others = map(self.contains, node.operands)

        def contains(bindings: Bindings, member: Member) -> bool:
            start = node.operands[0].dimension
            found = first(bindings, member[:start])
            for sign, operand, other in zip(node.operators, node.operands[1:], others, strict=True):
                if sign == "cross":
                    found = found and other(bindings, member[start : start + operand.dimension])
                    start += operand.dimension
                elif sign == "symdiff":
                    found = found != other(bindings, member)
                elif sign == "union":
                    found = found or other(bindings, member)
                else:
                    found = found and other(bindings, member) == (sign == "inter")
            return found

        return contains

    def _built(self, node: Expression) -> Compiled[TupleSet]:
        run = self._run
        if isinstance(node, Chain):
            fold = folded([functools.partial(_operated, sign) for sign in node.operators])
            return applied(node, fold, list(map(self.members, node.operands)), backwards=True)
        if isinstance(node, Indexing | Iterated):
            in_arrays = functools.partial(self.from_arrays, node)
            return run.scalar_loops.handing_over(node, self._collected, in_arrays)  # type: ignore[type-var]
        assert isinstance(node, Call)
        if node.function == "..":
            return applied(node, self._range, list(map(run.scalar.number, node.arguments)), backwards=True)
        listed = [run.scalar.member(each.arguments) for each in node.arguments if isinstance(each, Call)]

        def literal(bindings: Bindings) -> TupleSet:
            members: dict[Member, Expression] = {}
            for written, compiled in zip(node.arguments, listed, strict=True):
                member = compiled(bindings)
                if member in members:
                    failure = Failure(f"{spell_tuple(member)} is listed twice in this set")
                    raise failure.place(written, bindings).add_context(
                        "first listed here", members[member].span
                    )
                members[member] = written
            return TupleSet.of_members(run.table, node.dimension, members)

        return literal

    def from_arrays(self, node: Expression, frame: Frame) -> TupleSet:
        family, which = self._run.array_sets.members(node, frame)
        return family.one(which.item())

    def _range(self, start: float, end: float, step: float = 1.0) -> TupleSet:
        size = range_size(start, end, step)
        limit_tuples(size, None)
        if size > 100:
            return range_set(self._run.table, start, size, step)
        return TupleSet.of_members(
            self._run.table, 1, [(start + position * step,) for position in range(size)]
        )

    def _collected(self, node: Indexing | Iterated, loop: Loop) -> Compiled[TupleSet]:
        if isinstance(node, Indexing):
            member = self._run.scalar.member(node.dummies)
        else:
            assert isinstance(node.integrand, Call)
            member = self._run.scalar.member(node.integrand.arguments)
        table = self._run.table
        return lambda bindings: TupleSet.of_members(
            table, node.dimension, [member(bindings) for _ in loop(bindings)]
        )
