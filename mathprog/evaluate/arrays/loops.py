"""Indexing expressions: from a frame to the frames of the tuples inside it."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mathprog.analysis.expressions import Call, Entry, Expression, Indexing, Iterated
from mathprog.evaluate.arrays.frames import CHUNK, Frame, axes_of
from mathprog.evaluate.arrays.joins import joined_frame
from mathprog.evaluate.failures import Oversize, limit_tuples
from mathprog.evaluate.operators.ranges import loop_sizes
from mathprog.evaluate.planning.planner import Conjunct, Join, Product, Step
from mathprog.evaluate.storage.keys import spread
from mathprog.evaluate.storage.symbols import Coded, Value
from mathprog.symbols import Integers

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

WORTH_PLANNING = 2**15
"""Below this many tuples a scan is as quick as a join."""
_LEAST_SAVING = 4
"""Skipping zero terms pays only if it leaves this many times less to evaluate."""


class Window:
    """A stretch of the first entry's members. `has_more` tells afterwards whether any lay beyond it."""

    def __init__(self, start: int, stop: int) -> None:
        self.start, self.stop, self.has_more = start, stop, False


class _Runs(NamedTuple):
    """For each tuple, `counts` members from `firsts` on; `take` gives members by position."""

    take: Callable[[Integers], Sequence[Value]]
    firsts: Integers
    counts: Integers


