"""The planner: it marks the places where less work gives the same result.

It only offers. Whether a join is cheaper than a scan depends on the data, so the array evaluator decides.
Switched off, it lists each indexing expression's entries and conjuncts as they are written.
"""

import functools
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard

from mathprog.analysis.expressions import (
    Call,
    Chain,
    Dummy,
    Entry,
    Expression,
    Indexing,
    Iterated,
    Reference,
    Type,
)
from mathprog.analysis.statements import CheckedModel, Declaration, ParameterDeclaration, SetDeclaration
from mathprog.analysis.walk import structure_of
from mathprog.evaluate.planning.facts import Facts
from mathprog.evaluate.planning.joins import Conjunct, conjuncts_of, is_given

if TYPE_CHECKING:
    from mathprog.evaluate.planning.dependencies import Dependencies

Step = Entry | Conjunct


def is_whole_set(step: Step) -> TypeGuard[Entry]:
    """Whether it is like `i in I`: it runs over all of a set that has no subscripts."""
    if not isinstance(step, Entry) or step.filters:
        return False
    return isinstance(step.set, Reference) and not step.set.subscripts


class Product(NamedTuple):
    """The integrand of a sum, as factors of which some are parameters that may be mostly zero."""

    variable: Reference | None
    factors: tuple[Expression, ...]
    divisors: tuple[Expression, ...]


class Plan:
    """All that follows from a model's text alone. It is found on demand, and kept for every run."""

    def __init__(self, model: CheckedModel, enabled: bool = True) -> None:
        self.model = model
        self.facts = Facts(model)
        self.enabled = enabled
        self._steps: dict[Expression, tuple[Step, ...]] = {}
        self._products: dict[Iterated, Product | None] = {}
        self._squares: dict[Chain, bool] = {}
        self._references: dict[Declaration, Reference] = {}
        self.programs: dict[Hashable, Any] = {}
        """The code that has been compiled for the model, which serves all its runs."""

    @functools.cached_property
    def dependencies(self) -> "Dependencies":
        """Only updates, scripts and the search for further errors need them."""
        from mathprog.evaluate.planning.dependencies import Dependencies

        return Dependencies(self.facts)

    def forget(self) -> None:
        """Frees what was found for single expressions, of which a script can bring any number."""
        self.facts.forget()
        self._steps.clear()
        self._products.clear()
        self._squares.clear()

    def steps(self, node: Indexing | Iterated) -> tuple[Step, ...]:
        """How to reach the node's tuples; for exists and forall, the tuples that decide it."""
        if node not in self._steps:
            indexing = node.indexing if isinstance(node, Iterated) else node
            steps: list[Step] = [part for entry in indexing.entries for part in self._entries(entry)]
            if indexing.predicate is not None:
                steps += conjuncts_of(self.facts, indexing.predicate, True, self.enabled)
            if isinstance(node, Iterated) and node.type is Type.LOGICAL:
                steps += conjuncts_of(self.facts, node.integrand, node.operator == "exists", self.enabled)
            self._steps[node] = tuple(steps)
        return self._steps[node]

    def product(self, node: Iterated) -> Product | None:
        """For a sum whose terms with a zero factor may be skipped."""
        if node not in self._products:
            self._products[node] = self._find_product(node) if self.enabled else None
        return self._products[node]

    def is_square(self, node: Chain) -> bool:
        """Whether it is like `(a[i] - b[j]) * (a[i] - b[j])`, so that one evaluation serves both factors."""
        if node.operators != ("*",) or not self.enabled or not isinstance(node.operands[0], Chain):
            return False
        if node not in self._squares:
            left, right = map(structure_of, node.operands)
            self._squares[node] = left == right and not self.facts.dependence(node).draws
        return self._squares[node]

    def has_distinct_terms(self, node: Iterated) -> bool:
        """Whether each term of a linear sum has another member, as in `sum{j in J} a[j] * x[i, j]`."""
        slots: set[int] = set()
        term: Expression = node
        while isinstance(term, Iterated):
            # The members of a range are computed, and rounding may make some of them equal.
            if not all(isinstance(entry.set, Reference) for entry in term.indexing.entries):
                return False
            slots.update(dummy.slot for dummy in term.indexing.dummies)
            term = term.integrand
            while isinstance(term, Chain) and term.operators[0] in "*/":
                term = term.operands[0]
        if not self.enabled or not isinstance(term, Reference):
            return False
        return slots <= {subscript.slot for subscript in term.subscripts if isinstance(subscript, Dummy)}

    def own_reference(self, declaration: SetDeclaration | ParameterDeclaration) -> Reference:
        """`p[i, j]` for `param p{i in I, j in J}`."""
        if declaration not in self._references:
            kind, dimension = (
                (Type.SET, declaration.dimension)
                if isinstance(declaration, SetDeclaration)
                else (Type.SYMBOLIC, 0)
            )
            dummies = declaration.domain.dummies if declaration.domain else ()
            self._references[declaration] = Reference(
                declaration.name_span, kind, dimension, declaration.name, dummies, None
            )
        return self._references[declaration]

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

    def is_given(self, node: Expression) -> TypeGuard[Reference]:
        return is_given(node, self.facts)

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
