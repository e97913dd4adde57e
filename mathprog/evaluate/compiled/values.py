"""Source for numeric, symbolic and logical expressions."""

import math
from collections.abc import Sequence

from mathprog.analysis.expressions import (
    Call,
    Chain,
    Conditional,
    Constant,
    Dummy,
    Expression,
    Indexing,
    Iterated,
    Reference,
    Type,
)
from mathprog.evaluate.compiled import runtime
from mathprog.evaluate.compiled.programs import dummy_name
from mathprog.evaluate.compiled.sets import SetWriter
from mathprog.evaluate.compiled.writer import LONGEST_RUN, Write
from mathprog.operators.arithmetic import OPERATORS, REDUCTIONS
from mathprog.operators.functions import CONCATENATION, called
from mathprog.operators.random import Variate
from mathprog.operators.signatures import Function, Kind
from mathprog.operators.strings import compare, to_number

_RELATIONS = {"<": "<", "<=": "<=", "=": "==", ">=": ">=", ">": ">", "<>": "!="}


class ValueWriter(SetWriter):
    def number(self, node: Expression) -> str:
        value = self.symbol(node)
        if node.type is Type.NUMERIC:
            return value
        converted = f"{self.source.constant(to_number)}({value})"
        return self.source.assign(f"{converted} if type({value}) is str else {value}", node)

    def symbol(self, node: Expression) -> str:
        if node in self.ready:
            return self.ready[node]
        if isinstance(node, Dummy):
            return dummy_name(node.slot)
        if isinstance(node, Constant):
            return self.source.constant(node.value)
        if isinstance(node, Reference):
            return self._member_of(node)
        if self.is_deep:
            return self.outlined(ValueWriter.symbol, node)
        if isinstance(node, Chain):
            return (
                self._call(node, CONCATENATION, node.operands)
                if node.operators[0] == "&"
                else self._chain(node)
            )
        if isinstance(node, Call):
            if node.function == "card" and (counted := self._as_sum(node.arguments[0])) is not None:
                return self.symbol(counted)
            function = called(node.function)
            assert function is not None
            return self._call(node, function, node.arguments)
        if isinstance(node, Conditional):
            return self.conditional(node, self.number if node.type is Type.NUMERIC else self.symbol, "0.0")
        assert isinstance(node, Iterated)
        if node in self.ready_loops:
            return self._reduction(node)
        return self.outlined(ValueWriter._reduction, node, self.is_repeatable(node))

    def _as_sum(self, members: Expression) -> Iterated | None:
        """The size of a set that draws as a sum of ones, which need hold neither its tuples nor its draws."""
        if not isinstance(members, Indexing) or not self.plan.facts.dependence(members).draws:
            return None
        if any(entry.filters for entry in members.entries):
            return None  # In a sum, a draw in a filter is not repeated.
        one = Constant(members.span, Type.NUMERIC, 0, 1.0)
        return Iterated(members.span, Type.NUMERIC, 0, "sum", members, one)

    def _member_of(self, node: Reference) -> str:
        """The value of a parameter or a suffix."""
        source, name = self.source, node.name
        if not node.suffix and node.type is not Type.LINEAR:
            return self.looked_up(node, lambda linker: linker.context.members.parameter(name), "value")
        suffix = source.linked(lambda linker: linker.context.members.suffixed(name).suffix)
        member = self.member(node.subscripts)
        return source.assign(f"{suffix}({source.constant(node.suffix or 'val')}, {member})", node)

    def truth(self, node: Expression) -> str:
        source = self.source
        if node.type is not Type.LOGICAL:
            return source.assign(f"{self.number(node)} != 0.0")
        if node in self.ready:
            return self.ready[node]
        if isinstance(node, Iterated):
            return self.outlined(ValueWriter.quantifier, node, self.is_repeatable(node))
        if self.is_deep:
            return self.outlined(ValueWriter.truth, node)
        if isinstance(node, Chain):
            holds = source.assign(self.truth(node.operands[0]))
            for operand in node.operands[1:]:
                with source.block(f"if {holds}" if node.operators[0] == "and" else f"if not {holds}"):
                    source.line(f"{holds} = {self.truth(operand)}")
            return holds
        assert isinstance(node, Call)
        if node.function == "not":
            return source.assign(f"not {self.truth(node.arguments[0])}")
        if node.function not in _RELATIONS:
            return self.membership(node)
        left, right = self.operands(ValueWriter.symbol, node.arguments)
        return self.compared(
            node.function, left, right, all(each.type is Type.NUMERIC for each in node.arguments)
        )

    def compared(self, relation: str, left: str, right: str, are_numbers: bool) -> str:
        source = self.source
        code = f"{left} {_RELATIONS[relation]} {right}"
        if are_numbers or relation in ("=", "<>"):
            return source.assign(code)
        as_symbols = f"{source.constant(compare)}({self.table}, {source.constant(relation)}, {left}, {right})"
        return source.assign(f"{as_symbols} if type({left}) is str or type({right}) is str else {code}")

    def quantifier(self, node: Iterated, hands_over: bool = True) -> str:
        """The body of a function for `exists` or `forall`."""
        deciding = node.operator == "exists"
        with self.terms(node, hands_over):
            self.source.line(f"if {self.truth(node.integrand)} == {deciding}: return {deciding}")
        return str(not deciding)

    def _reduction(self, node: Iterated) -> str:
        source = self.source
        reduction = REDUCTIONS[node.operator]
        total = source.assign(source.constant(reduction.start))
        with source.block(self.ready_loops[node]) if node in self.ready_loops else self.terms(node):
            source.line(f"{total} = {self.operate(reduction.step, total, self.number(node.integrand), node)}")
        if math.isinf(reduction.start):
            # No value of the language is infinite, so only an empty loop leaves the start as it is.
            failure = f"{source.constant(runtime.empty_extreme)}({source.constant(node.operator)})"
            source.line(f"if {total} == {source.constant(reduction.start)}: raise {failure}", node)
        return total

    def _chain(self, node: Chain) -> str:
        operators = [OPERATORS[sign] for sign in node.operators]
        if len(node.operands) > LONGEST_RUN:
            operands = self.listed(ValueWriter.number, node.operands, backwards=True)
            scalars = self.source.constant([operator.scalar for operator in operators])
            return self.source.call(runtime.folded, [scalars, operands], node)
        value, *others = self.operands(ValueWriter.number, node.operands, backwards=True)
        for operator, other in zip(operators, others, strict=True):
            value = self.operate(operator, value, other, node)
        return value

    def _call(self, node: Expression, function: Function, nodes: Sequence[Expression]) -> str:
        source = self.source
        writes: dict[Kind, Write] = {
            Kind.NUMBER: ValueWriter.number,
            Kind.SYMBOL: ValueWriter.symbol,
            Kind.SET: ValueWriter.members,
        }
        if function.repeats and len(nodes) > LONGEST_RUN:
            arguments = ["*" + self.listed(writes[function.takes[-1]], nodes, function.backwards)]
        else:
            direction = -1 if function.backwards else 1
            in_turn = list(enumerate(nodes))[::direction]
            arguments = [writes[function.kind_of(place)](self, each) for place, each in in_turn][::direction]
        if function.variate is not None:
            arguments.insert(0, self.drawn(node, function.variate))
        if function.needs_table:
            arguments.insert(0, self.table)
        if function.source is not None and len(nodes) == len(function.takes):
            return source.assign(
                function.source.format(*arguments, scalar=source.constant(function.scalar)), node
            )
        return source.call(function.scalar, arguments, node)

    def drawn(self, node: Expression, variate: Variate) -> str:
        """Straight from the stream, unless the scheduler may have dealt the number or must note it."""
        source = self.source
        draws = source.linked(lambda linker: linker.context.random)
        is_plain = (
            f"{draws}.replayed is None and (rules := {self.workload}.rules).in_order and rules.may_draw"
        )
        asked = f"{draws}.one({source.constant(node)}, {source.constant(variate)})"
        return source.assign(f"{self.from_stream(variate)} if {is_plain} else {asked}")

    def from_stream(self, variate: Variate) -> str:
        stream = self.source.linked(lambda linker: linker.context.random.stream)
        if variate is Variate.NORMAL:
            return f"{stream}.normal()"
        return f"({stream}.listed.pop() if {stream}.listed else {stream}.uniform())"
