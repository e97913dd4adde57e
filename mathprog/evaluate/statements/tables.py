"""Table statements."""

import numpy as np

from mathprog.analysis.statements import InputTable, OutputTable
from mathprog.diagnostics import Note
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import Failure
from mathprog.evaluate.objects.parameters import Parameter
from mathprog.evaluate.objects.sets import SetObject
from mathprog.evaluate.run import Run
from mathprog.evaluate.scalar.loops import Bindings
from mathprog.evaluate.statements.sweep import Sweep
from mathprog.evaluate.storage.keys import joined
from mathprog.evaluate.storage.symbols import Coded, Value, boxed_of
from mathprog.evaluate.storage.tuples import Member
from mathprog.symbols import Column, as_text
from mathprog.tables.transfer import TableContext, read_table, write_table


def _arguments(run: Run, statement: InputTable | OutputTable) -> list[str]:
    return list(map(as_text, run.scalar.member(statement.arguments)({})))


def _context(run: Run) -> TableContext:
    options, encoding = run.options, run.table.encoding
    return TableContext(
        options.files,
        options.warn,
        options.encoding,
        encoding,
        options.drivers,
        lambda content: options.terminal(content, encoding),
    )


def read_input(run: Run, statement: InputTable) -> None:
    names = [name for name in (statement.control_set, *(name for name, _ in statement.parameters)) if name]
    objects = {name: run.objects[name] for name in names if name not in run.options.overridden}
    if names and not objects:
        return
    for name, found in objects.items():
        assert isinstance(found, SetObject | Parameter)
        if found.data is not None:
            span = found.data_span
            notes = [Note("they were given here", span)] if span else []
            raise Failure(
                f"table {statement.name} reads {name}, which has data already", statement.span, notes=notes
            )
    dataset = read_table(statement, _arguments(run, statement), run.model, _context(run))
    run.note_encodings(dataset.encodings)
    for name, found in objects.items():
        found.receive(dataset.objects[name])  # type: ignore[union-attr, arg-type]


def write_output(run: Run, statement: OutputTable) -> None:
    arguments = _arguments(run, statement)
    nodes = [node for node, _ in statement.fields]
    batches: list[list[Value]] = []
    records: list[Member] = []
    record_of = run.scalar.member(nodes)

    def file_records() -> None:
        if records:
            batches.append([run.table.box(field) for field in zip(*records, strict=True)])
            records.clear()

    def bulk(frame: Frame) -> None:
        values = [
            each.narrow() if isinstance(each, Coded) else each for each in run.arrays.components(nodes, frame)
        ]
        file_records()
        batches.append(list(map(frame.flat_value, values)))

    def single(bindings: Bindings) -> None:
        records.append(record_of(bindings))

    def column(parts: list[Value]) -> Column:
        if parts and all(isinstance(part, Coded) for part in parts):
            return run.table.exported(run.table.concatenated(parts))
        return run.table.exported(joined(list(map(boxed_of, parts)), np.float64))

    Sweep(run, statement, bulk, single)({})
    file_records()
    columns = [column([batch[field] for batch in batches]) for field in range(len(nodes))]
    batches.clear()
    write_table(statement, arguments, columns, _context(run))
