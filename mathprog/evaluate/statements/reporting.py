"""check, display, printf and for: the statements that may stand inside a `for`."""

import functools
from collections.abc import Callable

import numpy as np

from mathprog.analysis.statements import Check, Display, For, Printf, Statement
from mathprog.diagnostics import MathProgError
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import Replay
from mathprog.evaluate.operators.strings import distinct_arguments
from mathprog.evaluate.run import Run
from mathprog.evaluate.scalar.loops import Bindings
from mathprog.evaluate.statements.check import failed_check
from mathprog.evaluate.statements.display import Displayer, is_sequential
from mathprog.evaluate.statements.output import DISPLAY, Output
from mathprog.evaluate.statements.printf import Printer
from mathprog.evaluate.statements.script import Fields, Pieces, Script, in_turn
from mathprog.evaluate.statements.sweep import Sweep
from mathprog.symbols import Integers, as_text

Action = Callable[[Bindings], None]


def _obstacle(statement: Statement) -> str | None:
    if isinstance(statement, For):
        return next(filter(None, map(_obstacle, statement.body)), None)
    if isinstance(statement, Display) and is_sequential(statement):
        return "it displays a whole object or a linear form"
    return None


def _heading(statement: Display) -> bytes:
    return f"Display statement at line {statement.span.line}\n".encode()


class Reporter:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.output = Output(run)
        self._fields = Fields(run)
        self._displayer = Displayer(run, self.output, self._fields)
        self._printer = functools.cache(functools.partial(Printer, run, fields=self._fields))
        self._destination = DISPLAY
        """Of the printf statement that is being run for a single tuple of the statements around it."""

    def compiled(self, statement: Statement) -> Action:
        """Runs the statement for one tuple of the `for` statements around it."""
        run = self._run
        body = functools.cache(functools.partial(self._single, statement))
        bulk = functools.partial(self._bulk, statement)
        sweep = Sweep(run, statement, bulk, lambda bindings: body()(bindings), _obstacle(statement))
        heading = _heading(statement) if isinstance(statement, Display) else b""
        file = run.scalar.symbol(statement.file) if isinstance(statement, Printf) and statement.file else None

        def execute(bindings: Bindings) -> None:
            self._destination = DISPLAY
            self.output.write(DISPLAY, heading)
            if file is not None:
                assert isinstance(statement, Printf) and statement.file is not None
                self._destination = self.output.destination(as_text(file(bindings)), statement.file.span)
                self.output.open(self._destination, statement.append)
            sweep(bindings)

        return execute

    def _single(self, statement: Statement) -> Action:
        """The statement's work for one tuple of its own domain."""
        if isinstance(statement, Printf):
            printer = self._printer(statement)
            return lambda bindings: self.output.write(self._destination, printer.text(bindings))
        if isinstance(statement, Check):
            holds = self._run.scalar.truth(statement.condition)

            def check(bindings: Bindings) -> None:
                if not holds(bindings):
                    raise failed_check(self._run, statement, bindings)

            return check
        if isinstance(statement, Display):
            actions = list(map(self._displayer.compiled, statement.items))
        else:
            assert isinstance(statement, For)
            actions = list(map(self.compiled, statement.body))

        def each(bindings: Bindings) -> None:
            for action in actions:
                action(bindings)

        return each

    def _bulk(self, statement: Statement, frame: Frame) -> None:
        script = Script(self._run)
        script.write(self._body(statement, frame, script, np.array([self._destination])), self.output)

    def _body(self, statement: Statement, frame: Frame, script: Script, destinations: Integers) -> Pieces:
        """The statement's work for a frame of tuples of its own domain."""
        if isinstance(statement, Printf):
            return self._printer(statement).pieces(frame, script, destinations)
        if isinstance(statement, Display):
            return in_turn([self._displayer.pieces(item, frame, script) for item in statement.items], frame)
        if isinstance(statement, For):
            return in_turn([self._nested(inner, frame, script) for inner in statement.body], frame)
        assert isinstance(statement, Check)
        if not self._run.arrays.truths(statement.condition, frame).all():
            raise Replay
        return in_turn([], frame)

    def _nested(self, statement: Statement, frame: Frame, script: Script) -> Pieces:
        """The whole statement, for a frame of tuples of the `for` statements around it."""
        parts, destinations = [], np.array([DISPLAY])
        if isinstance(statement, Display):
            parts.append(script.add([_heading(statement)], frame))
        elif isinstance(statement, Printf) and statement.file is not None:
            destinations = self._destinations(statement, frame)
            if statement.domain is not None or not statement.append:
                parts.append(script.add([], frame, destinations, empties=not statement.append))
        if statement.domain is None:
            return in_turn([*parts, self._body(statement, frame, script, destinations)], frame)
        loops = self._run.loops
        for whole in loops.frames(statement.domain, frame):
            self._run.mode.expect(whole.size)
            for inner in loops.chunks(whole):
                own = (
                    frame.flat(destinations).take(inner.positions(frame))
                    if destinations.size > 1
                    else destinations.ravel()
                )
                parts.append(self._body(statement, inner, script, own).lifted(inner, frame))
        return in_turn(parts, frame)

    def _destinations(self, statement: Printf, frame: Frame) -> Integers:
        run, node = self._run, statement.file
        assert node is not None
        (names,), which = distinct_arguments(run.table, [run.arrays.symbols(node, frame)])
        try:
            return np.array([self.output.destination(as_text(name), node.span) for name in names]).take(which)
        except MathProgError:
            raise Replay from None
