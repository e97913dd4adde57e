"""The planner: it marks the places where less work gives the same result.

It only offers. Whether a join is cheaper than a scan depends on the data, so the array evaluator decides.
Switched off, it lists each indexing expression's entries and conjuncts as they are written.
"""

import operator
from typing import NamedTuple, TypeGuard

from mathprog.analysis.expressions import (
    Call,
    Chain,
    Constant,
    Entry,
    Expression,
    Indexing,
    Iterated,
    Reference,
    Type,
)
from mathprog.analysis.statements import CheckedModel, Declaration, ParameterDeclaration
from mathprog.evaluate.planning.facts import Facts
from mathprog.evaluate.planning.stages import Stages, stages_of

_FALSE_AT_ZERO = {"<": operator.ge, "<=": operator.gt, "=": operator.ne}
_FALSE_AT_ZERO |= {">": operator.le, ">=": operator.lt, "<>": operator.eq}


class Join(NamedTuple):
    """A conjunct can hold only for tuples whose `components` are a row of a relation.

    The relation is the `source` set, or the members of the `source` parameter that are not zero; with no
    source, it is equality of the two components.
    """

    components: tuple[Expression, ...]
    source: Reference | None


class Conjunct(NamedTuple):
    condition: Expression
    wanted: bool = True
    join: Join | None = None


Step = Entry | Conjunct


class Product(NamedTuple):
    """The integrand of a sum, as factors of which some are parameters that may be mostly zero."""

    variable: Reference | None
    factors: tuple[Expression, ...]
    divisors: tuple[Expression, ...]


class Planner:
    def __init__(self, model: CheckedModel, enabled: bool = True) -> None:
        self.model = model
        self.facts = Facts(model)
        self.enabled = enabled
        self._steps: dict[Expression, tuple[Step, ...]] = {}
        self._products: dict[Iterated, Product | None] = {}
        self._stages: dict[Declaration, Stages | None] = {}

    def steps(self, node: Indexing | Iterated) -> tuple[Step, ...]:
        """How to reach the node's tuples; for exists and forall, the tuples that decide it."""
        if node not in self._steps:
            indexing = node.indexing if isinstance(node, Iterated) else node
            steps: list[Step] = [part for entry in indexing.entries for part in self._entries(entry)]
            if indexing.predicate is not None:
                steps += self._conjuncts(indexing.predicate, True)
            if isinstance(node, Iterated) and node.type is Type.LOGICAL:
                steps += self._conjuncts(node.integrand, node.operator == "exists")
            self._steps[node] = tuple(steps)
        return self._steps[node]

    def product(self, node: Iterated) -> Product | None:
        """For a sum whose terms with a zero factor may be skipped."""
        if node not in self._products:
            self._products[node] = self._find_product(node) if self.enabled else None
        return self._products[node]

    def stages(self, declaration: Declaration) -> Stages | None:
        """For a recursive object whose members may be computed out of order."""
        if declaration not in self._stages:
            is_orderly = declaration.name in self.facts.random_objects or self.facts.has_hidden_mentions
            self._stages[declaration] = stages_of(declaration) if self.enabled and not is_orderly else None
        return self._stages[declaration]

    def _entries(self, entry: Entry) -> list[Entry]:
        """A loop over a Cartesian product is a loop over each of its factors, which builds nothing."""
        product = entry.set
        if not self.enabled or entry.filters or not isinstance(product, Chain):
            return [entry]
        if product.operators[0] != "cross" or self.facts.dependence(product).draws:
            return [entry]
        if any(isinstance(operand, Call) and len(operand.arguments) == 3 for operand in product.operands):
            return [entry]  # a range with a step can have one member fewer in a loop than as a value
        entries, start = [], 0
        for operand in product.operands:
            dummies = entry.dummies[start : start + operand.dimension]
            entries += self._entries(Entry(entry.span, operand, dummies, ()))
            start += operand.dimension
        return entries

    def _conjuncts(self, condition: Expression, wanted: bool) -> list[Conjunct]:
        if isinstance(condition, Call) and condition.function == "not":
            return self._conjuncts(condition.arguments[0], not wanted)
        if isinstance(condition, Chain) and condition.operators[0] == ("and" if wanted else "or"):
            return [part for operand in condition.operands for part in self._conjuncts(operand, wanted)]
        joinable = self.enabled and wanted and not self.facts.dependence(condition).draws
        return [Conjunct(condition, wanted, self._join(condition) if joinable else None)]

    def _join(self, condition: Expression) -> Join | None:
        if self.is_given(condition):
            return Join(condition.subscripts, condition)
        if not isinstance(condition, Call) or len(condition.arguments) != 2:
            return None
        left, right = condition.arguments
        if condition.function == "in":
            return (
                Join(left.arguments, right)
                if isinstance(left, Call) and isinstance(right, Reference)
                else None
            )
        is_false = _FALSE_AT_ZERO.get(condition.function)
        if is_false is None:
            return None
        for parameter, bound in ((left, right), (right, left)):
            if isinstance(bound, Constant) and not isinstance(bound.value, str) and self.is_given(parameter):
                at_zero = (0.0, bound.value) if parameter is left else (bound.value, 0.0)
                if is_false(*at_zero):
                    return Join(parameter.subscripts, parameter)
        return Join((left, right), None) if condition.function == "=" else None

    def is_given(self, node: Expression) -> TypeGuard[Reference]:
        """Whether it is a numeric parameter with subscripts that takes its values from data."""
        declaration = self.model.declarations[node.name] if isinstance(node, Reference) else None
        if not isinstance(declaration, ParameterDeclaration) or declaration.kind == "symbolic":
            return False
        return declaration.assigned is None and declaration.domain is not None

    def _find_product(self, node: Iterated) -> Product | None:
        dependence = self.facts.dependence(node)
        if node.operator != "sum" or dependence.draws:
            return None
        factors: list[Expression] = []
        divisors: list[Expression] = []
        pending = [node.integrand]
        while pending:
            factor = pending.pop()
            if isinstance(factor, Chain) and set(factor.operators) <= {"*", "/"}:
                for sign, operand in zip(("*", *factor.operators), factor.operands, strict=True):
                    (pending if sign == "*" else divisors).append(operand)
            elif isinstance(factor, Call) and factor.function in ("plus", "negate"):
                pending.append(factor.arguments[0])
            else:
                factors.append(factor)
        linear = next((factor for factor in factors if factor.type is Type.LINEAR), None)
        if linear is not None and not isinstance(linear, Reference):
            return None
        numeric = tuple(factor for factor in factors if factor is not linear)
        if not any(map(self.is_given, numeric)):
            return None
        return Product(linear, numeric, tuple(divisors))
