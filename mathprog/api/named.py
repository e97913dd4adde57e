"""What an instance and a result share: the model's objects by name."""

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, NoReturn

from mathprog import ir
from mathprog.evaluate.run import Run

# The command never asks for an object, so what lists them is imported on use.
if TYPE_CHECKING:
    from mathprog.api.listings import Listings
    from mathprog.api.members import Members


class Named:
    """The objects of a model by name."""

    def __init__(self, run: Run, problem: ir.Problem, solution: ir.Solution | None) -> None:
        self._listed = run, problem, solution
        self._members: dict[str, Members] = {}

    @functools.cached_property
    def _listings(self) -> "Listings":
        from mathprog.api.listings import Listings

        return Listings(*self._listed)

    def __getitem__(self, name: str) -> "Members":
        declaration = self._listings.declaration(name)
        if name not in self._members:
            from mathprog.api.members import Members

            self._members[name] = Members(self._listings, declaration)
        return self._members[name]

    def __contains__(self, name: object) -> bool:
        return name in self._listings.names()

    def __reduce__(self) -> NoReturn:
        self._listings.__reduce__()

    def __iter__(self) -> Iterator[str]:
        return iter(self._listings.names())

    def _ipython_key_completions_(self) -> list[str]:
        return self._listings.names()
