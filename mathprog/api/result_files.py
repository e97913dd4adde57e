"""A result's variables, constraints and objectives in files: JSON, a workbook, or a folder of CSV files."""

import contextlib
import io
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from mathprog.api.arguments import Warnings
from mathprog.api.columns import Table, as_keys, in_use, valid_text
from mathprog.api.members import Members
from mathprog.api.profile import StatementProfile
from mathprog.api.solution import Solution
from mathprog.data.labels import distinct_labels
from mathprog.diagnostics import Diagnostic, MathProgError, Warn, warning
from mathprog.diagnostics.libraries import optional_library
from mathprog.evaluate.run import Run
from mathprog.files.compression import COMPRESSED_SUFFIXES, uncompressed_name
from mathprog.files.devices import WINDOWS_DEVICES
from mathprog.files.paths import cannot, explain, file_name, is_stream
from mathprog.files.writing import PendingFile, replacing
from mathprog.formats.writers.numerals import exact_digits
from mathprog.symbols import Column, Floats, spell
from mathprog.text.lines import join_fields
from mathprog.text.numbers import NumberCache
from mathprog.text.texts import blocks

if TYPE_CHECKING:
    from mathprog.api.causes import Conflict, Unbounded


class Written(Protocol):
    """What the files need of a `Result`."""

    _run: Run

    def __getitem__(self, name: str) -> Members: ...

    def __iter__(self) -> Iterator[str]: ...

    @property
    def solution(self) -> Solution: ...

    @property
    def conflict(self) -> "Conflict | None": ...

    @property
    def unbounded(self) -> "Unbounded | None": ...

    @property
    def warnings(self) -> tuple[Diagnostic, ...]: ...

    @property
    def profile(self) -> tuple[StatementProfile, ...]: ...


FORMAT, VERSION = "mathprog-results", 1

_SUMMARY = "_summary"
_GROUPS = ("variable", "constraint", "objective")
_NO_FOLDERS = (".csv", ".xls", ".xlsm", ".ods", ".txt", ".parquet", *COMPRESSED_SUFFIXES)


def result_format(path: str) -> Literal["json", "xlsx", "html", "folder"]:
    lowered = path.lower()
    if uncompressed_name(lowered).endswith(".json"):
        return "json"
    if lowered.endswith(".xlsx"):
        return "xlsx"
    if uncompressed_name(lowered).endswith((".html", ".htm")) and not os.path.isdir(path):
        return "html"
    if os.path.isdir(path) or not (os.path.exists(path) or lowered.endswith(_NO_FOLDERS) or is_stream(path)):
        return "folder"
    hint = "end the name in .json, .xlsx or .html, or name a folder, which gets a CSV file for each object"
    raise cannot("write", path, "it names a file of another kind", None, hint)


def write_result(result: Written, path: str, warn: Warn | None) -> None:
    path, warn = file_name(path, "write"), Warnings(warn)
    kind = result_format(path)
    _require_no_input(result, path)
    if kind == "html":
        return _write_page(result, path)
    write = {"json": _write_json, "xlsx": _write_workbook, "folder": _write_folder}[kind]
    write(result, path, _tables(result, warn), warn)


def _write_page(result: Written, path: str) -> None:
    from mathprog.api.report import write_html_report

    write_html_report(
        path,
        result.solution.problem,
        result.solution,
        model=result._run.model,
        cause=result.conflict or result.unbounded,
        warnings=result.warnings,
        profile=result.profile,
        steps={},
    )


def _require_no_input(result: Written, path: str) -> None:
    if result._run.options.files.is_input(path):
        raise cannot("write", path, "it is an input of this run", None, "choose another name for the results")


def _tables(result: Written, warn: Warn) -> dict[str, Table]:
    tables = {}
    for members in map(result.__getitem__, result):
        if members.kind in _GROUPS:
            try:
                tables[members.name] = members._table()
            except MathProgError as failure:
                # A domain can be too large to list, or lack the data for bounds that no constraint needs.
                tables[members.name] = members.used._table()
                message = f"only the members of {members.name} that are in the problem are written"
                warn(warning(f"{message}, since the others cannot be listed: {failure.message}"))
    return tables


def _summary(result: Written) -> dict[str, Any]:
    statistics = result.solution.statistics._asdict() if result.solution.statistics else {}
    return {
        "format": FORMAT,
        "version": VERSION,
        "model": valid_text(result._run.model.source.name),
        "status": result.solution.status.value,
        "stop": result.solution.stop.value,
        "objective": result.solution.objective,
        **{
            label: value if value is not None and math.isfinite(value) else None
            for label in ("seconds", "iterations", "nodes", "gap", "bound")
            for value in [statistics.get(label)]
        },
    }


def _with_summary(
    result: Written, tables: Mapping[str, Table], reserved: Iterable[str], longest: int
) -> dict[str, Table]:
    """The tables under names that files or sheets can have, after one that says which is which."""
    titles = distinct_labels(tables, [_SUMMARY, *reserved], longest)
    records = [(label, "" if value is None else value) for label, value in _summary(result).items()]
    records += [(f"{result[name].kind} {name}", title) for name, title in zip(tables, titles, strict=True)]
    labels, values = (
        Column.of([each if isinstance(each, str) else float(each) for each in column])
        for column in zip(*records, strict=True)
    )
    summary = Table({"item": labels}, {"value": values}, len(records))
    return {_SUMMARY: summary} | dict(zip(titles, tables.values(), strict=True))


