"""The names that rows and columns bear in a file: one pass for all formats."""

import functools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.diagnostics import MathProgError, error
from mathprog.formats.added_columns import CONSTANT_COLUMN, SLACK_PREFIX
from mathprog.formats.kinds import Dialect, Format
from mathprog.formats.writers.name_rules import NameRules, rules_for
from mathprog.ir import IndexedNames, ListedNames, Names, Problem
from mathprog.ir.names import Renderer, ScalarNames
from mathprog.symbols import Integers
from mathprog.text.decimals import integer_texts
from mathprog.text.members import LONGEST_NAME, MemberNames, Speller
from mathprog.text.texts import Offsets, Only, Pool, Selection, Shelf, Texts, blocks, join
from mathprog.threads import made_ahead, mapped_in_pairs

if TYPE_CHECKING:
    from mathprog.ir.names import Part

# What becomes of a name. From _NUMBERED up, it is the count of numbers that were tried in its place.
_PREFIXED, _KEPT, _NUMBERED = -1, 0, 1
_LONGEST_NUMBERED = 18  # A stem and 16 digits.

Stems = Callable[[Integers], Texts | bytes]
"""What stands before the number that replaces the name at each position."""


class FileNames:
    """The names of the rows or of the columns as a file has them. They are rendered on demand."""

    def __init__(self, names: Names, rules: NameRules, stems: Stems, objective: int | None = None) -> None:
        self.original = names
        self._rules, self._stems, self._objective = rules, stems, objective
        self._renderer = Renderer(names, rules.translation)
        self._fates = np.zeros(len(names), np.int32)
        self._doubtful = np.zeros(0, np.intp)
        if rules.row_stem:
            self._doubtful = self._unproven()
            self._mend()

    def __len__(self) -> int:
        return len(self._fates)

    def at(self, positions: Selection, before: bytes = b"", after: bytes = b"") -> Texts:
        """The names in a range or at rising positions, each between two fixed texts."""
        fates = self._fates[positions]
        if not fates.any():
            return self._renderer.at(positions, before, after)
        if isinstance(positions, slice):
            positions = np.arange(positions.start, positions.stop)
        kept, numbered = np.flatnonzero(fates < _NUMBERED), np.flatnonzero(fates >= _NUMBERED)
        numbers = positions[numbered] + 1 + (fates[numbered].astype(np.intp) - _NUMBERED) * len(self)
        default = numbers == (-1 if self._objective is None else self._objective + 1)
        numbered, objective = numbered[~default], numbered[default]
        fields = [
            Only(np.flatnonzero(fates == _PREFIXED), b"_"),
            Only(kept, self._renderer.at(positions[kept])),
            Only(numbered, self._stems(positions[numbered])),
            Only(numbered, integer_texts(numbers[~default], self._rules.digits)),
            Only(objective, self._rules.objective.encode() * len(objective)),
        ]
        return join([before, *fields, after], len(positions))

    def one(self, position: int) -> bytes:
        return bytes(self.at(slice(position, position + 1)).packed())

    @functools.cached_property
    def _widths(self) -> list[int]:
        """For each block of names, a length that none of them exceeds."""
        widths = [
            block.names.itemsize
            if isinstance(block, ListedNames)
            else self._renderer.members(index).width
            if block.size
            else 0
            for index, block in enumerate(self.original.gathered)
        ]
        if not self._fates.any():
            return [min(width, LONGEST_NAME) for width in widths]
        return [max(min(width, LONGEST_NAME) + len(b"_"), _LONGEST_NUMBERED) for width in widths]

    @property
    def width(self) -> int:
        """No name is longer."""
        return max(self._widths, default=0)

    def empty_pool(self, added: int) -> Pool:
        """With room for all the names, each with so many bytes more."""
        sizes = (block.size for block in self.original.gathered)
        room = sum(size * (width + added) for size, width in zip(sizes, self._widths, strict=True))
        return Pool(len(self), room + self.width + added)

    def table(self, before: bytes, block_size: int) -> Pool | Shelf:
        """All the names, each after a fixed text, to be looked up in any order."""
        parts = blocks(len(self), block_size)
        if self.width + len(before) <= Shelf.WIDEST:
            shelf = Shelf(len(self), self.width + len(before))
            mapped_in_pairs(lambda block: shelf.put(block, self.at(block, before)), parts)
            return shelf
        pool = self.empty_pool(len(before))
        with made_ahead(self.at(block, before) for block in parts) as rendered:
            for names in rendered:
                pool.extend(names)
        return pool

    def padded(self) -> NDArray[np.bytes_]:
        return np.concatenate([np.zeros(0, "S1"), *(self.at(block).padded() for block in blocks(len(self)))])

    def replaced(self) -> Offsets:
        """The positions of the names that gave way to a number."""
        return np.flatnonzero(self._fates >= _NUMBERED)

    def misread(self, rules: NameRules) -> Offsets:
        """The positions of the names that stricter rules would take for keywords."""
        found = [self._doubtful[block][rules.reserves(names)] for block, names in self._doubtful_names()]
        return np.concatenate([self._doubtful[:0], *found])

    def repeated(self) -> Offsets:
        """The positions of the names that have to yield to an equal one."""
        hashes = np.empty(len(self._doubtful), np.uint64)
        for block, names in self._doubtful_names():
            hashes[block] = _hashes(names)
        ordered = np.sort(hashes)
        shared = ordered[1:][ordered[1:] == ordered[:-1]]
        if not len(shared):
            return self._doubtful[:0]
        positions = self._doubtful[np.isin(hashes, shared)]
        written = np.concatenate([self.at(positions[block]).padded() for block in blocks(len(positions))])
        # The name stays with whoever needed the fewest changes to get it, and of those with the first.
        original = self.original.render(positions).astype(written.dtype)
        changes = (written.view(np.uint8) != original.view(np.uint8)).reshape(len(written), -1).sum(axis=1)
        order = np.lexsort((changes, self._fates[positions] >= _NUMBERED, written))
        return np.sort(positions[order[1:]][written[order[1:]] == written[order[:-1]]])

    def make_unique(self) -> None:
        while len(repeated := self.repeated()):
            self._fates[repeated] = np.maximum(self._fates[repeated], _KEPT) + 1
        if any(names.width > self._rules.longest for _, names in self._doubtful_names(self.replaced())):
            message = "fixed MPS has too few names of 8 characters for a problem of this size"
            raise MathProgError(error(message, hint="write free MPS instead"))

    def _doubtful_names(self, positions: Integers | None = None) -> Iterator[tuple[slice, Texts]]:
        positions = self._doubtful if positions is None else positions
        return ((block, self.at(positions[block])) for block in blocks(len(positions)))

    def _mend(self) -> None:
        rules = self._rules
        for block, names in self._doubtful_names():
            reserved = rules.reserves(names)
            legal = rules.allows(names) & (names.lengths + reserved <= rules.longest)
            self._fates[self._doubtful[block]] = np.where(
                legal, np.where(reserved, _PREFIXED, _KEPT), _NUMBERED
            )

    def _unproven(self) -> Offsets:
        """The names that must be looked at one by one. Most of a model's are cleared by their symbols."""
        parts = self.original.parts
        # Members of differently named objects cannot clash with each other, nor with a stem and a number.
        objects = {part.name for part in parts if isinstance(part, IndexedNames) and _is_plain(part.name)}
        if len(objects) + sum(map(_has_short_objects, parts)) < len(parts):
            return np.arange(len(self))
        starts, verdicts = self._renderer.starts, dict[int, bool]()
        doubtful = [
            np.arange(starts[index], starts[index + 1])
            for index, block in enumerate(self.original.gathered)
            if isinstance(block, ListedNames)
            or (block.size and not self._is_proven(self._renderer.members(index), verdicts))
        ]
        return np.concatenate([np.zeros(0, np.intp), *doubtful])

    def _is_proven(self, members: MemberNames, verdicts: dict[int, bool]) -> bool:
        if not members.subscripts or members.width > min(self._rules.longest, LONGEST_NAME - 1):
            return False
        for symbols, texts, _ in members.subscripts:
            if id(texts) not in verdicts:
                verdicts[id(texts)] = self._rules.allows_characters(texts) and _spelled_apart(symbols, texts)
        return all(verdicts[id(subscript.texts)] for subscript in members.subscripts)


