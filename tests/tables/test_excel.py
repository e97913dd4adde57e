import datetime
import sys

import openpyxl
import pytest

from mathprog.diagnostics import MathProgError
from tests.tables.harness import Run


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def save(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def test_text_stays_text_and_numbers_keep_every_digit(path):
    records = [("=1+1", 0.1 + 0.2), ("#N/A", 1e-300), ("007", -sys.float_info.max), (" é ", 3), (7, 1e22)]
    Run().write("a b", records, "Excel", path, "Result")
    cells = openpyxl.load_workbook(path)["Result"]["A"]
    assert [cell.data_type for cell in cells] == ["s"] * 5 + ["n"]
    assert Run().read("a: b", "Excel", path) == records


def test_writing_a_sheet_keeps_the_others_and_its_place(path):
    save(path, first=[["kept", "=T!A2"]], T=[["old"] * 3] * 5, last=[[1]])
    run = Run()
    run.write("a", [(5,)], "Excel", path)
    Run().write("a", [], "Excel", path, "added")
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    assert list(sheets.items()) == [
        ("first", [("kept", "=T!A2")]),
        ("T", [("a",), (5,)]),
        ("last", [(1,)]),
        ("added", [("a",)]),
    ]
    assert ["have no values until" in each.message for each in run.warnings] == [True]


def test_a_sheet_as_people_lay_it_out(path):
    day = datetime.datetime(2024, 2, 29)
    rows = [["Costs"], [], [None, " Day", "COST", "open"], [None, day, "1.5", True], [], ["x", 7, 2, False]]
    save(path, other=[], costs=rows)
    assert Run().read("RECNO day: cost open", "Excel", path, "Costs") == [
        (1, "2024-02-29", 1.5, 1),
        (2, 7, 2, 0),
    ]


@pytest.mark.parametrize(
    ("row", "sheet", "message"),
    [
        (["x"], "costs", r'cell B3 of sheet "costs" in .*, field b, is empty'),
        (["x", "=1+1"], "costs", "if it has a formula, open and save the workbook"),
        (["x", "#DIV/0!"], "costs", r"cell B3 .* has the error #DIV/0!"),
        (["x", 1], "cots", 'did you mean "costs"'),
    ],
)
def test_faults_name_the_cell_or_the_sheet(path, row, sheet, message):
    save(path, costs=[["a", "b"], [], row])
    with pytest.raises(MathProgError, match=message):
        Run().read("a: b", "Excel", path, sheet)


@pytest.mark.parametrize(
    ("text", "sheet", "message"),
    [("x", "a/b", "a sheet cannot be called"), ("\x01", "t", "a cell cannot hold")],
)
def test_a_failure_leaves_the_workbook(path, text, sheet, message):
    save(path, t=[["old"]])
    before = path.read_bytes()
    with pytest.raises(MathProgError, match=message):
        Run().write("a", [(text,)], "Excel", path, sheet)
    assert path.read_bytes() == before


def test_a_file_that_is_no_workbook_is_not_overwritten(path):
    path.write_text("notes")
    with pytest.raises(MathProgError, match=r"cannot open .* as a workbook"):
        Run().write("a", [(1,)], "Excel", path)
    assert path.read_text() == "notes"
