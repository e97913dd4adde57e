"""A recurrence's definition in two stages, so that each wave costs only a few array operations.

In `min(d[i - 1, j] + cost[i, j], d[i, j - 1])`, the costs and the places of the two members of `d` are found
once, for many waves together. What is left for a wave is to take those members, add, and compare. Where the
waves are too thin for arrays, the same is left for a compiled loop. Prepared updates are staged too.
"""

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence, Set

import numpy as np

from mathprog.analysis.expressions import (
    Call,
    Chain,
    Conditional,
    Constant,
    Expression,
    Iterated,
    Reference,
    Type,
)
from mathprog.analysis.walk import children, names_in
from mathprog.evaluate.arrays.evaluator import ArrayEvaluator
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.context import Part
from mathprog.failures import Replay
from mathprog.operators.arithmetic import OPERATORS, REDUCTIONS, is_moderate
from mathprog.operators.functions import called
from mathprog.operators.strings import RELATIONS
from mathprog.store.symbols import Value, boxed_of
from mathprog.symbols import Booleans, Floats, Integers

Stage = Callable[[slice], Floats]
"""Gives a node's values for a stretch of a frame's tuples, from the members that are known by then."""
Read = Callable[[str, Sequence[Value], Frame, Booleans], Stage]
"""Stages a parameter's members, given its name, their subscripts, their frame and the guard."""
Find = Callable[[Sequence[Value], Frame, Booleans], Integers]


class Stager:
    """It raises `Replay` for a definition that cannot be taken apart so.

    Every part is computed for all the tuples of a wave. Where a guard keeps a tuple out, it computes with 1.
    """

    def __init__(self, arrays: ArrayEvaluator, names: Set[str], read: Read) -> None:
        """`names` are the parameters whose values come only in the second stage."""
        self._arrays = arrays
        self._names = names
        self._read = read

    def staged(self, node: Expression, frame: Frame, guard: Booleans) -> Stage:
        """The guard has an entry for each of the frame's tuples."""
        if not guard.any():
            return np.ones(frame.size).__getitem__
        if self._is_known(node):
            evaluate = self._arrays.truths if node.type is Type.LOGICAL else self._arrays.numbers
            values = frame.flat(self._arrays.guarded(node, frame, guard.reshape(frame.shape), evaluate))
            return np.where(guard, values, 1.0).__getitem__
        if isinstance(node, Reference) and self._is_known(*node.subscripts):
            inner = frame.narrowed(guard.reshape(frame.shape))
            assert inner is not None
            return self._read(node.name, self._arrays.components(node.subscripts, inner), inner, guard)
        if isinstance(node, Chain) and node.type is Type.NUMERIC:
            stage, *others = (self.staged(operand, frame, guard) for operand in node.operands)
            for sign, other in zip(node.operators, others, strict=True):
                stage = functools.partial(_applied, OPERATORS[sign].array, [stage, other])
            return stage
        if isinstance(node, Call):
            function = _array_form(node)
            return functools.partial(
                _applied, function, [self.staged(each, frame, guard) for each in node.arguments]
            )
        if isinstance(node, Conditional):
            return self._conditional(node, frame, guard)
        if isinstance(node, Iterated) and node.type is Type.NUMERIC and self._is_known(node.indexing):
            return self._reduction(node, frame, guard)
        raise Replay

    def _is_known(self, *nodes: Expression) -> bool:
        return self._names.isdisjoint(names_in(nodes))

    def _conditional(self, node: Conditional, frame: Frame, guard: Booleans) -> Stage:
        cases = []
        for condition, branch in zip(node.conditions, node.branches, strict=True):
            holds, taken = self.staged(condition, frame, guard), guard
            if self._is_known(condition):
                taken = guard & (holds(slice(None)) != 0)
                guard = guard & ~taken
            if taken.any():
                cases.append((holds, self.staged(branch, frame, taken)))
        otherwise = (
            self.staged(node.otherwise, frame, guard) if node.otherwise else np.zeros(frame.size).__getitem__
        )

        def choose(wave: slice) -> Floats:
            values: Floats = otherwise(wave)
            for holds, branch in reversed(cases):
                values = np.where(holds(wave), branch(wave), values)
            return values

        return choose

    def _reduction(self, node: Iterated, frame: Frame, guard: Booleans) -> Stage:
        reduction = REDUCTIONS[node.operator]
        inner, owners, starts = _terms_of(self._arrays, node, frame, guard)
        if reduction.is_extreme and (guard & (np.diff(starts) == 0)).any():
            raise Replay
        integrand = self.staged(node.integrand, inner, np.ones(inner.size, dtype=np.bool_))
        initial, totals = np.where(guard, reduction.start, 1.0), np.empty(frame.size)

        def reduce(wave: slice) -> Floats:
            own = slice(starts.item(wave.start), starts.item(wave.stop))
            totals[wave] = initial[wave]
            if own.start < own.stop:
                terms = integrand(own)
                reduction.array.at(totals, owners[own], terms)
                # Of 0 and -0, min and max take the first, which arrays do not promise.
                if reduction.is_extreme and not terms.all() and np.signbit(terms[terms == 0]).any():
                    raise Replay
            if not is_moderate(totals[wave]):
                raise Replay
            return totals[wave]

        return reduce


