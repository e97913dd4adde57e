"""Row and column names, kept as blocks that turn into text only when something is written."""

import bisect
import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias, cast

import attrs
import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Booleans, Column, Integers, spell_member
from mathprog.text.members import LONGEST_NAME, MemberNames, Speller, shortened
from mathprog.text.texts import Selection, Texts, blocks, chain

if TYPE_CHECKING:
    from mathprog.ir.many_names import ManyNames

    Part: TypeAlias = "IndexedNames | ListedNames | ManyNames"

_MANY_SCALARS = 250
_FEW_MEMBERS = 200
"""For an object with up to so many members, the fixed cost of rendering outweighs that of its names."""


@attrs.frozen(eq=False, repr=False)
class IndexedNames:
    """Members of one model object. An unsubscripted object has no columns and a size of 1."""

    name: str
    subscripts: tuple[Column, ...]
    size: int


@attrs.frozen(eq=False, repr=False)
class ListedNames:
    """Names as a file gave them, in the problem's encoding. An empty one stands for no name."""

    names: NDArray[np.bytes_]

    @property
    def size(self) -> int:
        return len(self.names)


class ScalarNames(ListedNames):
    """The names of many model objects that have no subscripts."""

    __slots__ = ()

    def listed(self) -> list[str]:
        return list(map(bytes.decode, self.names.tolist()))


def scalar_names(names: NDArray[np.bytes_]) -> ScalarNames | list[str]:
    """As a part for `name_blocks`."""
    block = ScalarNames(names)
    return block if block.size >= _MANY_SCALARS else block.listed()


def name_blocks(parts: "Iterable[Part | list[str]]") -> "tuple[Part, ...]":
    """A list has the names of objects without subscripts. A long run of those becomes a single block."""
    found: list[Part] = []
    for are_scalars, group in itertools.groupby(parts, lambda part: isinstance(part, list)):
        if not are_scalars:
            found += cast("Iterable[Part]", group)
            continue
        names = list(itertools.chain.from_iterable(cast(Iterable[list[str]], group)))
        if len(names) < _MANY_SCALARS:
            found += [IndexedNames(name, (), 1) for name in names]
        else:
            found.append(ScalarNames(np.array(names, np.bytes_)))
    return tuple(found)


@attrs.frozen(eq=False, repr=False)
class Names:
    parts: "tuple[Part, ...]"
    encoding: str = "utf-8"
    """How the names are encoded in files, always with the surrogateescape error handler."""

    def __len__(self) -> int:
        return sum(part.size for part in self.parts)

    @functools.cached_property
    def blocks(self) -> tuple[IndexedNames | ListedNames, ...]:
        """The parts, with a block for each of the objects that share one."""
        return tuple(itertools.chain.from_iterable(map(_apart, self.parts)))

    def __getitem__(self, position: int) -> str:
        """One whole name, for a message; files get theirs in bulk."""
        for part in self.parts:
            if position >= part.size:
                position -= part.size
            elif isinstance(part, ListedNames):
                return bytes(part.names[position]).decode(self.encoding, "surrogateescape")
            elif isinstance(part, IndexedNames):
                return spell_member(part.name, (column.at(position) for column in part.subscripts))
            else:
                return spell_member(*part.member(position))
        raise IndexError(position)

    @functools.cached_property
    def gathered(self) -> tuple[IndexedNames | ListedNames, ...]:
        """The blocks to render from. A long run of small objects is spelled once, and becomes one block."""
        found: list[IndexedNames | ListedNames] = []
        for are_small, group in itertools.groupby(self.parts, _is_small):
            run = list(group)
            is_long = are_small and len(run) >= _MANY_SCALARS
            spelled = (
                _as_one(cast(list[IndexedNames], run), self.encoding).spelled(self.encoding)
                if is_long
                else None
            )
            for part in run if spelled is None else [ListedNames(spelled)]:
                found += _to_render(part, self.encoding)
        return tuple(found)

    def has_name(self, positions: Integers) -> Booleans:
        named = [
            block.names != b"" if isinstance(block, ListedNames) else np.ones(block.size, np.bool_)
            for block in self.gathered
        ]
        return np.concatenate([np.zeros(0, np.bool_), *named])[positions]

    def render(self, positions: Selection | None = None) -> NDArray[np.bytes_]:
        """The encoded names, all or those at `positions`; long ones are cut as glpsol cuts them."""
        wanted = slice(None) if positions is None else positions
        if isinstance(wanted, slice):
            wanted = np.arange(*wanted.indices(len(self)))
        order = np.argsort(wanted, kind="stable")
        renderer = Renderer(self)
        parts = [renderer.at(wanted[order[block]]).padded() for block in blocks(len(wanted))]
        names = np.empty(len(wanted), f"S{max((part.itemsize for part in parts), default=1)}")
        for block in reversed(blocks(len(wanted))):
            names[order[block]] = parts.pop()
        return names