class ArrayLoops:
    def __init__(self, run: "Run") -> None:
        self._run = run

    def frames(
        self, node: Indexing | Iterated, frame: Frame, window: Window | None = None
    ) -> Iterator[Frame]:
        """The node's tuples in order, in frames that may be too large to evaluate anything on."""
        return self.stepped(self._run.planner.steps(node), frame, window)

    def chunks(self, whole: Frame | None) -> Iterator[Frame]:
        if whole is not None:
            self._run.mode.visit(whole.size)
            yield from whole.chunks()

    def tuples(self, node: Indexing | Iterated, frame: Frame) -> Iterator[Frame]:
        for whole in self.frames(node, frame):
            yield from self.chunks(whole)

    def terms(self, node: Iterated, frame: Frame) -> Iterator[tuple[Frame, Frame | None]]:
        """Each frame of a sum, and the part of it that is left when terms with a zero factor are skipped."""
        product = self._run.planner.product(node)
        for whole in self.frames(node, frame):
            if product is None or whole.size < WORTH_PLANNING or self._run.mode.may_draw:
                yield whole, whole
            else:
                yield from whole.piecewise(functools.partial(self._without_zeros, product))

    def stepped(self, steps: Sequence[Step], frame: Frame, window: Window | None = None) -> Iterator[Frame]:
        for position, step in enumerate(steps):
            try:
                inner = (
                    self._entered(step, frame, window)
                    if isinstance(step, Entry)
                    else self._filtered(step, frame)
                )
            except Oversize as oversize:
                factor = oversize.factor
                self._run.mode.foresee(factor * CHUNK)
            else:
                if inner is None:
                    return
                frame, window = inner, None
                continue
            for part in frame.parts(factor):
                yield from self.stepped(steps[position:], part, window)
            return
        yield frame

    def _entered(self, entry: Entry, frame: Frame, window: Window | None) -> Frame | None:
        take, firsts, counts = self._runs(entry, frame)
        if window is not None:
            window.has_more |= bool(counts.max() > window.stop)
            firsts, counts = firsts + window.start, np.clip(counts, window.start, window.stop) - window.start

        def bound(positions: Integers) -> dict[int, Value]:
            return {dummy.slot: value for dummy, value in zip(entry.dummies, take(positions), strict=True)}

        count = int(counts.max())
        if not count:
            return None
        limit_tuples(count, entry.span)
        if counts.size == 1 or counts.min() == count:
            first = int(firsts.max())
            if firsts.size == 1 or firsts.min() == first:
                return frame.extended(count, bound(np.arange(first, first + count)))
            frame.limit(firsts.size * count)
            inner = frame.extended(count, {})
            return inner.binding(bound(inner.lift(firsts) + np.arange(count)))
        # Ragged: every axis from the first that the members depend on becomes one with theirs.
        firsts, counts = np.broadcast_arrays(firsts, counts)
        axis = axes_of(counts.shape)[0]
        span = frame.shape[axis:]
        frame.limit(math.prod(span))
        frame.limit_merge(axis, int(counts.sum()) * math.prod(span) // counts.size)
        picks, positions = spread(
            *(np.broadcast_to(each[(0,) * axis], span).ravel() for each in (firsts, counts))
        )
        return frame.merged(axis, len(frame.shape) - 1, picks, bound(positions))

    def _runs(self, entry: Entry, frame: Frame) -> _Runs:
        run = self._run
        filters = [component for _, component in entry.filters]
        source = self._projected([entry.set, *filters], frame)
        frame.limit(source.size)
        if isinstance(entry.set, Call) and entry.set.function == "..":
            return self._range(entry.set, source)
        family, which = run.array_sets.members(entry.set, source)
        if filters:
            lead = family.lead(which)
            fixed = (*range(len(lead)), *(position + len(lead) for position, _ in entry.filters))
            heads, family = family.pairs.sliced(fixed)
            which = heads.find([*lead, *run.arrays.components(filters, source)])
        return _Runs(family.take, family.starts.take(which), family.sizes.take(which))

    def _range(self, node: Call, frame: Frame) -> _Runs:
        start, end, step = self._run.array_sets.range_ends(node, frame)
        counts = loop_sizes(start, end, step)
        least, most = float(start.min()), float((start + counts).max())
        is_counting = (step == 1).all() and (start == np.floor(start)).all()
        if is_counting and most - least < 2**31 and abs(least) < 2**52:
            numbers = self._run.table.progression(least + 0.0, int(most - least))
            return _Runs(
                lambda positions: [Coded(numbers, positions)], (start - least).astype(np.int64), counts
            )
        family, which = self._run.array_sets.ranges(start, counts, step, frame)
        return _Runs(family.take, family.starts.take(which), family.sizes.take(which))

    def _projected(self, nodes: Sequence[Expression], frame: Frame) -> Frame:
        if frame.size == 1:
            return frame
        dependences = [self._run.facts.dependence(node) for node in nodes]
        if any(dependence.draws for dependence in dependences):
            return frame
        return frame.projected([slot for dependence in dependences for slot in dependence.slots])

    def _filtered(self, conjunct: Conjunct, frame: Frame) -> Frame | None:
        arrays = self._run.arrays
        source = arrays.projected(conjunct.condition, frame)
        if conjunct.join and source.size >= WORTH_PLANNING and not self._run.mode.may_draw:
            candidates = joined_frame(self._run, conjunct.join, frame)
            if candidates is None:
                return None
            frame, source = candidates, arrays.projected(conjunct.condition, candidates)
        frame.limit(source.size)
        self._run.mode.visit(source.size)
        holds = arrays.truths(conjunct.condition, source)
        return frame.narrowed(holds if conjunct.wanted else ~holds)

    def _without_zeros(self, product: Product, frame: Frame) -> Frame | None:
        """The frame itself where skipping would not pay."""
        run = self._run
        given = {each: run.parameter(each.name) for each in product.factors if run.planner.is_given(each)}
        sparsest = min(given, key=lambda factor: given[factor].density)
        if _LEAST_SAVING * given[sparsest].density > 1:
            return frame
        # Skipped terms must still fail where they would have: the other factors are evaluated, unless
        # they have a value for sure, on no more of the frame than each depends on.
        total = [factor for factor in given if given[factor].is_total and factor is not sparsest]
        others = [factor for factor in product.factors if factor is not sparsest and factor not in total]
        subscripts = [subscript for factor in total for subscript in factor.subscripts]
        variable = [product.variable] if product.variable else []
        for node in (*others, *subscripts, *product.divisors, *variable):
            size = run.arrays.projected(node, frame).size
            if _LEAST_SAVING * size > frame.size:
                return frame
            frame.limit(size)
        for factor in total:
            if not given[factor].domain.covers(run.arrays.components(factor.subscripts, frame)):
                return frame
        for node in others:
            run.arrays.numbers(node, frame)
        if not all(run.arrays.numbers(divisor, frame).all() for divisor in product.divisors):
            return frame
        return self._filtered(Conjunct(sparsest, True, Join(sparsest.subscripts, sparsest)), frame)