class FixedParts:
    """For each tuple of a frame, the parts of a definition that do not depend on the object being defined.

    It raises `Replay` for a definition that takes subscripts for the object, or a loop's tuples, from itself.
    """

    def __init__(self, arrays: ArrayEvaluator, name: str, frame: Frame, find: Find) -> None:
        """`find` gives the places of the members of the object called `name`."""
        self._arrays = arrays
        self._name = name
        self._frame = frame
        self._find = find
        self.columns: dict[Part, Iterable[object]] = {}

    def collect(self, node: Expression, guard: Booleans) -> None:
        """The guard has an entry for each tuple, and holds for those that may come to evaluate the node."""
        if isinstance(node, Constant):
            return
        if node.type is Type.SET:
            raise Replay
        if not guard.any():
            self.columns[Part(node)] = itertools.repeat(None, len(guard))
        elif self._is_fixed(node):
            self._evaluate(node, guard)
        elif isinstance(node, Reference) and node.name == self._name:
            inner = self._frame.narrowed(guard.reshape(self._frame.shape))
            if inner is None or not self._is_fixed(*node.subscripts):
                raise Replay
            subscripts = self._arrays.components(node.subscripts, inner)
            self.columns[Part(node, is_place=True)] = self._find(subscripts, inner, guard).tolist()
        elif isinstance(node, Conditional):
            for condition, branch in zip(node.conditions, node.branches, strict=True):
                taken, guard = self._split(condition, guard)
                self.collect(branch, taken)
            if node.otherwise is not None:
                self.collect(node.otherwise, guard)
        elif isinstance(node, Chain) and node.type is Type.LOGICAL:
            for operand in node.operands:
                holds, fails = self._split(operand, guard)
                guard = holds if node.operators[0] == "and" else fails
        elif isinstance(node, Iterated) and node.type is Type.NUMERIC and self._is_fixed(node.indexing):
            self._reduction(node, guard)
        else:
            for child in children(node):
                self.collect(child, guard)

    def _is_fixed(self, *nodes: Expression) -> bool:
        return self._name not in names_in(nodes)

    def _split(self, condition: Expression, guard: Booleans) -> tuple[Booleans, Booleans]:
        """The tuples for which the condition may hold, and those for which it may fail."""
        if condition.type is Type.LOGICAL and guard.any() and self._is_fixed(condition):
            holds = self._evaluate(condition, guard) != 0
            return guard & holds, guard & ~holds
        self.collect(condition, guard)
        return guard, guard

    def _evaluate(self, node: Expression, guard: Booleans) -> Floats:
        arrays, frame, guard = self._arrays, self._frame, guard.reshape(self._frame.shape)
        if node.type is Type.LOGICAL:
            found = frame.flat(arrays.guarded(node, frame, guard, arrays.truths))
            self.columns[Part(node)] = found.tolist()
        else:
            found = frame.flat(
                arrays.guarded(node, frame, guard, lambda *each: boxed_of(arrays.symbols(*each)))
            )
            self.columns[Part(node)] = arrays.context.table.unbox(found)
        return found

    def _reduction(self, node: Iterated, guard: Booleans) -> None:
        inner, _, starts = _terms_of(self._arrays, node, self._frame, guard)
        parts = FixedParts(self._arrays, self._name, inner, self._find)
        parts.collect(node.integrand, np.ones(inner.size, dtype=np.bool_))
        terms = list(zip(*parts.columns.values(), strict=True))
        stretches = itertools.starmap(slice, itertools.pairwise(starts.tolist()))
        self.columns[Part(node, of_terms=tuple(parts.columns))] = map(terms.__getitem__, stretches)


def _terms_of(
    arrays: ArrayEvaluator, node: Iterated, frame: Frame, guard: Booleans
) -> tuple[Frame, Integers, Integers]:
    """The frame of all terms, the tuple that owns each, and where each tuple's terms start."""
    guarded = frame.narrowed(guard.reshape(frame.shape))
    assert guarded is not None
    wholes = arrays.loops.frames(node, guarded)
    inner = next(wholes, None)
    if inner is None or next(wholes, None) is not None:
        raise Replay
    frame.limit(inner.size)
    arrays.context.workload.visit(inner.size)
    owners: Integers = inner.flat(inner.positions(frame))
    return inner, owners, owners.searchsorted(np.arange(frame.size + 1))


def _applied(operator: Callable[..., Floats], operands: Sequence[Stage], wave: slice) -> Floats:
    return operator(*[operand(wave) for operand in operands])


def _array_form(node: Call) -> Callable[..., Floats]:
    if node.function in RELATIONS and all(argument.type is Type.NUMERIC for argument in node.arguments):
        return RELATIONS[node.function]
    function = called(node.function)
    if function is None or function.array is None or function.variate or function.needs_table:
        raise Replay
    return function.array
