"""All that the two evaluators know of the world. They ask for members, and the scheduler provides them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from mathprog.analysis.expressions import Call, Expression, Suffix
from mathprog.evaluate.planning.plan import Plan
from mathprog.evaluate.workload import Workload
from mathprog.operators.random import RandomStream, Variate
from mathprog.store.symbols import Coded, SymbolTable, Value
from mathprog.store.tuples import Member, Sets, TupleSet
from mathprog.symbols import Floats, Integers, Symbol

Bindings = dict[int, Symbol]
"""The values of the dummies in scope, by slot."""


class ParameterMembers(Protocol):
    @property
    def known(self) -> Mapping[Member, Symbol]:
        """Some of the values. Compiled code looks here first, which is much quicker than a call."""

    def value(self, member: Member) -> Symbol: ...

    def values(self, subscripts: Sequence[Value]) -> Floats: ...

    @property
    def is_total(self) -> bool:
        """Whether every member without data is known to take one valid default."""

    @property
    def density(self) -> float:
        """The share of members that may be other than zero."""

    def covers(self, subscripts: Sequence[Value]) -> bool:
        """True if it is cheap to see that all these members are in the domain."""

    def nonzero_members(self) -> list[Coded]:
        """The subscripts of all members that are not zero, where the density is below 1."""


class SetMembers(Protocol):
    @property
    def known(self) -> Mapping[Member, TupleSet]: ...

    def value(self, member: Member) -> TupleSet: ...

    def values(self, subscripts: Sequence[Value]) -> Sets: ...


class VariableMembers(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def rank(self) -> int:
        """Its place among the declarations."""

    @property
    def known(self) -> Mapping[Member, int]: ...

    def serial(self, member: Member) -> int:
        """Mentions the member."""

    @property
    def space(self) -> int:
        """All keys are below this number."""

    def keys(self, subscripts: Sequence[Value]) -> Integers: ...

    def first_new(self, keys: Integers) -> Integers:
        """The positions at which flat keys first name a member that has not been mentioned."""

    def provide(self, keys: Integers) -> None:
        """Mentions new, distinct members."""

    def serials(self, keys: Integers) -> Integers: ...


class SuffixedMembers(Protocol):
    def suffix(self, suffix: Suffix, member: Member) -> float: ...

    def suffixes(self, suffix: Suffix, subscripts: Sequence[Value]) -> Floats: ...


class Members(Protocol):
    """The model's objects by name. A member is computed when it is first asked for."""

    def parameter(self, name: str) -> ParameterMembers: ...

    def set(self, name: str) -> SetMembers: ...

    def variable(self, name: str) -> VariableMembers: ...

    def suffixed(self, name: str) -> SuffixedMembers: ...


class RandomSource(Protocol):
    """The draws for a call of a random function."""

    @property
    def stream(self) -> RandomStream: ...

    @property
    def replayed(self) -> object:
        """While this is None and the rules allow draws in order, `one` gives the stream's next number."""

    def one(self, call: Call, variate: Variate) -> float: ...

    def many(self, call: Call, variate: Variate, count: int) -> Floats: ...


class Context(NamedTuple):
    table: SymbolTable
    plan: Plan
    members: Members
    random: RandomSource
    workload: Workload


class Part(NamedTuple):
    """A node of a recurrence's definition, for which arrays hand a compiled loop one entry for each tuple.

    The entry is the node's value, unless one of the other fields says otherwise.
    """

    node: Expression
    is_place: bool = False
    """The entry is the place of a member among the recurrence's values."""
    of_terms: "tuple[Part, ...]" = ()
    """The entry is a list with a tuple for each term of an iterated operator, which has these parts."""
