import sys

import numpy as np
import pytest

from mathprog.diagnostics import MathProgError
from mathprog.diagnostics.passwords import redact
from mathprog.symbols import Column
from mathprog.tables.driver import TableDriver
from tests.tables.harness import Run


class Giving(TableDriver):
    def __init__(self, result):
        self.result = result

    def read(self, request):
        if isinstance(self.result, Exception):
            raise self.result
        return self.result


def read(result, fields="a: b", *arguments):
    return Run(drivers={"own": Giving(result)}).read(fields, "own", *arguments)


def test_lists_tuples_ranges_and_arrays_are_columns():
    result = {
        "a": ["x", 1, np.str_("1")],
        "b": range(3),
        "c": np.array(["p", "q", "p"]),
        "d": (True, "2", np.int8(3)),
    }
    found = read(result, "a c RECNO: b d")
    assert found == [("x", "p", 1, 0, 1), (1, "q", 2, 1, 2), ("1", "p", 3, 2, 3)]
    assert {type(each) for record in found for each in record} == {str, float}


def test_infinity_is_the_largest_number():
    assert read({"a": [1], "b": [-np.inf]}) == [(1, -sys.float_info.max)]


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (None, "the own driver returned a NoneType, not a mapping from names to columns"),
        ({"a": [1], "b": [1, 2]}, "the fields from the own driver differ in length: a has 1, b has 2"),
        ({"a": "xy", "b": [1, 2]}, "field a is not a sequence with one value for each record"),
        ({"a": [1, 2], "b": [1, np.nan]}, "in record 2 of table t, field b is empty"),
        ({"a": [1, 2], "b": np.ma.array([1, 2], mask=[0, 1])}, "in record 2 of table t, field b is empty"),
        ({"a": [[1]], "b": [1]}, "in record 1 of table t, field a holds a list, not a number or a text"),
        ({"a": [0.0, -0.0], "b": [1, 2]}, "0 is given twice as a member of S, in records 1 and 2"),
        ({"a": [1]}, "the table has no field b"),
        (KeyError("x"), "the own driver failed to read table t: KeyError: 'x'"),
        (FileNotFoundError(2, "No such file", "x.json"), "cannot read x.json: No such file"),
    ],
)
def test_whatever_goes_wrong_is_an_error_at_the_statement(result, message):
    with pytest.raises(MathProgError) as caught:
        read(result)
    assert (caught.value.message, caught.value.file, caught.value.line) == (message, "model.mod", 1)


def test_the_driver_s_exception_is_the_cause_unless_there_is_a_password():
    failure = ValueError("login with hunter2 refused")
    with pytest.raises(MathProgError) as caught:
        read(failure)
    assert caught.value.__cause__ is failure
    with pytest.raises(MathProgError, match=r"login with \*{7} refused") as caught:
        read(failure, "a", "UID=me;Password=hunter2")
    assert caught.value.__cause__ is None and "hunter2" not in repr(caught.value)


def test_warnings_and_the_places_of_records_show_no_password():
    class Chatty(Giving):
        def read(self, request):
            request.warn("logged in with hunter2")
            return self.result

    run = Run(drivers={"own": Chatty({"a": [1], "b": [2]})})
    data = run.dataset("a: b", "own", "PWD=hunter2").objects["p0"]
    shown = [run.warnings[0].source_line, data.span.source_line, data.locate(0).source_line]
    assert shown == ["table t 'own' 'PWD=*******': ...;"] * 3
    assert run.warnings[0].message == "logged in with *******"


def test_a_driver_comes_before_a_built_in_one_and_cannot_change_the_model():
    seen = []

    class Taking(TableDriver):
        def write(self, request, columns):
            seen.extend(
                [request.table, request.arguments, request.fields, request.path("x"), request.confined]
            )
            seen.append({name: array.tolist() for name, array in columns.items()})
            columns["a"][:] = 0
            request.warn("noted")

    run, numbers = Run(drivers={"CSV": Taking()}), np.array([1.0, 2.0])
    run.write_columns(
        "aa", [Column(numbers), Column(np.array(["x"], object), np.array([0, 0]))], "CSV", "arg"
    )
    assert seen == ["t", ("arg",), ("a", "a"), "x", False, {"a": [1, 2], "a.2": ["x", "x"]}]
    assert numbers.tolist() == [1, 2]
    assert [(each.message, each.line) for each in run.warnings] == [("noted", 1)]
    with pytest.raises(MathProgError, match="the CSV driver cannot read tables"):
        run.read("a", "CSV")


def test_a_driver_may_only_read():
    with pytest.raises(MathProgError, match="the own driver cannot write tables"):
        Run(drivers={"own": Giving({})}).write("a", [], "own")


def test_an_installed_driver_is_found_by_its_entry_point(tmp_path, monkeypatch):
    (tmp_path / "counting_driver.py").write_text(
        "class Count:\n    def read(self, request):\n        return {'n': range(int(request.arguments[0]))}\n"
    )
    (metadata := tmp_path / "counting-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: counting\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[mathprog.table_drivers]\nCount = counting_driver:Count\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert Run().read("n", "Count", 2) == [(0,), (1,)]


@pytest.mark.parametrize(
    ("name", "hint"),
    [("csv", 'did you mean "CSV"?'), ("xlsx", 'did you mean "Excel"?'), ("?", "are CSV, xBASE")],
)
def test_an_unknown_driver(name, hint):
    with pytest.raises(MathProgError, match="there is no table driver") as caught:
        Run().read("a", name)
    assert hint in caught.value.diagnostics[0].hint


@pytest.mark.parametrize(
    ("driver", "package"),
    [("Excel", "openpyxl"), ("Parquet", "pyarrow"), ("MySQL", "PyMySQL"), ("ODBC", "pyodbc")],
)
def test_a_missing_library_gives_the_command_that_installs_it(driver, package, monkeypatch):
    monkeypatch.setitem(sys.modules, package.lower(), None)
    with pytest.raises(MathProgError, match=f"pip install {package}"):
        Run().read("a", driver, "place", "t")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("'UID=me;PWD=gnu' 'plants':", "'UID=me;PWD=***' 'plants':"),
        ('"pwd = a b;UID=me"', '"pwd = ***;UID=me"'),
        ("'Password={a;b}}c};Port=1'", "'Password=********;Port=1'"),
        ("'PWD=it''s\" x' 't'", "'PWD=********' 't'"),
        ("'PWD=' & secret", "'PWD=' & secret"),
        ("PWD=a'b c;UID=me", "PWD=*****;UID=me"),
    ],
)
def test_redact_keeps_the_columns(text, expected):
    assert redact(text) == expected
