"""One object of an instance or a result, as a mapping by subscript."""

import functools
import itertools
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

from mathprog.analysis.statements import Declaration, SetDeclaration
from mathprog.api.arguments import Missing, suggestion
from mathprog.api.arithmetic import Arithmetic
from mathprog.api.columns import Table, Tabular, key_array
from mathprog.api.declarations import kind_of
from mathprog.api.listings import Listings
from mathprog.diagnostics import MathProgError, error
from mathprog.diagnostics.wording import tallied
from mathprog.store.tuples import Member
from mathprog.symbols import Column, Symbol, as_text, parse_number, spell, spell_member, spell_tuple

_SHOWN = 6
_FIGURES = {
    "variable": ("dual", "lower", "upper", "status"),
    "constraint": ("dual", "lower", "upper", "slack", "status"),
}


class Members(Mapping[Any, Any], Tabular, Arithmetic):
    """A set, parameter, variable, constraint or objective: its values by subscript, in the model's order.

    A key is one symbol or a tuple of them, and `()` where there are no subscripts. An indexed set gives a
    tuple of members for each key. A simple set has its members as keys, each with the value True.
    """

    def __init__(
        self, listings: Listings, declaration: Declaration, figure: str = "value", only_used: bool = False
    ) -> None:
        self._listings, self._declaration = listings, declaration
        self._figure, self._only_used = figure, only_used
        self._is_simple_set = isinstance(declaration, SetDeclaration) and not declaration.arity
        self._is_indexed_set = isinstance(declaration, SetDeclaration) and declaration.arity > 0
        self._known: dict[Any, Any] | None = None
        self._at_hand: dict[Any, Any] = {}
        self._searches = 0

    @property
    def name(self) -> str:
        return self._declaration.name

    @property
    def kind(self) -> str:
        """One of "set", "parameter", "variable", "constraint" and "objective"."""
        return kind_of(self._declaration)

    @property
    def value(self) -> Any:
        """Of an object without subscripts; for a simple set, the tuple of its members."""
        if self._declaration.arity:
            hint = f'give the subscripts in brackets, or take all values with dict(result["{self.name}"])'
            raise MathProgError(error(f"{self.name} has subscripts, so it has no single value", hint=hint))
        return tuple(self) if self._is_simple_set else self[()]

    @functools.cached_property
    def dual(self) -> "Members":
        """A constraint's shadow prices, or a variable's reduced costs. NaN if the solution has none."""
        return self._other("dual")

    @functools.cached_property
    def lower(self) -> "Members":
        """The lower bounds, or minus infinity."""
        return self._other("lower")

    @functools.cached_property
    def upper(self) -> "Members":
        """The upper bounds, or infinity."""
        return self._other("upper")

    @functools.cached_property
    def slack(self) -> "Members":
        """How far each constraint is from the nearer of its bounds."""
        return self._other("slack")

    @functools.cached_property
    def status(self) -> "Members":
        """Each one "basic", "at lower", "at upper", "free", "fixed" or, without a basis, "undefined"."""
        return self._other("status")

    @functools.cached_property
    def used(self) -> "Members":
        """Just those members of a variable that are columns of the problem, which may be far fewer."""
        return Members(self._listings, self._declaration, self._figure, self.kind == "variable")

    def _other(self, figure: str) -> "Members":
        if figure not in _FIGURES.get(self.kind, ()):
            owners = " and ".join(f"{kind}s" for kind, figures in _FIGURES.items() if figure in figures)
            raise _NoFigure(error(f"the {self.kind} {self.name} has no .{figure}: only {owners} do"))
        return Members(self._listings, self._declaration, figure, self._only_used)

    def __float__(self) -> float:
        value = self.value
        if not isinstance(value, float):
            raise MathProgError(error(f"{self._title} is not a number"))
        return value

    def __bool__(self) -> bool:
        return bool(len(self) if self._width else self.get(()))

    def __eq__(self, other: object) -> bool:
        """Without subscripts it also equals its value: a test against a number must not just be False."""
        if not self._width and isinstance(other, numbers.Real | str):
            return bool(self.get(()) == other)
        if self._is_simple_set and isinstance(other, Set):
            return self._all().keys() == other
        return super().__eq__(other)

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else str(self)

    def __getitem__(self, key: Any) -> Any:
        found = self._find(key)
        if found is None:
            raise self._missing(key)
        return found

    def __contains__(self, key: object) -> bool:
        return self._find(key) is not None

    def get(self, key: Any, default: Any = None) -> Any:
        found = self._find(key)
        return default if found is None else found

    def __iter__(self) -> Iterator[Any]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all()) if self._is_indexed_set else self._table().size

    def _find(self, key: object) -> Any:
        try:
            return (self._known or self._at_hand)[key]
        except (KeyError, TypeError):
            self._searches += 1
        if self._searches == self._listings.patience and self.kind in _FIGURES:
            # The caller is looping, so listing all that is in the problem will pay.
            self._at_hand = self._values(self._listings.table(self._declaration, self.kind == "variable"))
        member = _member(key)
        if member is None or len(member) != self._width:
            return None
        if self._is_simple_set:
            return self._all().get(member if len(member) > 1 else member[0])
        return self._listings.member(self._declaration, member, self._figure, self._only_used)

    @property
    def _width(self) -> int:
        """The number of components in a key."""
        if isinstance(self._declaration, SetDeclaration) and self._is_simple_set:
            return self._declaration.dimension
        return self._declaration.arity

    def _all(self) -> dict[Any, Any]:
        if self._known is None:
            self._known = self._sets() if self._is_indexed_set else self._values(self._table())
        return self._known

    def _values(self, table: Table) -> dict[Any, Any]:
        keys = _keys(list(table.keys.values()), table.size)
        if self._is_simple_set:
            return dict.fromkeys(keys, True)
        return dict(zip(keys, table.figures[self._figure].expanded().tolist(), strict=True))

    def _sets(self) -> dict[Any, Any]:
        subscripts, starts, components = self._listings.inspector.set(self.name)
        members = tuple(_keys(components, starts.item(-1)))
        sets = map(members.__getitem__, itertools.starmap(slice, itertools.pairwise(starts.tolist())))
        return dict(zip(_keys(subscripts, len(starts) - 1), sets, strict=True))

    def _table(self) -> Table:
        table = self._listings.table(self._declaration, self._only_used)
        if self._figure == "value":
            return table
        return table._replace(figures={self._figure: table.figures[self._figure]})

    def _missing(self, key: object) -> Missing:
        member, width = _member(key), self._width
        if member is None:
            message = f"a subscript of {self.name} must be a number or a string, but the key is {key!r:.80}"
            return Missing(error(message, hint="to take a slice, use to_pandas() or to_polars()"))
        if len(member) != width:
            message = f"a key of {self.name} has {width} component{'s' * (width != 1)}, not {len(member)}"
            return Missing(error(message, hint=None if width else f'use result["{self.name}"].value'))
        if self._is_simple_set:
            message = f"{spell_tuple(member)} is not in {self.name}"
        elif self.kind in ("set", "parameter"):
            message = f"{spell_member(self.name, member)} has no value"
        else:
            message = f"there is no {spell_member(self.name, member)}" + " in the problem" * self._only_used
        return Missing(error(message, hint=self._near(member)))

    def _near(self, member: Sequence[Symbol]) -> str | None:
        try:
            if self.kind != "variable" and self._is_vast():
                return None
            columns = self._listings.table(self._declaration, self.kind == "variable").keys.values()
        except MathProgError:
            return None
        for symbol, column in zip(member, columns, strict=False):
            symbols = dict.fromkeys(column.symbols.tolist())
            if symbol in symbols:
                continue
            twin = parse_number(symbol) if isinstance(symbol, str) else as_text(symbol)
            if twin is not None and twin in symbols:
                return f"did you mean the {'string' if isinstance(twin, str) else 'number'} {spell(twin)}?"
            if hint := suggestion(as_text(symbol), (each for each in symbols if isinstance(each, str))):
                return hint
        return None

    def _is_vast(self) -> bool:
        return not self._only_used and self._listings.inspector.is_vast(self.name)

    @property
    def _title(self) -> str:
        return f"{self.kind} {self.name}" + ("" if self._figure == "value" else f".{self._figure}")

    def __repr__(self) -> str:
        try:
            return f"<{self._title}{self._contents()}>"
        except MathProgError as failure:
            return f"<{self._title}: {failure.message}>"

    def _contents(self) -> str:
        if not self._width:
            return f" = {self.value!r}"
        if self._declaration.domain and self._is_vast():
            return " ".join(self._declaration.domain.span.text.split())
        first = self._all() if self._is_indexed_set else self._values(self._table().head(_SHOWN))
        shown = [
            _brief(key) if self._is_simple_set else f"{_brief(key)}: {_brief(value)}"
            for key, value in itertools.islice(first.items(), _SHOWN)
        ]
        count = len(self)
        return f", {tallied(count, 'member')}: {{{', '.join(shown + ['...'] * (count > _SHOWN))}}}"

    def _repr_html_(self) -> str | None:
        from mathprog.api.notebook import frame_table

        try:
            return None if self._is_vast() else frame_table(self._title, self._table())
        except MathProgError:
            return None


class _NoFigure(MathProgError, AttributeError):
    """Also an AttributeError, so that `hasattr` and debuggers work."""


def _brief(value: object) -> str:
    text = repr(value[:40] if isinstance(value, tuple) else value)
    return text if len(text) <= 60 else text[:57] + "..."


def _keys(columns: Sequence[Column], size: int) -> Iterable[Any]:
    lists: list[list[Any]] = [key_array(column).tolist() for column in columns]
    return [()] * size if not lists else lists[0] if len(lists) == 1 else zip(*lists, strict=True)


def _member(key: object) -> Member | None:
    if type(key) is int and abs(key) < 2**53:  # The general tests take longer than finding the member.
        return (float(key),)
    parts: tuple[Any, ...] = key if isinstance(key, tuple) else (key,)
    if not all(isinstance(part, str | numbers.Real) for part in parts):
        return None
    try:
        member = tuple(str.__str__(part) if isinstance(part, str) else float(part) + 0.0 for part in parts)
    except OverflowError:
        return None
    return member if all(isinstance(part, str) or math.isfinite(part) for part in member) else None
