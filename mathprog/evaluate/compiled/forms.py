"""Source for linear expressions."""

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
from mathprog.analysis.walk import written
from mathprog.evaluate.blame import blame
from mathprog.evaluate.compiled import runtime
from mathprog.evaluate.compiled.values import ValueWriter
from mathprog.evaluate.compiled.writer import LONGEST_RUN
from mathprog.evaluate.context import Members
from mathprog.failures import Failure
from mathprog.operators.arithmetic import OPERATORS, OVERFLOW
from mathprog.store.rows import CONSTANT, Form
from mathprog.store.tuples import Member


class _Term(NamedTuple):
    """The names of a serial number and a coefficient. Most operands are one term, and need no dict."""

    serial: str
    coefficient: str


class FormWriter(ValueWriter):
    def form(self, node: Expression) -> str:
        """A new dict, which the caller may change."""
        part = self._part(node)
        return (
            self.source.assign(f"{{{part.serial}: {part.coefficient}}}") if isinstance(part, _Term) else part
        )

    def _part(self, node: Expression) -> _Term | str:
        if node.type is not Type.LINEAR:
            return _Term(str(CONSTANT), self.number(node))
        if isinstance(node, Reference):
            name = node.name
            serial = self.looked_up(node, lambda linker: linker.context.members.variable(name), "serial")
            return _Term(serial, "1.0")
        if isinstance(node, Iterated):
            return self.outlined(FormWriter._iterated, node)
        if self.is_deep:
            return self.outlined(FormWriter.form, node)
        if isinstance(node, Chain):
            return self._sum(node) if node.operators[0] in "+-" else self._product(node)
        if isinstance(node, Conditional):
            return self.conditional(node, self.form, "{}")
        assert isinstance(node, Call)
        part = self._part(node.arguments[0])
        if node.function == "plus":
            return part
        if isinstance(part, _Term):
            return _Term(part.serial, self.source.assign(f"-{part.coefficient}"))
        return self.source.call(runtime.add_to, ["{}", part, "-1.0"])

    def _add(self, total: str, part: _Term | str, sign: str, culprit: Expression) -> None:
        source = self.source
        if not isinstance(part, _Term):
            source.line(f"if {part}: {source.constant(runtime.add_to)}({total}, {part}, {sign}1.0)", culprit)
            return
        added = f"{source.constant(OPERATORS['+'].scalar)}({total}[{part.serial}], {sign}{part.coefficient})"
        source.line(
            f"{total}[{part.serial}] = {added} if {part.serial} in {total} else {sign}{part.coefficient}",
            culprit,
        )

    def _sum(self, node: Chain) -> str:
        source = self.source
        signs = ("+", *node.operators)
        if len(signs) > LONGEST_RUN:
            factors = source.constant([1.0 if sign == "+" else -1.0 for sign in signs])
            return source.call(runtime.added, [factors, self._many_forms(node)], node)
        parts = [self._part(operand) for operand in reversed(node.operands)]
        total = source.assign("{}")
        for sign, part in zip(signs, reversed(parts), strict=True):
            self._add(total, part, sign, node)
        return total

    def _many_forms(self, node: Chain) -> str:
        terms = [term for term in map(_WrittenTerm.of, node.operands) if term is not None]
        if len(terms) < len(node.operands):
            return self.listed(FormWriter.form, node.operands, backwards=True)
        members = self.source.linked(lambda linker: linker.context.members)
        return self.source.call(_written_forms, [members, self.source.constant(terms)])

    def _product(self, node: Chain) -> _Term | str:
        source = self.source
        part = self._part(node.operands[0])
        factors = self.operands(FormWriter.number, node.operands[1:])
        for sign, factor, operand in zip(node.operators, factors, node.operands[1:], strict=True):
            if sign == "/":
                factor = source.call(runtime.reciprocal, [factor, source.constant(written(operand))], node)
            if isinstance(part, _Term):
                part = _Term(part.serial, self.operate(OPERATORS["*"], factor, part.coefficient, node))
            else:
                part = source.call(runtime.scaled, [part, factor], node)
        return part

    def _iterated(self, node: Iterated) -> str:
        total = self.source.assign("{}")
        with self.terms(node):
            self._add(total, self._part(node.integrand), "+", node)
        return total


class _WrittenTerm(NamedTuple):
    """A term such as `2.5 * x[7]`. Programs write sums of thousands, which are a table and need no code."""

    reference: Reference
    member: Member
    coefficient: float

    @classmethod
    def of(cls, node: Expression) -> "_WrittenTerm | None":
        coefficient = 1.0
        if isinstance(node, Chain) and node.operators == ("*",):
            node, factor = node.operands
            if not isinstance(factor, Constant) or isinstance(factor.value, str) or factor.value > OVERFLOW:
                return None
            coefficient = factor.value
        if not isinstance(node, Reference) or node.type is not Type.LINEAR:
            return None
        member = tuple([each.value for each in node.subscripts if isinstance(each, Constant)])
        return cls(node, member, coefficient) if len(member) == len(node.subscripts) else None


def _written_forms(members: Members, terms: list[_WrittenTerm]) -> list[Form]:
    forms = []
    for reference, member, coefficient in reversed(terms):
        try:
            forms.append({members.variable(reference.name).serial(member): coefficient})
        except Failure as failure:
            raise blame(failure, reference, {}) from None
    return forms[::-1]
