"""A sum that draws in several places, a part of its tuples at a time, so that only their draws are held.

The same goes for `prod`, `min` and `max`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Protocol

import numpy as np

from mathprog.analysis.expressions import Conditional, Constant, Entry, Expression, Iterated, Type
from mathprog.evaluate.arrays.evaluator import ArrayEvaluator
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.workload import CHUNK
from mathprog.failures import Oversize, Replay
from mathprog.operators.arithmetic import REDUCTIONS, is_moderate
from mathprog.symbols import Floats


class InBulk(Protocol):
    arrays: ArrayEvaluator

    def speculating(self) -> AbstractContextManager[None]: ...

    def in_bulk(
        self, roots: Sequence[Expression], frame: Frame | None, most_held: int | None
    ) -> AbstractContextManager[None]: ...


class LongSum:
    """Its indexing entries must not lead to draws. Its predicate and its terms may."""

    def __init__(self, evaluators: InBulk, node: Iterated, is_predicate_random: bool) -> None:
        self._evaluators = evaluators
        self._workload = evaluators.arrays.context.workload
        self._reduction = REDUCTIONS[node.operator]
        self._most = CHUNK
        plan = evaluators.arrays.context.plan
        self._steps = plan.steps(node.indexing)
        self._term = node.integrand
        if is_predicate_random:
            self._steps = tuple(step for step in self._steps if isinstance(step, Entry))
            self._term = plan.programs.setdefault(("guarded term", node), _guarded_term(node))

    def value(self, root: Frame, restore: Callable[[], None]) -> float | None:
        """None if arrays cannot give it. `restore` takes back what the earlier parts have drawn."""
        total, has_begun = self._reduction.start, False
        try:
            for whole in self._wholes(root):
                self._workload.visit(whole.size)
                for terms in self._terms(whole):
                    has_begun = True
                    total = self._taken_in(total, terms)
            if np.isinf(total):
                raise Replay
        except Replay:
            if has_begun:
                restore()
            return None
        return total

    def _wholes(self, root: Frame) -> Iterator[Frame]:
        wholes = self._evaluators.arrays.loops.stepped(self._steps, root)
        while True:
            with self._evaluators.speculating():
                whole = next(wholes, None)
            if whole is None:
                return
            yield whole

    def _terms(self, frame: Frame) -> Iterator[Floats]:
        evaluators, workload = self._evaluators, self._workload
        for part in frame.chunks(lambda: self._most):
            workload.held = 0
            try:
                with evaluators.in_bulk([self._term], part, 2 * CHUNK if part.size > 1 else None):
                    terms = part.flat(evaluators.arrays.numbers(self._term, part))
            except Oversize as oversize:
                self._most = max(1, part.size // oversize.factor)
                yield from self._terms(part)
            else:
                yield terms

    def _taken_in(self, total: float, terms: Floats) -> float:
        """One term at a time, so that a sum rounds as glpsol's does, and the first of equal zeros stays."""
        if self._reduction.is_extreme:
            extreme = terms.argmin() if self._reduction.start > 0 else terms.argmax()
            return self._reduction.step.scalar(total, terms.item(extreme))
        totals = self._reduction.array.accumulate(np.append(total, terms))
        if not is_moderate(totals):
            raise Replay
        return float(totals[-1])


def _guarded_term(node: Iterated) -> Conditional:
    """The term where the predicate holds, and elsewhere a number that changes nothing."""
    assert node.indexing.predicate is not None
    neutral = Constant(node.span, Type.NUMERIC, 0, REDUCTIONS[node.operator].start)
    return Conditional(node.span, Type.NUMERIC, 0, (node.indexing.predicate,), (node.integrand,), neutral)
