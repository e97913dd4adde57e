"""Reads a CSV table. A file that glpsol reads means the same here; for the others see docs/tables.md."""

import bisect
import itertools
import re
from collections.abc import Sequence

import numpy as np

from mathprog.diagnostics import MathProgError, Span, error, warning
from mathprog.files.reading import read_bytes
from mathprog.symbols import Column, Floats, Symbol, parse_number, spell
from mathprog.tables.columns import coded, first_use, numeric_value, plain_numbers
from mathprog.tables.csv_cells import Cells
from mathprog.tables.csv_header import Header, find_header, unquoted
from mathprog.tables.fields import Field, Table, find_fields, match_fields
from mathprog.tables.request import Request, file_name


def read_csv(request: Request, fields: Sequence[Field]) -> Table:
    path = request.path(file_name(request, '"CSV" "data.csv"'))
    source = request.decode(_without_stray_returns(read_bytes(path)), path)
    header = find_header(source, request.fields)
    missing = [name for name, found in match_fields(request.fields, header.names).items() if not found]
    if missing and _is_only_line(header):
        # glpsol looks for the fields only when it reads a record.
        request.warn(f"{source.name} has no records, and no field {missing[0]}")
        nothing = np.empty(0, dtype=np.intp)
        columns = [Column(np.empty(0), None if field.role == "number" else nothing) for field in fields]
        return Table(columns, None, None)
    positions = find_fields(request.fields, header.names, header.span)
    numeric = any(field.role == "number" for field in fields)
    cells = Cells(header, blanks_are_text=not numeric and not _has_padded_names(header, positions))
    plain = _plain_values(cells, fields, positions)
    reader = _Reader(request, header, cells, [field for field in fields if field not in plain], positions)
    columns = [plain.get(field) or reader.column(field) for field in fields]
    return Table(columns, cells.record_span, None if reader.is_ascii() else source.encoding)


def _plain_values(cells: Cells, fields: Sequence[Field], positions: dict[str, int]) -> dict[Field, Column]:
    """The columns of all numeric parameters, or none if any is written in a spreadsheet's way."""
    columns = {}
    for field in fields:
        if field.role == "number" and field.name in positions:
            if (numbers := cells.numbers(positions[field.name])) is None:
                return {}
            columns[field] = Column(numbers)
    return columns


def _without_stray_returns(raw: bytes) -> bytes:
    """glpsol ignores carriage returns, such as those left inside rows by pasting columns together."""
    if b"\r" not in raw or b"\0" in raw or raw.count(b"\r") == raw.count(b"\r\n"):
        return raw
    # They are not line ends if the line feeds alone make a regular table.
    quoted = rb"""(?<![^,\r\n])'[^']*'(?:'[^']*')*|"[^"]*"|\A(?:#.*\n)+"""
    lines = re.sub(quoted, b"", raw).removesuffix(b"\n").split(b"\n")
    regular = len(lines) > 1 and len({line.count(b",") for line in lines}) == 1
    return raw.replace(b"\r", b"") if regular else raw


def _is_only_line(header: Header) -> bool:
    source, start, end = header.span
    above = source.text[:start].splitlines()
    return len(source.text) <= end + 1 and all(line.startswith("#") for line in above)


