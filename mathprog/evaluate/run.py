"""One run of a model: its objects, and the evaluators that work on them."""

import contextlib
import copy
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

import numpy as np

from mathprog.analysis.depth import deep_stack
from mathprog.analysis.expressions import Expression
from mathprog.analysis.statements import (
    Declaration,
    ParameterDeclaration,
    SetDeclaration,
    VariableDeclaration,
)
from mathprog.data.records import Dataset, ParameterData, SetData
from mathprog.diagnostics import MathProgError, Note, Span, error
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.arrays.loops import ArrayLoops
from mathprog.evaluate.arrays.membership import ArrayMembership
from mathprog.evaluate.arrays.sets import ArraySets
from mathprog.evaluate.arrays.values import ArrayValues
from mathprog.evaluate.failures import Failure, Refusal, Replay
from mathprog.evaluate.mode import Mode
from mathprog.evaluate.objects.constraints import Constraint, Rows
from mathprog.evaluate.objects.parameters import Parameter
from mathprog.evaluate.objects.sets import SetObject
from mathprog.evaluate.objects.variables import ElementalVariables, Variable
from mathprog.evaluate.operators.random import RandomStream
from mathprog.evaluate.options import Options, StatementProfile
from mathprog.evaluate.planning.draws import draw_paths
from mathprog.evaluate.planning.planner import Planner
from mathprog.evaluate.scalar.forms import ScalarForms
from mathprog.evaluate.scalar.loops import ScalarLoops
from mathprog.evaluate.scalar.recursion import Recursion
from mathprog.evaluate.scalar.sets import ScalarSets
from mathprog.evaluate.scalar.values import ScalarValues
from mathprog.evaluate.storage.symbols import SymbolTable
from mathprog.evaluate.storage.tuples import TupleSet
from mathprog.ir import Solution
from mathprog.symbols import Symbol

Result = TypeVar("Result")
ModelObject = SetObject | Parameter | Variable | Constraint


