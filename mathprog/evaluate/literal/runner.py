"""Runs the statements that have no trees: a table's rows, and series."""

import functools
import itertools
from collections.abc import Callable, Iterator

import numpy as np

from mathprog.analysis.expressions import Dummy, Type
from mathprog.analysis.series import Binding, Series, Template
from mathprog.analysis.statements import Check, ConstraintDeclaration, Display, LiteralRows, Printf
from mathprog.analysis.walk import body_of
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.literal.attempts import left_over
from mathprog.evaluate.literal.holes import Group, HoleValues
from mathprog.evaluate.literal.lookups import Lookups
from mathprog.evaluate.literal.parameters import Parameters
from mathprog.evaluate.literal.rows import RowGenerator
from mathprog.evaluate.literal.series_rows import SeriesRows
from mathprog.evaluate.literal.variables import Variables
from mathprog.evaluate.scheduler.objects import Scheduler
from mathprog.evaluate.statements.display import shows_growing
from mathprog.evaluate.statements.reporting import DISPLAY_HEADING, Reporter
from mathprog.evaluate.statements.transcript import Field, Pieces, Transcript, Varying, in_turn
from mathprog.evaluate.workload import CHUNK
from mathprog.store.symbols import boxed_of
from mathprog.symbols import Booleans, Integers
from mathprog.syntax.literal.shapes import Hole
from mathprog.text.numbers import format_numbers
from mathprog.text.texts import Texts

_FEWEST_STATEMENTS = 8
_MOST_STATEMENTS = 2**13
"""So many are taken at once, or more if they have many shapes."""
_STATEMENTS_FOR_SHAPE = 64


class TableRunner:
    """Like arrays, it never words an error. The caller must run each statement that is handed back to it
    before it asks for the next."""

    def __init__(self, scheduler: Scheduler) -> None:
        literals = scheduler.run.model.literals
        assert literals is not None
        lookups = Lookups(scheduler, literals)
        parameters = Parameters(lookups)
        self._evaluators = scheduler.evaluators
        self._literals = literals
        self._variables = Variables(lookups, parameters)
        self._rows = RowGenerator(lookups, parameters, self._variables)
        self._holes = HoleValues(lookups, parameters, self._variables)

    def generate(self, rows: LiteralRows) -> Iterator[str]:
        return self._rows.generate(rows)

    def run(self, series: Series, reporter: Reporter, *, only_checks: bool = False) -> Iterator[int]:
        positions = np.arange(series.positions.start, series.positions.stop)
        if only_checks:
            positions = positions[_whether(series, lambda each: isinstance(each.statement, Check), positions)]
        take = functools.partial(self._take, series, reporter)
        size = max(_MOST_STATEMENTS, _STATEMENTS_FOR_SHAPE * len(series.templates))
        is_alone = _whether(series, self._needs_order, positions)
        edges = [0, *(np.flatnonzero(np.diff(is_alone)) + 1).tolist(), len(positions)]
        for start, end in itertools.pairwise(edges):
            stretch = positions[start:end]
            if len(stretch) < _FEWEST_STATEMENTS or is_alone[start]:
                yield from stretch.tolist()
                continue
            for first in range(0, len(stretch), size):
                yield from left_over(self._evaluators, take, stretch[first : first + size])

    def _needs_order(self, template: Template) -> bool:
        """Whether the result may depend on the order in which statements are evaluated."""
        facts, run, statement = self._evaluators.facts, self._evaluators.run, template.statement
        usage = facts.usage(statement)
        if usage.draws or not facts.mentioning_objects.keys().isdisjoint(usage.names):
            return True
        if run.solution is None and (usage.has_suffix or any(each.suffix for each in template.bindings)):
            return True
        if isinstance(statement, Printf) and statement.file is not None:
            # An error in opening a file is placed at the template, which must then be the first to name it.
            return bool(facts.dependence(statement.file).slots)
        if not isinstance(statement, Display):
            return False
        shows_form = any(item.type is Type.LINEAR for item in body_of(statement))
        return shows_form or shows_growing(statement, run.model.declarations)

    def _take(self, series: Series, reporter: Reporter, positions: Integers) -> None:
        evaluators, workload = self._evaluators, self._evaluators.workload
        workload.rules = workload.rules._replace(most_held=2 * CHUNK)
        workload.held = 0
        workload.visit(len(positions))
        root = Frame((len(positions),), {})
        rows, transcript, pieces = SeriesRows(evaluators, root, self._variables), Transcript(workload), []
        for group in self._holes.groups(series, positions, root):
            statement = group.template.statement
            if isinstance(statement, ConstraintDeclaration):
                rows.add(group, statement)
            elif isinstance(statement, Display):
                pieces.append(self._display(series, group, reporter, transcript).lifted(group.frame, root))
            else:
                pieces.append(reporter.pieces(statement, group.frame, transcript).lifted(group.frame, root))
        words = series.repeats.statements.words.take(positions)
        if len(literal := np.flatnonzero(series.repeats.statements.is_literal.take(positions))):
            ranks = self._literals.rank_of_word.take(words.take(literal))
            rows.add_literal(self._rows, self._literals.statement_of_rank.take(ranks), literal)
        constraints = np.flatnonzero(words >= 0)
        names = list(map(self._literals.table.words.__getitem__, words.take(constraints).tolist()))
        rows.commit(constraints, names)
        transcript.write(in_turn(pieces, root), reporter.output)

    def _display(self, series: Series, group: Group, reporter: Reporter, transcript: Transcript) -> Pieces:
        """Unlike a `display` inside a `for`, each statement has its own line and its own names."""
        statement, frame = group.template.statement, group.frame
        assert isinstance(statement, Display)
        starts = series.repeats.statements.keyword_starts.take(group.positions)
        lines = np.fromiter(map(series.span.source.line_at, starts.tolist()), np.float64)
        parts = [
            transcript.add([DISPLAY_HEADING, reporter.fields.numbers(lines, "%.0f", frame), b"\n"], frame)
        ]
        named = {each.slot: each for each in group.template.bindings if each.slot in group.ranks}
        loops = self._evaluators.arrays.loops
        for inner in loops.tuples(statement.domain, frame) if statement.domain else [frame]:
            items = [
                transcript.add(self._assignment(named[item.slot], group, inner), inner)
                if isinstance(item, Dummy) and item.slot in named
                else reporter.displayer.pieces(item, inner, transcript)
                for item in statement.items
            ]
            parts.append(in_turn(items, inner).lifted(inner, frame))
        return in_turn(parts, frame)

    def _assignment(self, binding: Binding, group: Group, inner: Frame) -> list[Field]:
        """The line that shows the object in a hole."""
        ranks, which = group.ranks[binding.slot], inner.positions(group.frame)
        names = Texts.unpadded(np.array(self._literals.names_of(ranks), np.bytes_))
        numbers = format_numbers(boxed_of(group.frame.dummy(binding.slot)), "%.15g")
        endings = np.strings.add(f".{binding.suffix} = ".encode() if binding.suffix else b" = ", numbers)
        if binding.kind is Hole.VARIABLE and binding.is_whole:
            endings = np.where(self._variables.serials(ranks) < 0, b" has empty content", endings)
        return [
            Varying.chosen(names, which, inner),
            Varying.chosen(Texts.unpadded(endings), which, inner),
            b"\n",
        ]


def _whether(series: Series, holds: Callable[[Template], bool], positions: Integers) -> Booleans:
    """For each position, whether its template passes the test. A literal constraint has none."""
    verdicts = np.array([*map(holds, series.templates), False])
    return verdicts.take(series.repeats.statements.shapes.take(positions))
