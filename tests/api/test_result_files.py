"""`Result.write`."""

import csv
import json
import os
from pathlib import Path

import openpyxl
import pytest

from mathprog.api import result_files
from tests.api.samples import refusal, saved, solved

AWKWARD = ["=1+1", 'a "b", c', "7", 7, "é"]
MODEL = """set S; var x{S} >= 0.1 + 0.2; var X <= 1e300; minimize z: sum{s in S} x[s] + 1;
    s.t. con{i in 1..2}: X = 1 / 3;"""


@pytest.fixture(scope="module")
def result():
    return solved(MODEL, data={"S": AWKWARD})


def records(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_json(result):
    result.write("r.JSON")
    content = json.loads(Path("r.JSON").read_text(), parse_constant=pytest.fail)
    assert (content["format"], content["version"], content["status"]) == ("mathprog-results", 1, "optimal")
    assert content["objectives"] == {"z": {"subscripts": [], "columns": {"value": [content["objective"]]}}}
    assert content["variables"]["x"] == {
        "subscripts": ["S"],
        "columns": {
            "S": AWKWARD,
            "value": [0.1 + 0.2] * 5,
            "dual": [1] * 5,
            "lower": [0.1 + 0.2] * 5,
            "upper": [None] * 5,
            "status": ["at lower"] * 5,
        },
    }
    assert content["constraints"]["con"]["columns"]["i"] == [1, 2]


def test_a_folder_of_csv_files(result):
    heard = []
    result.write(Path("out/new"), warn=heard.append)
    # The names differ where case does not count, and Windows has a device called con.
    assert sorted(os.listdir("out/new")) == ["X_2.csv", "_summary.csv", "con_2.csv", "x.csv", "z.csv"]
    summary = dict(records("out/new/_summary.csv"))
    assert (summary["version"], summary["constraint con"], summary["gap"]) == ("1", "con_2", "")
    assert float(summary["objective"]) == result.objective
    assert [row[0] for row in records("out/new/x.csv")] == ["S", *map(str, AWKWARD)]
    assert Path("out/new/x.csv").read_text("utf-8").splitlines()[3:5] == [
        f'{key},0.30000000000000004,1,0.30000000000000004,,"at lower"' for key in ('"7"', "7")
    ]
    assert [each.hint for each in heard] == ["an .xlsx file keeps it as text"]


def test_a_workbook(result):
    result.write("r.xlsx")
    workbook = openpyxl.load_workbook("r.xlsx")
    assert workbook.sheetnames == ["_summary", "x", "X_2", "z", "con"]
    assert list(workbook["x"].values)[1:] == [
        (key, 0.1 + 0.2, 1, 0.1 + 0.2, None, "at lower") for key in AWKWARD
    ]
    assert workbook["x"]["A2"].data_type == "s"


def test_many_records_keep_every_digit():
    result = solved("var x{i in 1..40000} >= i / 7; minimize z: sum{i in 1..40000} x[i];")
    result.write("out")
    assert [(int(row[0]), float(row[1])) for row in records("out/x.csv")[1:]] == list(result["x"].items())


@pytest.mark.parametrize("name", ["r.json", "r.xlsx", "folder"])
def test_without_a_solution_and_with_long_names_and_empty_objects(name):
    stem = "v" * 40
    solved(f"set E := {{}}; var e{{E}}; var {stem}a >= 1; var {stem}b; s.t. c: {stem}a <= 0;").write(name)
    if name == "r.json":
        assert json.loads(Path(name).read_text())["constraints"]["c"]["columns"]["value"] == [None]
    elif name == "r.xlsx":
        assert openpyxl.load_workbook(name).sheetnames[2:4] == ["v" * 31, "v" * 29 + "_2"]
    else:
        assert (len(records("folder/e.csv")), records("folder/c.csv")[1][0]) == (1, "")


def test_a_domain_that_cannot_be_listed_gives_its_columns():
    heard = []
    result = solved("param low{1..3}; var x{i in 1..3} >= low[i]; minimize z: x[2];", data={"low": {2: 5}})
    result.write("out", warn=heard.append)
    assert [row[:2] for row in records("out/x.csv")[1:]] == [["2", "5"]]
    assert heard[0].message.startswith("only the members of x that are in the problem are written")


def test_a_failure_leaves_every_old_file(result, monkeypatch):
    solved(MODEL, data={"S": ["old"]}).write("out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    usual = result_files._csv_blocks

    def interrupted(path, table, warn):
        yield from usual(path, table, warn)
        if "con" in path:
            raise KeyboardInterrupt

    monkeypatch.setattr(result_files, "_csv_blocks", interrupted)
    with pytest.raises(KeyboardInterrupt):
        result.write("out")
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_an_input_table_is_not_overwritten():
    saved("x.csv", "k\n1\n")
    result = solved('set S; table t IN "CSV" "x.csv": S <- [k]; var x{S};')
    assert refusal(result.write, ".")[0].endswith("x.csv: it is an input of this run")
    assert os.listdir() == ["x.csv"]


def test_what_cannot_be_written(result):
    assert refusal(result.write, "r.csv")[0] == "cannot write r.csv: it names a file of another kind"
    assert "too long" in refusal(solved(MODEL, data={"S": ["a" * 40_000]}).write, "r.xlsx")[0]
    assert "a sheet holds 1,048,575" in refusal(solved("var x{1..1048576};").write, "r.xlsx")[0]
    assert os.listdir() == []
