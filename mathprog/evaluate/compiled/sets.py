"""Source for set expressions and membership tests."""

import functools
from collections.abc import Sequence

from mathprog.analysis.expressions import (
    Call,
    Chain,
    Conditional,
    Constant,
    Expression,
    Indexing,
    Iterated,
    Reference,
)
from mathprog.analysis.walk import components_of
from mathprog.evaluate.compiled import runtime
from mathprog.evaluate.compiled.loops import LoopWriter
from mathprog.evaluate.compiled.programs import dummy_name, packed
from mathprog.operators.ranges import in_range
from mathprog.operators.sets import operated
from mathprog.store.tuples import Member, TupleSet


class SetWriter(LoopWriter):
    def members(self, node: Expression) -> str:
        if isinstance(node, Reference):
            name = node.name
            return self.looked_up(node, lambda linker: linker.context.members.set(name), "value")
        if isinstance(node, Conditional) and not self.is_deep:
            return self.conditional(node, self.members, "None")
        return self.outlined(SetWriter._built, node, self.is_repeatable(node))

    def _built(self, node: Expression) -> str:
        source = self.source
        if isinstance(node, Conditional):
            return self.members(node)
        if isinstance(node, Chain):
            operands = self.listed(SetWriter.members, node.operands, backwards=True)
            operators = source.constant([functools.partial(operated, sign) for sign in node.operators])
            return source.call(runtime.folded, [operators, operands], node)
        if isinstance(node, Indexing | Iterated):
            members = source.assign("[]")
            with self.terms(node):
                parts = node.dummies if isinstance(node, Indexing) else _components(node.integrand)
                source.line(f"{members}.append({self.member(parts)})")
            return source.call(TupleSet.of_members, [self.table, str(node.dimension), members])
        assert isinstance(node, Call)
        if node.function == "..":
            ends = self.operands(type(self).number, node.arguments, backwards=True)
            return source.call(runtime.range_members, [self.table, *ends], node)
        constants = _constant_members(node)
        members = (
            self.listed(SetWriter._tuple, node.arguments) if constants is None else source.constant(constants)
        )
        return source.call(
            runtime.literal_set, [self.table, source.constant(node), members, self.bindings(node)]
        )

    def _tuple(self, node: Expression) -> str:
        return self.member(_components(node))

    def membership(self, node: Call) -> str:
        """`in`, `within` and `not within`."""
        left, right = node.arguments
        if node.function == "in":
            return self.contains(right, [self.symbol(each) for each in _components(left)])
        return self.outlined(SetWriter._within, node)

    def _within(self, node: Call) -> str:
        left, right = node.arguments
        components = [self.source.temporary() for _ in range(left.dimension)]
        with self.source.block(f"for {packed(components)} in {self.members(left)}.in_order()"):
            found = self.contains(right, components)
            self.source.line(f"if {found} != {node.function == 'within'}: return False")
        return "True"

    def contains(self, node: Expression, components: Sequence[str]) -> str:
        """Asks the set expression without building it, and evaluates no more of it than it must."""
        source = self.source
        if self.is_deep:
            return self._contains_outlined(node, components)
        if isinstance(node, Chain):
            return self._in_chain(node, components)
        if isinstance(node, Indexing):
            return self.in_indexing(node, components)
        if isinstance(node, Conditional):
            return self.conditional(node, lambda branch: self.contains(branch, components), "None")
        if isinstance(node, Call) and node.function == "..":
            return source.call(in_range, [components[0], *self.range_ends(node)], node)
        if not isinstance(node, Call):
            return source.assign(f"{packed(components)} in {self.members(node)}")
        if (constants := _constant_members(node)) is not None:
            return source.assign(f"{packed(components)} in {source.constant(frozenset(constants))}")
        found = source.assign("False")
        for member in node.arguments:
            with source.block(f"if not {found}"):
                source.line(f"{found} = {self._tuple(member)} == {packed(components)}")
        return found

    def in_indexing(self, node: Indexing, components: Sequence[str], drawing: bool = True) -> str:
        """Without `drawing`, the parts that would draw random numbers anew are taken to hold."""

        def applies(*parts: Expression) -> bool:
            return drawing or not any(self.plan.facts.dependence(part).draws for part in parts)

        source = self.source
        source.line(f"{packed(dummy_name(dummy.slot) for dummy in node.dummies)} = {packed(components)}")
        found = source.assign("True")
        with self.scope(node.dummies):
            for entry in node.entries:
                if applies(entry.set, *components_of(entry)):
                    with source.block(f"if {found}"):
                        member = [self.symbol(each) for each in components_of(entry)]
                        source.line(f"{found} = {self.contains(entry.set, member)}")
            if node.predicate is not None and applies(node.predicate):
                with source.block(f"if {found}"):
                    source.line(f"{found} = {self.truth(node.predicate)}")
        return found

    def _in_chain(self, node: Chain, components: Sequence[str]) -> str:
        source = self.source
        start = node.operands[0].dimension
        found = source.assign(self.contains(node.operands[0], components[:start]))
        for sign, operand in zip(node.operators, node.operands[1:], strict=True):
            if sign == "symdiff":
                source.line(f"{found} = {found} != {self.contains(operand, components)}")
                continue
            own = components[start : start + operand.dimension] if sign == "cross" else components
            start += operand.dimension
            with source.block(f"if not {found}" if sign == "union" else f"if {found}"):
                source.line(f"{found} = {'not ' if sign == 'diff' else ''}{self.contains(operand, own)}")
        return found

    def _contains_outlined(self, node: Expression, components: Sequence[str]) -> str:
        inner = self.another()
        own = [inner.source.temporary() for _ in components]
        inner.source.line(f"return {inner.contains(node, own)}")
        dummies = self.free_dummies(node)
        function = self.source.function(inner.source.program([*dummies, *own]))
        return self.source.assign(f"{function}({', '.join([*dummies, *components])})")


def _components(node: Expression) -> tuple[Expression, ...]:
    assert isinstance(node, Call)
    return node.arguments


def _constant_members(node: Call) -> list[Member] | None:
    """The members of a literal set, if they are written as plain numbers and strings."""
    members = []
    for written in map(_components, node.arguments):
        members.append(tuple([each.value for each in written if isinstance(each, Constant)]))
        if len(members[-1]) < len(written):
            return None
    return members