class Naming(NamedTuple):
    problem: bytes
    rows: FileNames
    """An objective that is no row, or is not named as its row, has one more name after those of the rows."""
    columns: FileNames
    objective: int
    """Which of `rows` names the objective."""


class WrittenNames(NamedTuple):
    rows: NDArray[np.bytes_]
    columns: NDArray[np.bytes_]
    objective: bytes


def written_names(problem: Problem, format: Format, dialect: Dialect = "standard") -> WrittenNames:
    """The names that `write_problem` gives the rows and columns, in the problem's order."""
    _, rows, columns, objective = name_problem(problem, format, dialect)
    return WrittenNames(rows.padded()[: problem.row_count], columns.padded(), rows.one(objective))


def name_problem(problem: Problem, format: Format, dialect: Dialect) -> Naming:
    rules = column_rules = rules_for(format, dialect)
    if format == "lp" and dialect == "standard":
        ranged = np.isfinite(problem.row_lower) & np.isfinite(problem.row_upper)
        taken = [SLACK_PREFIX] * bool((problem.row_lower != problem.row_upper)[ranged].any())
        taken += [CONSTANT_COLUMN] * bool(problem.constant)
        column_rules = rules._replace(reserved_starts=tuple(taken))

    row_names, objective = problem.row_names, problem.objective_row
    mps = format in ("mps", "freemps")
    if objective is None or not (mps or row_names[objective] == problem.objective_name):
        name = "" if mps and dialect == "glpk" else problem.objective_name
        extra = IndexedNames(name or rules.objective, (), 1)
        row_names, objective = Names((*row_names.parts, extra), row_names.encoding), problem.row_count
    # In MPS, glpsol numbers an objective that is a row like any other.
    default = None if mps and objective < problem.row_count else objective
    rows = FileNames(row_names, rules, lambda _: rules.row_stem, default)
    columns = FileNames(
        problem.column_names, column_rules, _lp_stems(problem) if format == "lp" else lambda _: b"C"
    )
    if dialect == "standard":
        rows.make_unique()
        columns.make_unique()
    title = Speller(row_names.encoding, rules_for("glpk", dialect).translation).text(problem.name)
    return Naming(title[:LONGEST_NAME], rows, columns, objective)


