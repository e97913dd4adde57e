"""All the members of a set or parameter, for display statements and for results."""

from collections.abc import Sequence

import numpy as np

from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import limit_tuples
from mathprog.evaluate.objects.parameters import Parameter
from mathprog.evaluate.objects.sets import SetObject
from mathprog.evaluate.run import Run
from mathprog.evaluate.scalar.loops import Bindings
from mathprog.evaluate.statements.sweep import Sweep
from mathprog.evaluate.storage.symbols import Coded
from mathprog.evaluate.storage.tuples import Collector, Sets
from mathprog.symbols import Floats


def _computed_throughout(run: Run, found: SetObject | Parameter) -> Collector:
    """Gives every member of the domain its value, and returns their subscripts in order."""
    slots = found.domain.slots
    members = Collector(run.table, len(slots))

    def bulk(frame: Frame) -> None:
        limit_tuples(members.size + frame.size, None)
        subscripts = list(map(frame.dummy, slots))
        (found.values if isinstance(found, Parameter) else found.members)(subscripts)
        members.add([frame.flat_value(run.table.coded(each).narrow()) for each in subscripts], frame.size)

    def single(bindings: Bindings) -> None:
        member = tuple([bindings[slot] for slot in slots])
        (found.value if isinstance(found, Parameter) else found.one)(member)
        members.add_one(member)

    Sweep(run, found.declaration, bulk, single)({})
    return members


def parameter_values(run: Run, found: Parameter, throughout: bool) -> tuple[Sequence[Coded], Floats]:
    """The members that were given as data, or `throughout` its domain if it has a definition."""
    if not throughout or found.definition is None:
        count = found.given if found.data is not None and found.domain else 0
        return (found.stored_members(count), found.stored_values(count)) if count else ([], np.empty(0))
    members = _computed_throughout(run, found)
    subscripts = members.columns()
    if not members.size:
        return subscripts, np.empty(0)
    return subscripts, Frame((members.size,), {}).flat(found.values(subscripts))


def defined_members(run: Run, found: SetObject, throughout: bool) -> tuple[Sequence[Coded], Sets | None]:
    """The elemental sets that have a value so far, or `throughout` its domain if it has a definition."""
    if not throughout or found.definition is None:
        count = found.stored_count
        return (found.stored_members(count), found.stored(np.arange(count))) if count else ([], None)
    members = _computed_throughout(run, found)
    subscripts = members.columns()
    return subscripts, found.members(subscripts) if members.size else None
