"""The compiled evaluator as the scheduler and the statements see it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from mathprog.analysis.expressions import Constant, Expression, Indexing, Iterated
from mathprog.analysis.statements import ParameterDeclaration
from mathprog.evaluate.compiled.programs import HandOver, Linker, Program, Reject, dummy_name, packed
from mathprog.evaluate.context import Bindings, Context, Part
from mathprog.store.rows import Form
from mathprog.store.tuples import Member, TupleSet
from mathprog.symbols import Symbol

if TYPE_CHECKING:
    from mathprog.evaluate.compiled.definitions import DefinitionWriter

Result = TypeVar("Result")
Compiled = Callable[[Bindings], Result]
Contains = Callable[[Bindings, Member], bool]
Loop = Callable[[Bindings], Iterator[None]]
"""Binds the dummies to each tuple in turn."""

_MOST_PROGRAMS = 2000
"""A machine-written model runs each of its many statements once, so keeping all would only take memory."""


class CompiledEvaluator:
    """Gives Python functions that evaluate an expression for one tuple, in glpsol's order of evaluation."""

    def __init__(self, context: Context, hand_over: HandOver) -> None:
        self._plan = context.plan
        self._linker = Linker(context, hand_over)

    def forget(self) -> None:
        """Drops the results that functions remember, after members were taken back."""
        self._linker.forget()

    def start_afresh(self) -> None:
        """The functions that are asked for from now on share no remembered result with the earlier ones."""
        self._linker = Linker(self._linker.context, self._linker.hand_over)

    def symbol(self, node: Expression) -> Compiled[Symbol]:
        if isinstance(node, Constant):
            return lambda _: node.value
        return self._function(("symbol", node), [node], lambda writer: writer.symbol(node))

    def number(self, node: Expression) -> Compiled[float]:
        if isinstance(node, Constant) and not isinstance(value := node.value, str):
            return lambda _: value
        return self._function(("number", node), [node], lambda writer: writer.number(node))

    def truth(self, node: Expression) -> Compiled[bool]:
        return self._function(("truth", node), [node], lambda writer: writer.truth(node))

    def members(self, node: Expression) -> Compiled[TupleSet]:
        return self._function(("members", node), [node], lambda writer: writer.members(node))

    def form(self, node: Expression) -> Compiled[Form]:
        return self._function(("form", node), [node], lambda writer: writer.form(node))

    def quantifier(self, node: Iterated) -> Compiled[bool]:
        """`exists` or `forall`, without ever handing it over to arrays."""
        return self._function(("quantifier", node), [node], lambda writer: writer.quantifier(node, False))

    def member(self, nodes: Sequence[Expression]) -> Compiled[Member]:
        return self._function(("member", *nodes), nodes, lambda writer: writer.member(nodes))

    def contains(self, node: Expression) -> Contains:
        return self._function(
            ("contains", node),
            [node],
            lambda writer: writer.contains(node, _unpacked(writer, node)),
            "member",
        )

    def in_domain(self, node: Indexing) -> Contains:
        """Like `contains`, but the parts that would draw random numbers anew are taken to hold."""

        def write(writer: "DefinitionWriter") -> str:
            return writer.in_indexing(node, _unpacked(writer, node), drawing=False)

        return self._function(("in domain", node), [node], write, "member")

    def tuples(self, node: Indexing) -> Loop:
        def write(writer: "DefinitionWriter") -> str:
            with writer.tuples(node):
                for dummy in node.dummies:
                    writer.source.line(f"bindings[{dummy.slot}] = {dummy_name(dummy.slot)}")
                writer.source.line("yield")
            return "None"

        return self._function(("tuples", node), [node], write)

    def verification(self, declaration: ParameterDeclaration) -> Callable[[Member, Symbol, Reject], None]:
        return self._linked(("verification", declaration), lambda writer: writer.verification(declaration))

    def definition(
        self, declaration: ParameterDeclaration, node: Expression
    ) -> Callable[[Member, Reject], Symbol]:
        return self._linked(("definition", node), lambda writer: writer.definition(declaration, node))

    def link(self, program: Program) -> Callable[..., Any]:
        """For a program that was written for this run alone."""
        return self._linker.link(program)

    def chain(
        self, declaration: ParameterDeclaration, node: Expression, parts: tuple[Part, ...]
    ) -> Callable[..., None]:
        return self._linked(("chain", node, parts), lambda writer: writer.chain(declaration, node, parts))

    def _function(
        self,
        key: Hashable,
        nodes: Sequence[Expression],
        write: Callable[["DefinitionWriter"], str],
        *more: str,
    ) -> Callable[..., Any]:
        """A function of the bindings, and perhaps of more, that returns what `write` names."""

        def program(writer: "DefinitionWriter") -> Program:
            for slot in sorted({slot for node in nodes for slot in self._plan.facts.dependence(node).slots}):
                writer.source.line(f"{dummy_name(slot)} = bindings[{slot}]")
            writer.source.line(f"return {write(writer)}")
            return writer.source.program(["bindings", *more])

        return self._linked(key, program)

    def _linked(self, key: Hashable, write: Callable[["DefinitionWriter"], Program]) -> Callable[..., Any]:
        programs = self._plan.programs
        program = programs.get(key)
        if program is None:
            # Many large models never need the compiler.
            from mathprog.evaluate.compiled.definitions import DefinitionWriter

            if len(programs) >= _MOST_PROGRAMS:
                programs.clear()
            program = programs[key] = write(DefinitionWriter(self._plan))
        return self._linker.link(program)


def _unpacked(writer: "DefinitionWriter", node: Expression) -> list[str]:
    components = [writer.source.temporary() for _ in range(node.dimension)]
    writer.source.line(f"{packed(components)} = member")
    return components
