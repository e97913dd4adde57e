"""Variables. A member exists once it is mentioned, and gets the run's next serial number."""

import copy
import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mathprog.analysis.expressions import Expression, Suffix
from mathprog.analysis.statements import VariableDeclaration
from mathprog.evaluate.failures import Failure
from mathprog.evaluate.objects.domains import Domain, domain_of
from mathprog.evaluate.operators.arithmetic import INFINITY
from mathprog.evaluate.scalar.values import Compiled
from mathprog.evaluate.storage.keys import Growing, KeyMap, first_occurrences
from mathprog.evaluate.storage.symbols import Value
from mathprog.evaluate.storage.tuples import Member
from mathprog.symbols import Floats, Integers, spell_member

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run


class ElementalVariables:
    """All mentioned members, by serial number. `ranks` are their variables' places among the declarations."""

    def __init__(self) -> None:
        self.ranks, self.keys = Growing(np.int32), Growing(np.int64)
        self.lower, self.upper = Growing(np.float64), Growing(np.float64)
        self.columns: Integers = np.empty(0, dtype=np.int32)
        """Once the problem is built: each member's column, or -1."""

    def fork(self) -> "ElementalVariables":
        twin = copy.copy(self)
        twin.ranks, twin.keys = self.ranks.fork(), self.keys.fork()
        twin.lower, twin.upper = self.lower.fork(), self.upper.fork()
        return twin

    def add(
        self, rank: int, count: int, keys: Integers | int, lower: Floats | float, upper: Floats | float
    ) -> None:
        self.ranks.extend(rank, count)
        self.keys.extend(keys, count)
        self.lower.extend(lower, count)
        self.upper.extend(upper, count)

    def columns_of(self, serials: Integers) -> Integers:
        if not len(self.columns):
            return np.full(serials.shape, -1)
        return np.where(serials < len(self.columns), self.columns.take(serials, mode="clip"), -1)


class Variable:
    def __init__(self, run: "Run", declaration: VariableDeclaration, rank: int) -> None:
        self._run, self.declaration, self.rank = run, declaration, rank
        self.name = declaration.name
        self._domain: Domain | None = None
        self._serials = KeyMap(0)
        self._known: dict[Member, int] = {}

    def fork(self, run: "Run") -> "Variable":
        twin = Variable(run, self.declaration, self.rank)
        twin._domain, twin._serials = self._domain and self._domain.fork(run), self._serials.fork()
        return twin

    @property
    def domain(self) -> Domain:
        if self._domain is None:
            self._domain = domain_of(self._run, self.declaration)
            self._serials = KeyMap(self._domain.space)
        return self._domain

    def mentioned(self) -> Integers:
        """The serial numbers of this variable's members."""
        return np.flatnonzero(self._run.elemental.ranks.array == self.rank)

    def serials(self, keys: Integers) -> Integers:
        return self._serials.find(keys)

    def first_new(self, keys: Integers) -> Integers:
        """The positions at which flat keys first name a member that has not been mentioned."""
        new = np.flatnonzero(self._serials.numbers(keys) == 0)
        if len(new) == len(keys):
            return first_occurrences(keys, self.domain.space)
        return new.take(first_occurrences(keys.take(new), self.domain.space)) if len(new) else new

    def add(self, keys: Integers) -> None:
        """Mention new, distinct members."""
        declaration, elemental = self.declaration, self._run.elemental
        lower, upper = (
            self._bounds(declaration.lower, -INFINITY, keys),
            self._bounds(declaration.upper, INFINITY, keys),
        )
        self._serials.add(keys, elemental.keys.size)
        elemental.add(self.rank, len(keys), keys, lower, upper)

    def _bounds(self, node: Expression | None, absent: float, keys: Integers) -> Floats | float:
        if node is None:
            return absent
        run = self._run
        frame = self.domain.frame(keys[:1] if run.facts.dependence(node).is_constant else keys)
        return np.concatenate([part.flat(run.arrays.numbers(node, part)) for part in frame.chunks()])

    def serial(self, member: Member) -> int:
        serial = self._known.get(member)
        if serial is None:
            key = self.domain.key(member)
            serial = self._serials.find_one(key)
            serial = self._known[member] = serial if serial >= 0 else self._add_one(member, key)
        return serial

    def _before_mention(self) -> None:
        """The order of mentions shows in the columns, and after `solve` only in a display of the variable."""
        if self._run.solution is None or self.name in self._run.facts.displayed_whole:
            self._run.mode.before_mention()

    def _add_one(self, member: Member, key: int) -> int:
        run, declaration = self._run, self.declaration
        self._before_mention()
        bindings = dict(zip(self.domain.slots, member, strict=True))
        try:
            lower = self._lower(bindings)
            upper = (
                lower
                if declaration.upper and declaration.upper is declaration.lower
                else self._upper(bindings)
            )
        except Failure as failure:
            raise failure.add_context(
                f"while computing the bounds of {spell_member(self.name, member)}", None
            ) from None
        serial = run.elemental.keys.size
        self._serials.add_one(key, serial)
        run.elemental.add(self.rank, 1, key, lower, upper)
        return serial

    @functools.cached_property
    def _lower(self) -> Compiled[float]:
        node = self.declaration.lower
        return self._run.scalar.number(node) if node else lambda _: -INFINITY

    @functools.cached_property
    def _upper(self) -> Compiled[float]:
        node = self.declaration.upper
        return self._run.scalar.number(node) if node else lambda _: INFINITY

    def suffix(self, suffix: Suffix, member: Member) -> float:
        return float(self.suffixes_at(suffix, np.array([self.serial(member)])).item())

    def suffixes(self, suffix: Suffix, subscripts: Sequence[Value]) -> Floats:
        keys = self.domain.keys(subscripts)
        serials = self.serials(keys)
        if serials.min() < 0:
            self._before_mention()
            self.add(keys.ravel().take(self.first_new(keys.ravel())))
            serials = self.serials(keys)
        return self.suffixes_at(suffix, serials)

    def suffixes_at(self, suffix: Suffix, serials: Integers) -> Floats:
        elemental, solution = self._run.elemental, self._run.solution
        if suffix in ("lb", "ub"):
            return (elemental.lower if suffix == "lb" else elemental.upper).array.take(serials)
        if solution is None:
            return np.zeros(serials.shape)
        arrays = {
            "val": solution.column_values,
            "dual": solution.column_duals,
            "status": solution.column_statuses,
        }
        return reported(arrays[suffix], elemental.columns_of(serials))


def reported(values: NDArray[Any], positions: Integers) -> Floats:
    """Solution values as a model sees them: zero at the position -1, and in place of the solver's noise."""
    if not len(values):
        return np.zeros(positions.shape)
    taken = values.take(positions)
    return np.where((positions < 0) | (np.abs(taken) < 1e-9), 0.0, taken)
