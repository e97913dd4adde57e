"""Elemental variables. A variable's member exists once it is mentioned, and gets the next serial number."""

from typing import TYPE_CHECKING

import numpy as np

from mathprog.store.forking import twin_of
from mathprog.store.keys import GrowingArray, KeyMap
from mathprog.store.numberings import Numbering
from mathprog.symbols import Floats, Integers

if TYPE_CHECKING:
    from mathprog.store.table_variables import TableVariables


class ElementalVariables:
    """All mentioned members, by serial number. `ranks` are their variables' places among the declarations."""

    def __init__(self) -> None:
        self.ranks = GrowingArray(np.int32)
        self.keys = GrowingArray(np.int64)
        self.lower = GrowingArray(np.float64)
        self.upper = GrowingArray(np.float64)
        self.columns: Integers = np.empty(0, dtype=np.int32)
        """Once the problem is built: each member's column, or -1."""
        self.table: TableVariables | None = None
        """For a machine-written model, once its table's statements have needed a variable."""

    @property
    def count(self) -> int:
        return self.keys.size

    def fork(self) -> "ElementalVariables":
        twin = twin_of(self)
        twin.ranks = self.ranks.fork()
        twin.keys = self.keys.fork()
        twin.lower = self.lower.fork()
        twin.upper = self.upper.fork()
        twin.table = self.table and self.table.fork()
        return twin

    def add_one(self, rank: int, key: int, lower: float, upper: float) -> None:
        self.ranks.append(rank)
        self.keys.append(key)
        self.lower.append(lower)
        self.upper.append(upper)

    def add(
        self, rank: Integers | int, count: int, keys: Integers, lower: Floats | float, upper: Floats | float
    ) -> None:
        self.ranks.attach(rank, count)
        self.keys.attach(keys, count)
        self.lower.attach(lower, count)
        self.upper.attach(upper, count)

    def of_table(self, rank: int) -> "StoredVariable | None":
        """A variable's members. The table's rows mention them without storing anything under its name."""
        if self.table is None or self.table.firsts[rank] < 0:
            return None
        self.table.has_tree[rank] = True
        stored = StoredVariable(self.table.numbering(rank))
        serials = self.table_serials(self.table.firsts[rank] + np.arange(stored.numbering.space))
        stored.serials.add_at(np.flatnonzero(serials >= 0), serials[serials >= 0])
        return stored

    def table_serials(self, keys: Integers) -> Integers:
        """It is -1 for a member that has not been mentioned."""
        assert self.table is not None
        if self.table.indexed < self.count:
            self.table.index(self.ranks.array, self.keys.array)
        return self.table.serials.find(keys)

    def serials_by_column(self) -> Integers:
        used = np.flatnonzero(self.columns >= 0)
        serials = np.empty(len(used), dtype=np.int32)
        serials[self.columns.take(used)] = used
        return serials

    def columns_of(self, serials: Integers) -> Integers:
        if len(self.columns) == self.count:
            return self.columns.take(serials)
        if not len(self.columns):
            return np.full(serials.shape, -1)
        return np.where(serials < len(self.columns), self.columns.take(serials, mode="clip"), -1)


class StoredVariable:
    """The serial numbers of one variable's members, by key."""

    def __init__(self, numbering: Numbering) -> None:
        self.numbering = numbering
        self.serials = KeyMap(numbering.space)

    @property
    def is_complete(self) -> bool:
        return self.serials.count == self.numbering.space

    def fork(self) -> "StoredVariable":
        twin = twin_of(self)
        twin.numbering = self.numbering.fork()
        twin.serials = self.serials.fork()
        return twin