def _lp_stems(problem: Problem) -> Stems:
    def stems(columns: Integers) -> Texts:
        lower, upper = problem.column_lower[columns], problem.column_upper[columns]
        binary = ((lower == 0) | (lower == -np.inf)) & (upper == 1)  # To glpsol, an absent bound is 0 here.
        kinds = np.where(lower == upper, 3, problem.integer[columns] * (1 + binary))
        return Texts.of([b"x_", b"y_", b"z_", b"s_"])[kinds]

    return stems


def _has_short_objects(part: "Part") -> bool:
    """Whether it has the names of many objects of a model, none of which is cut."""
    if isinstance(part, IndexedNames | ListedNames):
        return isinstance(part, ScalarNames) and part.names.itemsize < LONGEST_NAME // 2
    return part.objects.itemsize < LONGEST_NAME // 2


def _is_plain(name: str) -> bool:
    """Whether an object's name is an identifier that no format changes and no cut reaches."""
    return name.isascii() and name.isidentifier() and len(name) < LONGEST_NAME // 2


def _spelled_apart(symbols: NDArray[Any], texts: NDArray[np.bytes_]) -> bool:
    """Whether different symbols have different texts."""
    if symbols.dtype != object and ((symbols == np.rint(symbols)) & (np.abs(symbols) < 1e15)).all():
        return True
    spelled = texts.tolist()
    return len(set(spelled)) == len(spelled) or len(set(spelled)) == len(
        set(zip(spelled, symbols.tolist(), strict=True))
    )


def _hashes(texts: Texts) -> NDArray[np.uint64]:
    """Equal for equal texts, however wide the others in the block."""
    padded = texts.padded()
    words = padded.astype(f"S{-(-padded.itemsize // 8) * 8}").view(np.uint64).reshape(len(texts), -1)
    hashes = np.zeros(len(texts), np.uint64)
    # From the right, so that the padding leaves the hash at zero.
    for word in words.T[::-1]:
        hashes += word
        hashes *= np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> 29
    return hashes
