"""Source for providers. A provider computes, checks and keeps one member of a parameter, with no ado.

Providers find one another's members by key and call one another directly. So the scheduler has to see only
once, before the outermost call, that numbers may come straight from the stream.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, Self

from mathprog.analysis.expressions import Expression, Reference
from mathprog.analysis.statements import ParameterDeclaration
from mathprog.evaluate.compiled.definitions import DefinitionWriter
from mathprog.evaluate.compiled.programs import Linker, Program, Reject, packed
from mathprog.evaluate.planning.plan import Plan
from mathprog.failures import Replay
from mathprog.operators.random import Variate
from mathprog.store.symbols import Dictionary, Progression
from mathprog.store.tuples import Member
from mathprog.symbols import Symbol

_LARGEST_FIRST = 2**24
"""Of a range whose members are found by arithmetic. Larger numbers might give keys that are not exact."""

Provide = Callable[[Member, int], Symbol]
"""Gives a member that is not among the unfiled ones. It also takes the key, or -1 if there is none."""


class Stack(Protocol):
    room: int
    """How many more stack frames providers may take."""


class Marks(Protocol):
    def __getitem__(self, key: int, /) -> object: ...


class Keeper(NamedTuple):
    """What providers use of a parameter in the scheduler."""

    unfiled: dict[int, Symbol]
    factors: Sequence[Dictionary]
    """The simple sets of which the domain is the product. Empty if it is no such product."""
    is_stored: Marks
    known: dict[Member, Symbol]
    height: int
    """About how many stack frames it takes to compute a member, if the definition has loops."""
    otherwise: Provide
    """The scheduler's ordinary way."""
    reject: Reject
    stopped: Callable[[Replay, Member], Replay]
    """Is told what has stopped the computing of a member, and gives what to raise."""


class ProviderWriter(DefinitionWriter):
    def __init__(self, plan: Plan, sources: Mapping[str, tuple[Keeper, list[Provide]]]) -> None:
        """`sources` are the parameters to be read by key. Each list will hold the provider."""
        super().__init__(plan)
        self._sources = sources
        self._ranges: dict[str, Dictionary] = {}
        """The sets in which the member's own subscripts are known to lie, by their names in the source."""

    def blank(self) -> Self:
        writer = type(self)(self.plan, self._sources)
        writer._ranges = self._ranges
        return writer

    def provider(
        self, declaration: ParameterDeclaration, definition: Expression, keeper: Keeper, stack: Stack
    ) -> Program:
        source, room = self.source, f"{self.source.constant(stack)}.room"
        is_recursive = self.plan.facts.is_recursive(declaration)
        obstacles = f"key < 0 or {source.constant(keeper.is_stored)}[key]"
        obstacles += f" or {room} < 0" if is_recursive else ""
        source.line(f"if {obstacles}: return {source.constant(keeper.otherwise)}(member, key)")
        self._ranges = dict(zip(self._unpack(declaration), keeper.factors, strict=False))
        with source.block("try"):
            entry = source.reserve()
            value = self._computed(declaration, definition, source.constant(keeper.reject))
        with source.block(f"except {source.constant(Replay)} as failure"):
            source.line(f"raise {source.constant(keeper.stopped)}({source.blamed}, member) from None")
        if is_recursive:
            frames = keeper.height if self.has_outlined else 1
            source.fill(entry, f"{room} -= {frames}")
            source.line(f"finally: {room} += {frames}")
        if not keeper.factors:
            source.line(f"{source.constant(keeper.known)}[member] = {value}")
        source.line(f"{source.constant(keeper.unfiled)}[key] = {value}; return {value}")
        return source.program(["member", "key"])

    def finder(self, declaration: ParameterDeclaration, factors: Sequence[Dictionary]) -> Program:
        """A member's key, or -1."""
        self.source.line(f"return {self._key(self._unpack(declaration), factors)}")
        return self.source.program(["member"])

    def look_up(self, found: str, node: Reference, owner: Callable[[Linker], Any], ask: str) -> str:
        if node.name not in self._sources:
            return super().look_up(found, node, owner, ask)
        source, (keeper, provider) = self.source, self._sources[node.name]
        subscripts = [self.symbol(each) for each in node.subscripts]
        key = self._key(subscripts, keeper.factors)
        source.line(f"{found} = {source.constant(keeper.unfiled.get)}({key})")
        call = f"{source.constant(provider)}[0]({packed(subscripts)}, {key})"
        source.line(f"if {found} is None: {found} = {call}", node)
        return found

    def drawn(self, node: Expression, variate: Variate) -> str:
        return self.source.assign(self.from_stream(variate))

    def _key(self, subscripts: Sequence[str], factors: Sequence[Dictionary]) -> str:
        """The name of a member's key, or of -1."""
        source, key = self.source, self.source.temporary()
        tests, shares, offset, stride = [], [], 0.0, float(math.prod(factor.size for factor in factors))
        for subscript, factor in zip(subscripts, factors, strict=True):
            position, stride = subscript, stride / max(factor.size, 1)
            if isinstance(factor, Progression) and abs(factor.first) < _LARGEST_FIRST:
                offset -= factor.first * stride
                if not _is_within(self._ranges.get(subscript), factor):
                    first, end = map(source.constant, (factor.first, factor.first + factor.size))
                    tests.append(f"{subscript}.is_integer() and {first} <= {subscript} < {end}")
            else:
                position = source.temporary()
                tests.append(f"({position} := {source.constant(factor.find_one)}({subscript})) >= 0")
            shares.append(position if stride == 1 else f"{position} * {source.constant(stride)}")
        whole = f"{source.constant(math.floor)}({' + '.join(shares)} + {source.constant(offset)})"
        source.line(f"try: {key} = {whole} if {' and '.join(tests or ['True'])} else -1")
        source.line(f"except AttributeError: {key} = -1")  # A string is in no range.
        return key


def _is_within(inner: Dictionary | None, outer: Progression) -> bool:
    return isinstance(inner, Progression) and 0 <= inner.first - outer.first <= outer.size - inner.size
