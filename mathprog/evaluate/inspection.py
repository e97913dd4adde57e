"""The members of a run's objects by name, as plain columns: what the Python interface shows."""

import contextlib
import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mathprog.evaluate.failures import Replay
from mathprog.evaluate.objects.constraints import Constraint
from mathprog.evaluate.objects.variables import Variable
from mathprog.evaluate.operators.arithmetic import make_infinite
from mathprog.evaluate.run import Run
from mathprog.evaluate.statements.members import defined_members, parameter_values
from mathprog.evaluate.storage.keys import spread, starts_of
from mathprog.evaluate.storage.symbols import Value
from mathprog.evaluate.storage.tuples import Member, members_of
from mathprog.symbols import Column, Floats, Integers, Symbol

_VAST = 5_000_000


class ParameterListing(NamedTuple):
    subscripts: tuple[Column, ...]
    values: Column


class SetListing(NamedTuple):
    """Elemental set k has entry k of `subscripts`, and the tuples `starts[k]` to `starts[k + 1]`."""

    subscripts: tuple[Column, ...]
    starts: Integers
    components: tuple[Column, ...]


class ProblemListing(NamedTuple):
    """The members of a variable or constraint in domain order, with their declared bounds."""

    subscripts: tuple[Column, ...]
    positions: Integers
    """Each one's column or row in the problem; -1 for a member of a variable that is in no row."""
    lower: Floats
    upper: Floats


class Inspector:
    """Computes what is asked for in a fork, so that looking changes nothing. Threads may share it.

    Members outside a domain or without a value give None; a definition that fails raises `MathProgError`.
    """

    def __init__(self, run: Run) -> None:
        self._origin = run
        self._fork: Run | None = None
        self._lock = threading.RLock()

    @contextlib.contextmanager
    def _looking_at(self, name: str) -> Iterator[Run]:
        with self._lock:
            run = self._fork = self._fork or self._origin.fork(self._origin.options._replace(progress=None))
            with run.evaluating(run.model.declarations[name].name_span, f"computing {name}"):
                yield run

    def is_vast(self, name: str) -> bool:
        """Whether listing its members may take far more than the run did, so that it is not done unasked."""
        with self._looking_at(name) as run:
            found = run.objects[name]
            if isinstance(found, Constraint) or (
                not isinstance(found, Variable) and found.definition is None
            ):
                return False
            return found.domain.space > _VAST

    def parameter(self, name: str) -> ParameterListing:
        """Throughout its domain if it has a default or is computed; else its data, in the order given."""
        with self._looking_at(name) as run:
            subscripts, values = parameter_values(run, run.parameter(name), True)
            return ParameterListing(
                _columns(run, subscripts, run.parameter(name).declaration.arity), run.table.exported(values)
            )

    def parameter_member(self, name: str, member: Member) -> Symbol | None:
        with self._looking_at(name) as run:
            found = run.parameter(name)
            return found.value(member) if found.has_value(member) else None

    def set(self, name: str) -> SetListing:
        with self._looking_at(name) as run:
            declaration = run.set(name).declaration
            subscripts, sets = defined_members(run, run.set(name), True)
            counts: Integers = np.empty(0, dtype=np.int64)
            components: Sequence[Value] = []
            if sets is not None:
                counts = sets.sizes.ravel()
                components = sets.family.take(spread(sets.family.starts.take(sets.which.ravel()), counts)[1])
            return SetListing(
                _columns(run, subscripts, declaration.arity),
                starts_of(counts),
                _columns(run, components, declaration.dimension),
            )

    def set_member(self, name: str, member: Member) -> list[Member] | None:
        with self._looking_at(name) as run:
            found = run.set(name)
            return list(found.one(member).in_order()) if found.has_value(member) else None

    def in_problem(self, name: str, only_columns: bool = False) -> ProblemListing:
        """A variable throughout its domain, or `only_columns`; or a constraint or objective."""
        with self._looking_at(name) as run:
            found = run.suffixed(name)
            subscripts: Sequence[Value]
            numbers: Integers
            if isinstance(found, Constraint):
                subscripts, numbers = found.generated.subscripts, np.arange(found.generated.size)
            else:
                numbers = _columns_in_order(run, found) if only_columns else _mentioned_throughout(run, found)
                subscripts = found.domain.members(run.elemental.keys.array.take(numbers))
            return _listing(run, found, _columns(run, subscripts, found.declaration.arity), numbers)

    def problem_member(self, name: str, member: Member) -> ProblemListing | None:
        """A listing of one member, without subscripts."""
        with self._looking_at(name) as run:
            found = run.suffixed(name)
            if isinstance(found, Constraint):
                number = found.find_one(member)
            else:
                number = found.serial(member) if found.domain.find_one(member) >= 0 else -1
            return _listing(run, found, (), np.array([number])) if number >= 0 else None

    def objective_constants(self, name: str, rows: Integers) -> Floats:
        """The problem keeps the constant term of its own objective alone."""
        found = self._origin.suffixed(name)
        assert isinstance(found, Constraint)
        return found.generated.constants.take(rows - found.generated.first)


def _columns(run: Run, values: Sequence[Value], count: int) -> tuple[Column, ...]:
    return tuple(map(run.table.exported, values or [np.empty(0)] * count))


def _listing(
    run: Run, found: Variable | Constraint, subscripts: tuple[Column, ...], numbers: Integers
) -> ProblemListing:
    positions = (
        numbers + found.generated.first
        if isinstance(found, Constraint)
        else run.elemental.columns_of(numbers)
    )
    lower, upper = found.suffixes_at("lb", numbers), found.suffixes_at("ub", numbers)
    if found.declaration.kind == "binary":
        lower, upper = np.maximum(lower, 0.0), np.minimum(upper, 1.0)
    make_infinite(lower, upper)
    return ProblemListing(subscripts, positions, lower, upper)


def _columns_in_order(run: Run, variable: Variable) -> Integers:
    serials = variable.mentioned()
    serials = serials[run.elemental.columns_of(serials) >= 0]
    return serials[np.argsort(run.elemental.keys.array.take(serials))]


def _mentioned_throughout(run: Run, variable: Variable) -> Integers:
    if variable.declaration.domain is None:
        return np.array([variable.serial(())])
    members = run.whole_domain(variable.declaration)
    if not members.size:
        return np.empty(0, dtype=np.int64)
    try:
        with run.in_arrays():
            keys = variable.domain.keys(members.columns)
            if len(new := variable.first_new(keys)):
                variable.add(keys.take(new))
            return variable.serials(keys)
    except Replay:
        return np.array(list(map(variable.serial, members_of(run.table, members.columns))))