def _columns(table: Table) -> dict[str, Column]:
    keys = {label: as_keys(column) for label, column in table.keys.items()}
    return keys | {label: in_use(column) for label, column in table.figures.items()}


def _write_json(result: Written, path: str, tables: Mapping[str, Table], warn: Warn) -> None:
    with replacing(path) as file:
        file.write(json.dumps(_summary(result))[:-1].encode())
        for group in _GROUPS:
            file.write(f',\n"{group}s": {{'.encode())
            for count, name in enumerate(name for name in tables if result[name].kind == group):
                columns = {label: _json_list(each) for label, each in _columns(tables[name]).items()}
                content = json.dumps({"subscripts": list(tables[name].keys), "columns": columns})
                file.write(f'{"," * bool(count)}\n  "{name}": {content}'.encode())
            file.write(b"\n}")
        file.write(b"}\n")


def _json_list(column: Column) -> Any:
    """JSON has no NaN and no infinity."""
    symbols, codes = column
    if symbols.dtype == object:
        symbols = np.array([valid_text(each) if isinstance(each, str) else each for each in symbols], object)
    elif not np.isfinite(symbols).all():
        symbols = np.where(np.isfinite(symbols), symbols.astype(object), np.array(None))
    return Column(symbols, codes).expanded().tolist()


def _write_workbook(result: Written, path: str, tables: Mapping[str, Table], warn: Warn) -> None:
    from mathprog.tables.excel import LONGEST_TITLE, MOST_ROWS, store

    openpyxl = optional_library("openpyxl", "writing a workbook")
    for name, table in tables.items():
        if table.size >= MOST_ROWS:
            cause = f"{name} has {table.size:,} members, but a sheet holds {MOST_ROWS - 1:,}"
            raise cannot("write", path, cause, None, "write a .json file, or a folder of CSV files")
    workbook = openpyxl.Workbook(write_only=True)

    def cell(sheet: Any, symbol: Any) -> Any:
        if symbol == "" or (isinstance(symbol, float) and not math.isfinite(symbol)):
            return None
        made = openpyxl.cell.WriteOnlyCell(sheet)
        store(made, symbol)
        return made

    content = io.BytesIO()
    try:
        # Excel keeps the name History for itself.
        for title, table in _with_summary(result, tables, ["history"], LONGEST_TITLE).items():
            sheet, arrays = workbook.create_sheet(title), table.arrays()
            sheet.freeze_panes = "A2"
            sheet.append(list(arrays))
            for record in zip(*(each.tolist() for each in arrays.values()), strict=True):
                sheet.append([cell(sheet, symbol) for symbol in record])
    finally:
        workbook.save(content)  # which alone removes openpyxl's temporary files
    with replacing(path) as file:
        file.write(content.getbuffer())


def _write_folder(result: Written, path: str, tables: Mapping[str, Table], warn: Warn) -> None:
    """No file takes its place until all are complete."""
    titled = _with_summary(result, tables, WINDOWS_DEVICES, 200)
    files = {os.path.join(path, f"{title}.csv"): table for title, table in titled.items()}
    for name in files:
        _require_no_input(result, name)
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as failure:
        raise explain(failure, "write", path, None) from None
    with contextlib.ExitStack() as stack:
        pending = []
        for name, table in files.items():
            file = PendingFile(name)
            stack.callback(file.discard)
            for block in _csv_blocks(name, table, warn):
                file.write(block)
            with file.guarded():
                file.stream.close()
            pending.append(file)
        for file in reversed(pending):
            file.commit()


def _csv_blocks(path: str, table: Table, warn: Warn) -> Iterator[bytes]:
    columns = _columns(table)
    yield ",".join(columns).encode() + b"\n"
    numerals = NumberCache(exact_digits)

    def numbers(values: Floats) -> NDArray[np.bytes_]:
        values = np.ascontiguousarray(values, np.float64)
        finite = np.isfinite(values)
        return np.where(finite, numerals.texts(np.where(finite, values, 0.0)).padded(), b"")

    texts = {
        label: _csv_cells(path, each.symbols.tolist(), warn)
        for label, each in columns.items()
        if each.symbols.dtype == object
    }
    for block in blocks(table.size):
        fields: list[bytes | NDArray[np.bytes_]] = []
        for label, (symbols, codes) in columns.items():
            chosen = block if codes is None else codes[block]
            fields += texts[label][chosen] if label in texts else numbers(symbols[chosen]), b","
        yield join_fields([*fields[:-1], b"\n"], block.stop - block.start)


def _csv_cells(path: str, symbols: list[Any], warn: Warn) -> NDArray[np.bytes_]:
    """Text is quoted, so that the string "7" and the number 7 differ as they do in a CSV table."""
    from mathprog.tables.csv_output import first_formula

    if formula := first_formula(each for each in symbols if isinstance(each, str)):
        message = f"a spreadsheet that opens {path} would take {spell(formula)} for a formula"
        warn(warning(message, hint="an .xlsx file keeps it as text"))
    cells = [
        '"' + each.replace('"', '""') + '"' if isinstance(each, str) else repr(each).removesuffix(".0")
        for each in symbols
    ]
    return np.array([each.encode("utf-8", "replace") for each in cells], np.bytes_)
