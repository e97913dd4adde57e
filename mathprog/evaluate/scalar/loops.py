"""Indexing expressions, one tuple at a time. A loop that turns out long is handed to the array evaluator."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from mathprog.analysis.expressions import Call, Entry, Indexing, Iterated
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import Failure
from mathprog.evaluate.operators.ranges import loop_size
from mathprog.evaluate.storage.tuples import Member
from mathprog.symbols import Symbol

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

Bindings = dict[int, Symbol]
"""The dummies' values, by slot."""
Loop = Callable[[Bindings], Iterator[object]]
"""Binds the dummies to each tuple in turn."""

Result = TypeVar("Result")
Node = TypeVar("Node", Indexing, Iterated)

_PATIENCE = 150
"""About as many tuples as can be evaluated one by one in the time that it takes to set up arrays."""
_BETWEEN_REPORTS = 10_000


class _HandedOver(Exception):
    def __init__(self, result: Any) -> None:
        self.result = result


class ScalarLoops:
    def __init__(self, run: "Run") -> None:
        self._run = run

    def tuples(self, node: Indexing) -> Loop:
        candidates = self._candidates(node, False)
        return lambda bindings: (True for passes in candidates(bindings) if passes)

    def handing_over(
        self,
        node: Node,
        compile_scalar: Callable[[Node, Loop], Callable[[Bindings], Result]],
        in_arrays: Callable[[Frame], Result],
    ) -> Callable[[Bindings], Result]:
        """Starting afresh is safe: members are computed and mentioned once, and direct draws stay here."""
        run = self._run
        candidates = self._candidates(
            node.indexing if isinstance(node, Iterated) else node, isinstance(node, Iterated)
        )
        was_long = False

        def loop(bindings: Bindings) -> Iterator[object]:
            nonlocal was_long
            patience, was_long = 0 if was_long else _PATIENCE, False
            for count, passes in enumerate(candidates(bindings)):
                if count == patience and not run.facts.dependence(node).draws:
                    visited = run.mode.visited
                    if (result := run.try_arrays(node, bindings, in_arrays)) is not None:
                        was_long = run.mode.visited - visited > _PATIENCE
                        raise _HandedOver(result)
                    patience = 4 * max(patience, _PATIENCE)
                if passes:
                    yield True

        scalar = compile_scalar(node, loop)

        def evaluate(bindings: Bindings) -> Result:
            try:
                return scalar(bindings)
            except _HandedOver as handed:
                result: Result = handed.result
                return result

        return evaluate

    def _candidates(self, node: Indexing, is_iterated: bool) -> Callable[[Bindings], Iterator[bool]]:
        """Binds each tuple of the entries, and tells whether the predicate keeps it."""
        entries = [
            ([dummy.slot for dummy in entry.dummies], self._members(entry, is_iterated))
            for entry in node.entries
        ]
        predicate = None if node.predicate is None else self._run.scalar.truth(node.predicate)
        mode = self._run.mode

        def candidates(bindings: Bindings, depth: int = 0) -> Iterator[bool]:
            slots, members = entries[depth]
            is_last = depth == len(entries) - 1
            for member in members(bindings):
                if len(slots) == 1:
                    bindings[slots[0]] = member[0]
                else:
                    bindings.update(zip(slots, member, strict=True))
                if is_last:
                    mode.visited += 1
                    if mode.on_progress and not mode.visited % _BETWEEN_REPORTS:
                        mode.on_progress()
                    yield predicate is None or predicate(bindings)
                else:
                    yield from candidates(bindings, depth + 1)

        return candidates

    def _members(self, entry: Entry, is_iterated: bool) -> Callable[[Bindings], Iterable[Member]]:
        scalar, source = self._run.scalar, entry.set
        if isinstance(source, Call) and source.function == "..":
            ends = self._run.scalar_sets.range_ends(source)

            def counted(bindings: Bindings) -> Iterable[Member]:
                start, end, step = ends(bindings)
                try:
                    return ((start + position * step,) for position in range(loop_size(start, end, step)))
                except Failure as failure:
                    raise failure.place(source, bindings) from None

            return counted
        members = self._run.scalar_sets.members(source)
        if not entry.filters:
            return lambda bindings: members(bindings).in_order()
        fixed = tuple(position for position, _ in entry.filters)
        filters = [scalar.symbol(component) for _, component in entry.filters]
        if is_iterated:  # there glpsol does not repeat a draw while the outer dummies stay the same
            filters = [
                scalar.remembered(node, each, True)
                for (_, node), each in zip(entry.filters, filters, strict=True)
            ]

        def sliced(bindings: Bindings) -> Iterable[Member]:
            head = tuple([component(bindings) for component in filters])
            return members(bindings).slice_one(fixed, head)

        return sliced