def _is_small(part: "Part") -> bool:
    return isinstance(part, IndexedNames) and part.size <= _FEW_MEMBERS


def _apart(part: "Part") -> Iterable[IndexedNames | ListedNames]:
    return (
        [part]
        if isinstance(part, IndexedNames | ListedNames)
        else itertools.starmap(IndexedNames, part.apart())
    )


def _to_render(part: "Part", encoding: str) -> Iterable[IndexedNames | ListedNames]:
    if isinstance(part, IndexedNames | ListedNames) or part.size > _FEW_MEMBERS * len(part.objects):
        return _apart(part)
    spelled = part.spelled(encoding)
    return _apart(part) if spelled is None else [ListedNames(spelled)]


def _as_one(run: Sequence[IndexedNames], encoding: str) -> "ManyNames":
    from mathprog.ir.many_names import ManyNames, Subscripts

    arities, subscripts = np.array([len(block.subscripts) for block in run]), []
    for arity in set(arities.tolist()) - {0}:
        own = [block.subscripts for block in run if len(block.subscripts) == arity]
        subscripts.append(
            Subscripts(np.flatnonzero(arities == arity), tuple(map(_concatenated, zip(*own, strict=True))))
        )
    names = np.array(list(map(Speller(encoding).text, (block.name for block in run))))
    return ManyNames(names, np.array([block.size for block in run]), subscripts)


def _concatenated(columns: Sequence[Column]) -> Column:
    """Most of them share their symbols, which are then taken only once."""
    shared = {id(column.symbols): column.symbols for column in columns}
    starts = dict(zip(shared, itertools.accumulate(map(len, shared.values()), initial=0), strict=False))
    codes = [np.arange(column.size) if column.codes is None else column.codes for column in columns]
    offsets = np.repeat([starts[id(column.symbols)] for column in columns], list(map(len, codes)))
    return Column(np.concatenate(list(shared.values())), np.concatenate(codes, dtype=np.intp) + offsets)


class Renderer:
    """Turns names into text a block at a time, their bytes passed through a translation table if given."""

    def __init__(self, names: Names, translation: bytes | None = None) -> None:
        self._blocks = names.gathered
        self._speller = Speller(names.encoding, translation)
        self._members: dict[int, MemberNames] = {}
        self.starts = list(itertools.accumulate((block.size for block in self._blocks), initial=0))

    def members(self, index: int) -> MemberNames:
        """The tables behind a block of indexed names, by its place in `Names.gathered`."""
        if index not in self._members:
            block = self._blocks[index]
            assert isinstance(block, IndexedNames)
            self._members[index] = MemberNames(block.name, block.subscripts, block.size, self._speller)
        return self._members[index]

    def at(self, positions: Selection, before: bytes = b"", after: bytes = b"") -> Texts:
        """The names in a range or at rising positions, each between two fixed texts."""
        parts = self._split(positions)
        return chain([(self._fields(*part, before, after), part[-1]) for part in parts])

    def _split(self, positions: Selection) -> Iterator[tuple[int, Selection, int]]:
        """Each block that is met, the positions within it, and their number."""
        if isinstance(positions, slice):
            start, stop = positions.start, positions.stop
        else:
            start, stop = (int(positions[0]), int(positions[-1]) + 1) if len(positions) else (0, 0)
        for index in range(bisect.bisect(self.starts, start) - 1, bisect.bisect_left(self.starts, stop)):
            offset = self.starts[index]
            low, high = max(start, offset), min(stop, self.starts[index + 1])
            if isinstance(positions, slice):
                members: Selection = slice(low - offset, high - offset)
            else:
                low, high = positions.searchsorted([low, high]).tolist()
                members = positions[low:high] - offset
            if low < high:
                yield index, members, high - low

    def _fields(
        self, index: int, members: Selection, count: int, before: bytes, after: bytes
    ) -> list[Texts | bytes]:
        block = self._blocks[index]
        if isinstance(block, IndexedNames):
            return self.members(index).fields(members, count, before, after)
        listed = block.names[members]
        if listed.itemsize <= LONGEST_NAME:
            return [before, Texts.unpadded(self._speller.translated(listed)), after]
        texts = Texts.unpadded(self._speller.translated(listed.astype(f"S{LONGEST_NAME + 1}")))
        return [before, shortened(texts, LONGEST_NAME + 1), after]