class _Reader:
    """Gives cells their meaning. What glpsol would refuse shows how the rest of the file is meant."""

    def __init__(
        self,
        request: Request,
        header: Header,
        cells: Cells,
        fields: Sequence[Field],
        positions: dict[str, int],
    ) -> None:
        self._request, self._delimiter = request, header.delimiter
        self._cells, self._positions = cells, positions
        wanted = {field.name for field in fields}
        columns = {name: cells.column(position) for name, position in positions.items() if name in wanted}
        self._texts = {name: column.texts for name, column in columns.items()}
        self._codes = {name: column.codes for name, column in columns.items()}
        self._plain = {name: plain_numbers(texts) for name, texts in self._texts.items()}
        numeric = [field.name for field in fields if field.role == "number" and field.name in positions]
        irregular = [name for name in numeric if self._plain[name] is None]

        if _has_padded_names(header, positions) or any(_is_padded(self._texts[name]) for name in irregular):
            self._texts = {name: list(map(str.strip, texts)) for name, texts in self._texts.items()}
        # Where even the numbers are quoted, like everything else, quotes do not mark text.
        self._all_quoted = bool(irregular) and all(
            text.startswith('"') for texts in self._texts.values() for text in texts
        )
        self._numerals = {name: _contents(self._texts[name]) for name in irregular}
        self._mark = self._decimal_mark(numeric) if irregular or self._delimiter == ";" else None
        if self._mark == ",":
            # Then a point sets off thousands.
            for name, texts in self._texts.items():
                if "." in "".join(texts):
                    self._plain[name] = None
                    self._numerals.setdefault(name, texts)

    def is_ascii(self) -> bool:
        return all("".join(texts).isascii() for texts in self._texts.values())

    def column(self, field: Field) -> Column:
        if field.name not in self._positions:
            numbers = self._cells.record_numbers().astype(np.float64)
            return Column(numbers, None if field.role == "number" else np.arange(len(numbers)))
        plain, codes = self._plain[field.name], self._codes[field.name]
        if field.role == "number":
            return Column((self._numbers(field) if plain is None else plain)[codes])
        return coded(self._symbols(field) if plain is None else plain, codes)

    def _decimal_mark(self, numeric: Sequence[str]) -> str | None:
        """None if no number has a point or a comma."""
        columns = [self._numerals.get(name, self._texts[name]) for name in numeric]
        texts = list(itertools.chain.from_iterable(columns))
        joined = "".join(texts)
        if "." not in joined and "," not in joined:
            return None
        from mathprog.tables.csv_notation import decimal_mark

        starts = [0, *itertools.accumulate(map(len, columns))]

        def locate(position: int) -> Span:
            column = bisect.bisect_right(starts, position) - 1
            return self._locate(numeric[column], position - starts[column])

        return decimal_mark(texts, self._delimiter, locate, self._request.context.warn)

    def _numbers(self, field: Field) -> Floats:
        from mathprog.tables.csv_notation import advice_on_number, with_points

        texts = with_points(self._numerals[field.name], self._mark or ".")
        if (numbers := plain_numbers(texts)) is not None:
            return numbers
        values = list(map(numeric_value, texts))
        if None in values:
            code = values.index(None)
            if not (text := self._numerals[field.name][code]):
                raise self._empty_cell(field, code)
            message = f"{field.parameter} needs a number, but field {field.name} has {spell(text)} here"
            hint = advice_on_number(text, str(field.parameter))
            raise MathProgError(error(message, self._locate(field.name, code), hint=hint))
        return np.array(values, dtype=np.float64)

    def _symbols(self, field: Field) -> Sequence[Symbol] | Floats:
        texts = self._texts[field.name]
        for empty in ("", '""') if field.role == "key" else ("",):
            if empty in texts:
                raise self._empty_cell(field, texts.index(empty))
        # Between commas, only quotes can protect a decimal comma, and they make a key text.
        if self._delimiter != "," or (self._all_quoted and self._mark == ","):
            numbers = self._decimal_commas(list(map(unquoted, texts)) if self._all_quoted else texts)
            if numbers is not None:
                return numbers
        joined = "\0" + "\0".join(texts)
        self._warn_of_stray_bytes(field, joined)
        if field.role == "key":
            self._warn_of_blanks(field, joined)
        could_change = '"' in joined or re.search(r"\0[-+.0-9]", joined)
        return list(map(self._symbol, texts)) if could_change else texts

    def _warn_of_stray_bytes(self, field: Field, joined: str) -> None:
        if not joined.isascii() and (stray := re.search(r"[\udc80-\udcff]", joined)):
            place = self._locate(field.name, joined.count("\0", 1, stray.start()))
            message = f"byte 0x{ord(stray[0]) & 0xFF:02X} is no character in {place.source.encoding}"
            hint = "it is kept as it is, so this symbol differs from the same word properly encoded"
            self._request.context.warn(warning(message, place, hint=hint))

    def _warn_of_blanks(self, field: Field, joined: str) -> None:
        if "\0 " not in joined and " \0" not in joined and not joined.endswith(" "):
            return
        for code, text in enumerate(self._texts[field.name]):
            if text != text.strip(" ") and '"' not in text:
                message = f"the blanks in {spell(text)} are part of the symbol, as in glpsol"
                hint = "remove them or, if they are meant, put the cell in quotes"
                self._request.context.warn(warning(message, self._locate(field.name, code), hint=hint))
                return

    def _decimal_commas(self, texts: Sequence[str]) -> Floats | None:
        """The column as numbers, if it is nothing but numbers that plainly have decimal commas."""
        from mathprog.tables.csv_notation import are_numbers, with_points

        if self._mark == "." or not are_numbers(texts, ","):
            return None
        if self._mark is None and (
            "." in "".join(texts) or (self._delimiter != ";" and are_numbers(texts, "."))
        ):
            return None
        return plain_numbers(with_points(texts, ","))

    def _symbol(self, text: str) -> Symbol:
        if '"' in text:
            text = unquoted(text.strip(" "))
            if not self._all_quoted:
                return text
        number = parse_number(text) if text[:1] in "0123456789+-." else None
        return text if number is None else number

    def _empty_cell(self, field: Field, code: int) -> MathProgError:
        hint = "fill it in, or remove the row if it is no record, such as a total or a line of units"
        return MathProgError(
            error(f"field {field.name} is empty in this row", self._locate(field.name, code), hint=hint)
        )

    def _locate(self, name: str, code: int) -> Span:
        return self._cells.cell_span(first_use(self._codes[name], code), self._positions[name])


def _has_padded_names(header: Header, positions: dict[str, int]) -> bool:
    return _is_padded([header.names[position] for position in positions.values()])


def _is_padded(texts: list[str]) -> bool:
    return texts != list(map(str.strip, texts))


def _contents(texts: list[str]) -> list[str]:
    """The texts without their quotes, or the blanks inside those."""
    return [unquoted(text).strip() for text in texts] if '"' in "".join(texts) else texts
