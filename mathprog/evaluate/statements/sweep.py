"""Taking a statement through the tuples of its domain: in bulk where possible, else one by one."""

import contextlib
import itertools
from collections.abc import Callable, Iterator

from mathprog.analysis.statements import ConstraintDeclaration, For, OutputTable, Statement
from mathprog.evaluate.arrays.frames import CHUNK, Frame
from mathprog.evaluate.failures import Oversize, Replay, limit_tuples
from mathprog.evaluate.planning.walk import expressions_of
from mathprog.evaluate.run import Run
from mathprog.evaluate.scalar.loops import Bindings, Loop

_FEW = 32


class Sweep:
    """`bulk` must have no visible effect while it can still fail, as its tuples may be taken again."""

    def __init__(
        self,
        run: Run,
        statement: Statement,
        bulk: Callable[[Frame], None],
        single: Callable[[Bindings], None],
        obstacle: str | None = None,
    ) -> None:
        self._run, self._statement, self._bulk, self._single = run, statement, bulk, single
        usage = run.facts.usage(statement)
        self._obstacle = "it draws random numbers itself" if usage.draws else obstacle
        self._is_bulky = usage.is_bulky and run.uses_arrays
        self._roots = expressions_of(statement)
        self._slots = [dummy.slot for dummy in statement.domain.dummies] if statement.domain else []
        self._loop: Loop | None = None
        self._most = CHUNK
        self._done = 0
        self._rest = 0
        """Inside a `for`, how many more times to do without arrays, after they did not pay."""

    def __call__(self, bindings: Bindings) -> None:
        run, reason = self._run, self._obstacle
        self._done, self._rest = 0, max(self._rest - 1, 0)
        if self._is_bulky and not reason and not self._rest:
            visited = run.mode.visited
            reason = self._in_bulk(bindings)
            if reason is None:
                self._rest = 50 if run.mode.visited - visited < 3 * _FEW else 0
                return
        elif self._is_bulky and isinstance(self._statement, ConstraintDeclaration | OutputTable):
            self._refuse_if_vast()
        count = 0
        for _ in itertools.islice(self._tuples(bindings), self._done, None):
            self._single(bindings)
            count += 1
        if reason and self._is_bulky:
            run.note_sequential(count, reason)

    def _refuse_if_vast(self) -> None:
        """One by one, it would take hours to reach the limit."""
        run, domain = self._run, self._statement.domain
        if domain is not None:
            with contextlib.suppress(Replay), run.in_arrays(allowance=4 * CHUNK):
                whole = next(run.loops.frames(domain, run.frame_of({}, ())), None)
                limit_tuples(whole.size if whole else 0, None)

    def _tuples(self, bindings: Bindings) -> Iterator[object]:
        domain = self._statement.domain
        if domain is None:
            return iter([None])
        self._loop = self._loop or self._run.scalar_loops.tuples(domain)
        return self._loop(bindings)

    def _in_bulk(self, bindings: Bindings) -> str | None:
        """None, or why the rest of the domain must be found one tuple at a time."""
        run, statement = self._run, self._statement
        outer = (
            {slot for node in self._roots for slot in run.facts.dependence(node).slots} if bindings else set()
        )
        outer = (outer & bindings.keys()).difference(self._slots)
        root = run.frame_of(bindings, outer)
        wholes = run.loops.frames(statement.domain, root) if statement.domain else iter([root])
        while True:
            try:
                with run.in_arrays(self._roots):
                    whole = next(wholes, None)
            except Replay as replay:
                return replay.reason
            if whole is None:
                return None
            if isinstance(statement, ConstraintDeclaration | OutputTable):
                limit_tuples(self._done + whole.size, None)
            run.mode.visit(whole.size)
            for part in whole.chunks(lambda: self._most):
                self._attempt(part, bindings)

    def _attempt(self, frame: Frame, bindings: Bindings) -> None:
        run, mode = self._run, self._run.mode
        reason = None
        # The body of a `for` with one tuple can be taken a statement at a time, which holds less.
        if frame.size > 1 or not isinstance(self._statement, For):
            mode.held = 0
            try:
                with run.in_arrays(self._roots, may_hold=2 * CHUNK if frame.size > 1 else None):
                    self._bulk(frame)
            except Oversize as oversize:
                self._most = max(1, frame.size // oversize.factor)
                parts = frame.chunks(lambda: min(self._most, frame.size - 1))
            except Replay as replay:
                reason, parts = replay.reason, frame.parts(8)
            else:
                self._done += frame.size
                self._most = min(CHUNK, self._most * 2) if 4 * mode.held < CHUNK else self._most
                return
            if reason is None or frame.size > _FEW:
                for part in parts:
                    self._attempt(part, bindings)
                return
            run.note_sequential(frame.size, reason)
        for own in frame.bindings(run.table, self._slots):
            bindings.update(own)
            self._single(bindings)
        self._done += frame.size
