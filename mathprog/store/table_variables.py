"""The members of all the variables in a machine-written model's table, under one series of keys."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mathprog.store.forking import twin_of
from mathprog.store.keys import KeyMap
from mathprog.store.numberings import Product
from mathprog.store.tuples import TupleSet
from mathprog.symbols import Booleans, Integers


class Listing(NamedTuple):
    """The members of a group's variables. Their first subscript tells the variable, and never falls."""

    numbering: Product
    ranks: Integers
    starts: Integers
    """Where each variable's members start in the numbering, and the last one's end."""


class TableVariables:
    """A member's key here is its variable's first key plus the key that it has in that variable.

    A variable that is in no listing has no subscripts, and its rank is its key.
    """

    def __init__(self, is_held: Booleans, listings: Sequence[Listing]) -> None:
        """`is_held` tells by rank which variables it is for."""
        count = self.space = len(is_held)
        self.listings = listings
        self.bases: list[int] = []
        """The first key of each listing."""
        self.listing_of_rank = np.full(count, -1, np.int32)
        self.firsts: Integers = np.arange(count)
        """By rank. It is -1 for an object that is not held."""
        self.counts = np.ones(count, np.int64)
        for place, (numbering, ranks, starts) in enumerate(listings):
            self.listing_of_rank[ranks] = place
            self.firsts[ranks] = starts[:-1] + self.space
            self.counts[ranks] = np.diff(starts)
            self.bases.append(self.space)
            self.space += numbering.space
        self._owners = np.concatenate([np.arange(count), *(each.ranks for each in listings)], dtype=np.int32)
        self._starts = np.append(np.arange(count), self.firsts.take(self._owners[count:]))
        self.firsts[~is_held] = -1
        self.has_tree = np.zeros(count, np.bool_)
        """By rank, whether the store has a `StoredVariable` for it too."""
        self.serials = KeyMap(self.space)
        self.indexed = 0
        """So many of the elemental variables have been entered in `serials`."""

    def fork(self) -> "TableVariables":
        twin = twin_of(self)
        twin.has_tree = self.has_tree.copy()
        twin.serials = self.serials.fork()
        return twin

    def index(self, ranks: Integers, keys: Integers) -> None:
        """Catches up with the elemental variables, which trees add to as well."""
        firsts = self.firsts.take(ranks[self.indexed :])
        own = np.flatnonzero(firsts >= 0)
        self.serials.add_at(firsts.take(own) + keys[self.indexed :].take(own), own + self.indexed)
        self.indexed = len(ranks)

    def ranks_of(self, keys: Integers) -> Integers:
        return self._owners.take(self._starts.searchsorted(keys, "right") - 1)

    def numbering(self, rank: int) -> Product:
        """Of one variable's members."""
        place = self.listing_of_rank.item(rank)
        if place < 0:
            return Product([])
        numbering, _, starts = self.listings[place]
        first, *others = numbering.factors
        if first.dimension == 1:
            return Product(
                others if self.counts[rank] else [TupleSet.of_columns(numbering.members(starts[:0])[1:])]
            )
        # The first factor has the variable's number, and the subscripts whose sets depend on that.
        start, stride = self.firsts[rank] - self.bases[place], numbering.space // first.size
        _, *subscripts = first.take(start // stride + np.arange(self.counts[rank] // stride))
        return Product([TupleSet.of_columns(subscripts), *others])
