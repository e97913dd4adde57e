"""Parameters."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Self

import numpy as np

from mathprog.analysis.expressions import Constant, Expression, Type
from mathprog.analysis.statements import ParameterDeclaration
from mathprog.data.records import Locate, ParameterData, PositionalData
from mathprog.evaluate.arrays.frames import CHUNK, Frame
from mathprog.evaluate.failures import Failure, Replay
from mathprog.evaluate.objects import explanations
from mathprog.evaluate.objects.defined import Defined
from mathprog.evaluate.objects.domains import Domain
from mathprog.evaluate.operators.strings import compare, compare_arrays
from mathprog.evaluate.planning.walk import attributes_of
from mathprog.evaluate.scalar.loops import Bindings
from mathprog.evaluate.scalar.values import Compiled
from mathprog.evaluate.storage.keys import Growing
from mathprog.evaluate.storage.symbols import Coded, Value, boxed_of
from mathprog.evaluate.storage.tuples import Member
from mathprog.symbols import Booleans, Floats, Integers, Symbol

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run


class Parameter(Defined[ParameterDeclaration, ParameterData]):
    _COMPILED = ("_evaluate", "_verify")

    def receive(self, data: ParameterData | None) -> None:
        super().receive(data)
        self._values = Growing(np.float64)
        self._values.extend(0.0, 1)
        self._unfiled: dict[int, Symbol] = {}
        """By key, what the scalar evaluator has computed since arrays were last asked for."""
        self._common: Symbol | None = None
        """A default that is the same for all members and has passed the checks. It is value number 0."""
        self._nonzero: list[Coded] | None = None
        self.given = 0
        self.__dict__.pop("_has_common_default", None)
        if data is not None and data.default is not None:
            kind = Type.SYMBOLIC if isinstance(data.default, str) else Type.NUMERIC
            self.definition = Constant(data.span or self.declaration.span, kind, 0, data.default)

    def fork(self, run: "Run") -> Self:
        self._file()
        twin = super().fork(run)
        twin._values, twin._unfiled = self._values.fork(), {}
        return twin

    @property
    def _count(self) -> int:
        return self._keys.size + len(self._unfiled)

    def value(self, member: Member) -> Symbol:
        value: Symbol | None = self._known.get(member)
        if value is not None:
            return value
        key = self.domain.key(member)
        number = self._numbers.find_one(key) + 1
        if number:
            value = self._values.array.item(number)
            if value != value:
                value = self._run.table.unbox(self._values.array[number : number + 1])[0]
        elif self._common is not None:
            return self._common
        elif self.definition is None:
            raise explanations.no_value(self.declaration, member, self.data is not None, self.data_span)
        else:
            value = self._run.recursion.compute(self, member)
        assert value is not None
        if len(self._known) < 2**20:
            self._known[member] = value
        return value

    def values(self, subscripts: Sequence[Value]) -> Floats:
        if not subscripts:
            return self._run.table.box([self.value(())])
        domain = self.domain
        if not self.given and self.is_total and domain.covers(subscripts):
            return self._values.array[:1]
        keys = domain.keys(subscripts)
        self._file()
        numbers = self._numbers.numbers(keys)
        if self._common is None and not numbers.all() and not self.is_total:
            self._demand(subscripts, keys, numbers)
            self._file()
            numbers = self._numbers.numbers(keys)
        return self._values.array.take(numbers)

    @functools.cached_property
    def _has_common_default(self) -> bool:
        declaration, facts = self.declaration, self._run.facts
        if self.definition is None or declaration.assigned or not declaration.domain:
            return False
        nodes = [self.definition, *attributes_of(declaration)]
        return all(facts.dependence(node).is_constant for node in nodes) and not facts.is_recursive(
            declaration
        )

    @property
    def is_total(self) -> bool:
        """Whether every member without data is known to take one valid default."""
        if self._common is None and self.domain and self._has_common_default:
            try:
                with self._run.in_arrays():
                    value = self._evaluate({})
                    self._verify((), value, {})
            except Replay:
                self._has_common_default = False  # it may never be used, so it fails only where it is
                return False
            self._common, values = value, self._values.array.copy()
            values[0:1] = self._run.table.box([value])
            self._values = Growing(np.float64)
            self._values.extend(values, len(values))
        return self._common is not None

    @property
    def density(self) -> float:
        """The share of members that may be other than zero."""
        if not self.is_total or self._common != 0:
            return 1.0
        return self._nonzero_members()[0].size / max(self.domain.space, 1)

    def nonzero_members(self, subscripts: Sequence[Value]) -> list[Coded] | None:
        """All members that are not zero, if it is sure that these subscripts would not fail."""
        return self._nonzero_members() if self.density < 1 and self.domain.covers(subscripts) else None

    def _nonzero_members(self) -> list[Coded]:
        if self._nonzero is None:
            keys = self._keys.array[np.flatnonzero(self._values.array[1:])]
            self._nonzero = [column.narrow() for column in self.domain.members(keys)]
        return self._nonzero

    def stored_values(self, count: int) -> Floats:
        return self._values.array[1 : count + 1]

    def compute(self, member: Member) -> Symbol:
        domain = self.domain
        bindings = dict(zip(domain.slots, member))  # noqa: B905 (the keyword would double the time)
        value = self._evaluate(bindings)
        self._verify(member, value, bindings)
        self._known[member] = self._unfiled[domain.find_one(member)] = value
        return value

    def _compute_frame(self, frame: Frame, keys: Integers) -> None:
        assert self.definition is not None
        values = boxed_of(self._in_arrays(self.definition, frame))
        if not self._are_valid(values, frame).all():
            raise Replay
        self._keep(keys, frame.flat(values))

    def _keep(self, keys: Integers, values: Floats) -> None:
        self._keep_keys(keys)
        self._values.extend(values, len(keys))

    def _file(self) -> None:
        if self._unfiled:
            self._keep(np.array(list(self._unfiled)), self._run.table.box(list(self._unfiled.values())))
            self._unfiled = {}

    def _load(self, domain: Domain) -> None:
        data, table = self.data, self._run.table
        if data is None or not (data.values.size or isinstance(data, PositionalData)):
            return
        values = boxed_of(table.imported(data.values))
        subscripts = [table.imported(column) for column in data.subscripts]
        if isinstance(data, PositionalData):
            subscripts, values = self._laid_over_domain(values, data)
        self._keep(self._data_keys(subscripts, data.locate), values)
        self.given = len(values)
        if self.given and (self.declaration.kind in ("integer", "binary") or attributes_of(self.declaration)):
            self._check_data(subscripts, values, data.locate)

    def _laid_over_domain(self, values: Floats, data: PositionalData) -> tuple[list[Value], Floats]:
        """Values given from Python by position."""
        members, name = self._run.whole_domain(self.declaration), self.declaration.name
        shape = self.domain.shape if len(data.shape) > 1 else (members.size,)
        if data.shape != shape or members.size != len(values):
            given, needed = (" by ".join(map("{:,}".format, each)) for each in (data.shape, shape))
            raise Failure(
                f"{given} values are given for {name}, whose domain has {needed or members.size} members",
                self.declaration.name_span,
                hint="values are taken in the order of the domain; a dict or a series can name their members",
            )
        are_numbers = data.values.symbols.dtype != object
        present = np.flatnonzero(~np.isnan(values)) if are_numbers else np.arange(len(values))
        return list(members.take(present)), values.take(present)

    def _check_data(self, subscripts: Sequence[Value], values: Floats, locate: Locate) -> None:
        run, slots = self._run, self.domain.slots
        suspects: Iterable[int] = range(len(values))
        others = 0
        if run.uses_arrays and subscripts:
            valid = np.ones(len(values), dtype=np.bool_)
            try:
                with run.in_arrays():
                    for start in range(0, len(values), CHUNK):
                        positions = np.arange(start, min(start + CHUNK, len(values)))
                        frame = Frame.around(slots, [column.take(positions) for column in subscripts])
                        valid[positions] = self._are_valid(values[positions], frame)
                invalid = np.flatnonzero(~valid)
                suspects, others = invalid[:1].tolist(), len(invalid) - 1
            except Replay:
                pass
        for position in suspects:
            member = self._member_at(subscripts, position)
            try:
                self._verify(
                    member,
                    run.table.unbox(values[position : position + 1])[0],
                    dict(zip(slots, member, strict=True)),
                )
            except Failure as failure:
                raise explanations.in_data(failure, locate(position), self.declaration, others) from None

    def _in_arrays(self, node: Expression, frame: Frame) -> Value:
        arrays = self._run.arrays
        return (
            arrays.symbols(node, frame)
            if self.declaration.kind == "symbolic"
            else arrays.numbers(node, frame)
        )

    def _compiled(self, node: Expression) -> Compiled[Symbol]:
        scalar = self._run.scalar
        return scalar.symbol(node) if self.declaration.kind == "symbolic" else scalar.number(node)

    def _are_valid(self, values: Floats, frame: Frame) -> Booleans:
        run, declaration = self._run, self.declaration
        valid = np.ones(1, dtype=np.bool_)
        if declaration.kind in ("integer", "binary"):
            valid = (
                values == np.floor(values) if declaration.kind == "integer" else (values == 0) | (values == 1)
            )
        for relation, bound in declaration.conditions:
            valid = valid & compare_arrays(run.table, relation, values, self._in_arrays(bound, frame))
        for superset in declaration.supersets:
            valid = valid & run.array_membership.contains_piecewise(superset, [values], frame)
        return valid

    @functools.cached_property
    def _evaluate(self) -> Compiled[Symbol]:
        assert self.definition is not None
        return self._compiled(self.definition)

    @functools.cached_property
    def _verify(self) -> Callable[[Member, Symbol, Bindings], None]:
        run, declaration = self._run, self.declaration
        conditions = [(relation, node, self._compiled(node)) for relation, node in declaration.conditions]
        supersets = [(node, run.scalar_sets.contains(node)) for node in declaration.supersets]
        kind = declaration.kind

        def verify(member: Member, value: Symbol, bindings: Bindings) -> None:
            if (kind == "integer" and value % 1) or (kind == "binary" and value not in (0, 1)):
                raise explanations.wrong_kind(declaration, member, value)
            for relation, node, bound in conditions:
                if not compare(run.table, relation, value, limit := bound(bindings)):
                    raise explanations.failed_condition(declaration, member, value, relation, node, limit)
            for node, contains in supersets:
                if not contains(bindings, (value,)):
                    raise explanations.outside_superset(run, declaration, member, (value,), node, bindings)

        return verify