class Run:
    """Not safe for threads. A fork is independent of its origin, and cheap: they share what is stored."""

    def __init__(self, planner: Planner, dataset: Dataset, options: Options) -> None:
        self.planner, self.model, self.facts = planner, planner.model, planner.facts
        self.table = SymbolTable()
        self._encodings: set[str] = set()
        self.note_encodings([*dataset.encodings, *([self.model.encoding] if self.model.encoding else [])])
        self.random = RandomStream(options.seed)
        self.elemental = ElementalVariables()
        self.rows = Rows(self.elemental)
        self.solution: Solution | None = None
        self.profile: list[StatementProfile] = []
        self._set_up(options)
        self.objects: dict[str, ModelObject] = {}
        """A constraint is here once it is generated."""
        for rank, (name, declaration) in enumerate(self.model.declarations.items()):
            data = dataset.objects.get(name)
            if isinstance(declaration, SetDeclaration):
                self.objects[name] = SetObject(self, declaration, data if isinstance(data, SetData) else None)
            elif isinstance(declaration, ParameterDeclaration):
                self.objects[name] = Parameter(
                    self, declaration, data if isinstance(data, ParameterData) else None
                )
            elif isinstance(declaration, VariableDeclaration):
                self.objects[name] = Variable(self, declaration, rank)

    def _set_up(self, options: Options) -> None:
        self.options, self.uses_arrays = options, options.arrays
        self.mode, self.recursion = Mode(), Recursion(self)
        self.sequential: Counter[str] = Counter()
        self.arrays, self.loops = ArrayValues(self), ArrayLoops(self)
        self.array_sets, self.array_membership = ArraySets(self), ArrayMembership(self)
        self.scalar, self.scalar_loops = ScalarValues(self), ScalarLoops(self)
        self.scalar_sets, self.scalar_forms = ScalarSets(self), ScalarForms(self)

    def fork(self, options: Options | None = None) -> "Run":
        twin = copy.copy(self)
        twin._set_up(options or self.options)
        twin.random, twin.elemental, twin.profile = (
            copy.copy(self.random),
            self.elemental.fork(),
            self.profile.copy(),
        )
        twin.objects = {name: each.fork(twin) for name, each in self.objects.items()}
        return twin

    def set(self, name: str) -> SetObject:
        found = self.objects[name]
        assert isinstance(found, SetObject)
        return found

    def parameter(self, name: str) -> Parameter:
        found = self.objects[name]
        assert isinstance(found, Parameter)
        return found

    def variable(self, name: str) -> Variable:
        found = self.objects[name]
        assert isinstance(found, Variable)
        return found

    def suffixed(self, name: str) -> Variable | Constraint:
        found = self.objects[name]
        assert isinstance(found, Variable | Constraint)
        return found

    def note_encodings(self, encodings: Iterable[str]) -> None:
        """Output is in the legacy encoding of the input if all symbols beyond ASCII came in that one."""
        self._encodings = {*self._encodings, *encodings}
        self.table.encoding = next(iter(self._encodings)) if len(self._encodings) == 1 else "utf-8"

    def note_sequential(self, count: int, reason: str) -> None:
        self.sequential[reason] += count

    def whole_domain(self, declaration: Declaration) -> TupleSet:
        domain = declaration.domain
        assert domain is not None
        found = self.try_arrays(domain, {}, lambda frame: self.scalar_sets.from_arrays(domain, frame))
        return self.scalar_sets.members(domain)({}) if found is None else found

    def frame_of(self, bindings: Mapping[int, Symbol], slots: Iterable[int]) -> Frame:
        return Frame((1,), {slot: self.table.box([bindings[slot]]) for slot in slots})

    @contextlib.contextmanager
    def in_arrays(
        self,
        roots: Iterable[Expression] | None = None,
        *,
        allowance: int | None = None,
        may_hold: int | None = None,
    ) -> Iterator[None]:
        """Around array evaluation of `roots`. Without them the work is speculative, and may draw nothing."""
        mode, recursion = self.mode, self.recursion
        outer = mode.in_arrays, mode.may_draw, mode.allowance, mode.may_hold, recursion.ceiling
        if roots is None or not self.facts.random_objects:
            mode.may_draw = False
        elif not mode.in_arrays:
            mode.may_draw = draw_paths(self.facts, roots, self._is_complete) == 1
        if allowance is not None and mode.allowance is None:
            mode.allowance = mode.visited + allowance
        mode.in_arrays, mode.may_hold, recursion.ceiling = True, may_hold, None
        try:
            yield
        finally:
            mode.in_arrays, mode.may_draw, mode.allowance, mode.may_hold, recursion.ceiling = outer

    def _is_complete(self, name: str) -> bool:
        found = self.objects[name]
        return isinstance(found, SetObject | Parameter) and found.is_complete

    @contextlib.contextmanager
    def undoing_draws(self, node: Expression | None) -> Iterator[None]:
        """If evaluating the node is given up, the numbers that it drew itself will be drawn again."""
        before = copy.copy(self.random) if node is not None and self.facts.dependence(node).draws else None
        try:
            yield
        except Exception:
            self.random = before or self.random
            raise

    def try_arrays(
        self, node: Expression | None, bindings: Mapping[int, Symbol], function: Callable[[Frame], Result]
    ) -> Result | None:
        """For the scalar evaluator: the function's result on a frame of one tuple, if arrays can give it."""
        if not self.uses_arrays or self.recursion.is_deep:
            return None
        frame = self.frame_of(bindings, bindings if node is None else self.facts.dependence(node).slots)
        try:
            with self.in_arrays(None if node is None else [node]), self.undoing_draws(node):
                return function(frame)
        except Replay:
            return None

    @contextlib.contextmanager
    def evaluating(self, span: Span | None, doing: str) -> Iterator[None]:
        """Around all evaluation: whatever goes wrong leaves as a `MathProgError`."""
        try:
            with deep_stack(), np.errstate(all="ignore"):
                yield
        except Failure as failure:
            raise failure.as_error(span) from None
        except Refusal as refusal:
            notes = [Note(f"while {doing}", span)] if refusal.span and refusal.span != span else []
            message = refusal.message if notes else f"{refusal.message}, while {doing}"
            raise MathProgError(error(message, refusal.span or span, notes=notes)) from None
        except MemoryError:
            raise MathProgError(error(f"out of memory while {doing}", span)) from None
        except RecursionError:
            raise MathProgError(
                error(f"definitions depend on one another too deeply, while {doing}", span)
            ) from None
