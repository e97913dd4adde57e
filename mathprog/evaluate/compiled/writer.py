"""What the writers of loops, sets, values and linear forms have in common.

Each method writes the lines that evaluate a node, in glpsol's order, and returns the name that holds the
result. The writers build on one another, and call the ones above them through the abstract methods here.
"""

import abc
import contextlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

from mathprog.analysis.expressions import Conditional, Dummy, Expression, Reference
from mathprog.analysis.walk import structure_of
from mathprog.evaluate.compiled.programs import Linker, Program, Source, dummy_name, packed
from mathprog.evaluate.planning.plan import Plan
from mathprog.failures import Replay
from mathprog.operators.arithmetic import Operator

LONGEST_RUN = 30
"""Of more operands than this each becomes a function, since Python compiles long functions slowly."""
_MOST_CASES = 8
_DEEPEST = 40
"""Python allows 100 levels of indentation."""

Write = Callable[[Any, Any], str]
"""A method of a writer that takes a node, not yet bound to a writer."""


class _Scope(NamedTuple):
    """A function or a loop, and the members that stay the same within one call or one turn of it."""

    slots: set[int]
    line: int
    """Its first line, in which the members of the turn before are forgotten."""
    found: dict[Hashable, str]


class Writer(abc.ABC):
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.source = Source()
        self.ready: dict[Expression, str] = {}
        """Source for the values of nodes that were evaluated beforehand."""
        self.ready_loops: dict[Expression, str] = {}
        """The heads of loops over terms that were listed beforehand."""
        self.has_outlined = False
        self._scopes = [_Scope(set(), self.source.reserve(), {})]

    @abc.abstractmethod
    def symbol(self, node: Expression) -> str: ...

    @abc.abstractmethod
    def number(self, node: Expression) -> str: ...

    @abc.abstractmethod
    def truth(self, node: Expression) -> str: ...

    @abc.abstractmethod
    def members(self, node: Expression) -> str: ...

    @property
    def table(self) -> str:
        return self.source.linked(lambda linker: linker.context.table)

    @property
    def workload(self) -> str:
        return self.source.linked(lambda linker: linker.context.workload)

    @property
    def is_deep(self) -> bool:
        return self.source.depth > _DEEPEST

    def another(self) -> Self:
        """A writer for a new function."""
        if self.ready:
            raise Replay("values that were evaluated beforehand do not reach another function")
        self.has_outlined = True
        return self.blank()

    def blank(self) -> Self:
        return type(self)(self.plan)

    def free_dummies(self, *nodes: Expression) -> list[str]:
        slots = {slot for node in nodes for slot in self.plan.facts.dependence(node).slots}
        return [dummy_name(slot) for slot in sorted(slots)]

    def member(self, nodes: Sequence[Expression]) -> str:
        return self.source.assign(packed([self.symbol(node) for node in nodes]))

    def looked_up(self, node: Reference, owner: Callable[[Linker], Any], ask: str) -> str:
        """A member of an object: from its known members, or else by calling the object's method `ask`.

        It is looked up once for as long as the dummies in its subscripts stay the same.
        """
        source = self.source
        if not self.is_repeatable(node) or self.ready or self.ready_loops:
            return self.look_up(source.temporary(), node, owner, ask)
        slots = self.plan.facts.dependence(node).slots
        scope = next((each for each in self._scopes[:0:-1] if each.slots & slots), self._scopes[0])
        structure = structure_of(node)
        if structure not in scope.found:
            scope.found[structure] = source.temporary()
            source.fill(scope.line, f"{scope.found[structure]} = None")
        with source.block(f"if {scope.found[structure]} is None"):
            return self.look_up(scope.found[structure], node, owner, ask)

    def look_up(self, found: str, node: Reference, owner: Callable[[Linker], Any], ask: str) -> str:
        source, member = self.source, self.member(node.subscripts)
        source.line(f"{found} = {source.linked(lambda linker: owner(linker).known.get)}({member})")
        source.line(f"if {found} is None: {found} = {source.linked(owner)}.{ask}({member})", node)
        return found

    @contextlib.contextmanager
    def scope(self, dummies: Iterable[Dummy]) -> Iterator[None]:
        """Around the lines for which these dummies have just been given their values."""
        self._scopes.append(_Scope({dummy.slot for dummy in dummies}, self.source.reserve(), {}))
        yield
        self._scopes.pop()

    def operate(self, operator: Operator, left: str, right: str, culprit: Expression | None) -> str:
        if operator.source is None:
            return self.source.call(operator.scalar, [left, right], culprit)
        code = operator.source.format(left, right, scalar=self.source.constant(operator.scalar))
        return self.source.assign(code, culprit)

    def outlined(self, write: Write, node: Expression, remembers: bool = False) -> str:
        """Evaluates the node in a function of its own.

        One that `remembers` gives its last result again for as long as the dummies it uses stay the same.
        """
        dummies = self.free_dummies(node)
        function = self.source.function(self._program(write, node, dummies))
        call = f"{function}({', '.join(dummies)})"
        if not remembers:
            return self.source.assign(call)
        memo = self.source.linked(lambda linker: linker.memo(node))
        with self.source.block(f"if {memo}[0] != {packed(dummies)}"):
            self.source.line(f"{memo}[:] = {packed(dummies)}, {call}")
        return self.source.assign(f"{memo}[1]")

    def is_repeatable(self, node: Expression) -> bool:
        dependence = self.plan.facts.dependence(node)
        return not (dependence.draws or dependence.has_suffix)

    def operands(self, write: Write, nodes: Sequence[Expression], backwards: bool = False) -> list[str]:
        """The names of the nodes' values, in the order written."""
        direction = -1 if backwards else 1
        return [write(self, node) for node in nodes[::direction]][::direction]

    def listed(self, write: Write, nodes: Sequence[Expression], backwards: bool = False) -> str:
        """The name of a sequence of the nodes' values, however many they are."""
        if len(nodes) <= LONGEST_RUN:
            return self.source.assign(packed(self.operands(write, nodes, backwards)))
        direction = -1 if backwards else 1
        dummies = self.free_dummies(*nodes)
        programs = [self._program(write, node, dummies) for node in nodes[::direction]]
        functions = self.source.linked(lambda linker: list(map(linker.link, programs)))
        values = self.source.assign("[]")
        self.source.line(f"for each in {functions}: {values}.append(each({', '.join(dummies)}))")
        return self.source.assign(f"{values}[::{direction}]")

    def conditional(self, node: Conditional, branch: Callable[[Expression], str], nothing: str) -> str:
        """Each case stands in the `else` of the one before, but the nesting starts afresh after a few."""
        source = self.source
        result = source.assign("None") if len(node.conditions) >= _MOST_CASES else source.temporary()
        with contextlib.ExitStack() as blocks:
            for count, (condition, chosen) in enumerate(zip(node.conditions, node.branches, strict=True), 1):
                with source.block(f"if {self.truth(condition)}"):
                    source.line(f"{result} = {branch(chosen)}")
                if not count % _MOST_CASES:
                    blocks.close()
                blocks.enter_context(source.block("else" if count % _MOST_CASES else f"if {result} is None"))
            source.line(f"{result} = {nothing if node.otherwise is None else branch(node.otherwise)}")
        return result

    def _program(self, write: Write, node: Expression, dummies: Sequence[str]) -> Program:
        inner = self.another()
        inner.source.line(f"return {write(inner, node)}")
        return inner.source.program(dummies)
