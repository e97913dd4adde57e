"""The options of write_problem, and what it has to say."""

import gc
import io
import itertools
import threading
import weakref

import attrs
import numpy as np
import pytest

from mathprog.diagnostics import MathProgError
from mathprog.formats.kinds import format_of
from mathprog.formats.writers import write_problem
from mathprog.formats.writers.job import Job
from mathprog.formats.writers.naming import written_names
from mathprog.formats.writers.output import write_chunks
from tests.formats.writers.cases import CASES, COST, NEED, XY, named, subscripted
from tests.formats.writers.problems import FORMATS, INF, random_problem, stated


@pytest.fixture
def written(tmp_path):
    def write(problem, format, **options):
        remarks = []
        write_problem(problem, tmp_path / "problem", format, warn=remarks.append, **options)
        return (tmp_path / "problem").read_text("utf-8"), remarks

    return write


@pytest.mark.parametrize(
    ("name", "format"),
    [("a.mps", "freemps"), ("A.LP.GZ", "lp"), ("a.glp.gz", "glpk"), ("a.gz", None), ("lp", None)],
)
def test_format_by_suffix(name, format):
    assert format_of(name) == format


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "cannot tell the format"),
        ({"format": "xml"}, "no format 'xml'"),
        ({"format": "lp", "dialect": "cplex"}, "no dialect 'cplex'"),
        ({"format": "lp", "name_map": "kept.txt"}, "would overwrite"),
    ],
)
def test_a_wrong_option_leaves_the_file_alone(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept.txt").write_text("old")
    with pytest.raises(MathProgError, match=message):
        write_problem(CASES["constant"][0], "kept.txt", **options)
    assert (tmp_path / "kept.txt").read_text() == "old"


@pytest.mark.parametrize("format", FORMATS)
def test_the_dialects_agree_where_nothing_is_at_stake(format, written):
    problem = stated(XY, [COST, NEED], integer="y")
    text, remarks = written(problem, format, dialect="glpk")
    assert written(problem, format) == (text.replace("NAME test\n", "NAME test FREE\n"), [])
    assert remarks == []


@pytest.mark.parametrize(
    ("case", "format", "dialect", "words"),
    [
        ("maximisation", "freemps", "glpk", "readers minimise it"),
        ("maximisation", "mps", "standard", "CBC ignores and glpsol refuses"),
        ("constant", "freemps", "glpk", "constant 100 is not written"),
        ("constant", "lp", "glpk", "constant 100 is only a comment"),
        ("constant", "freemps", "standard", "glpsol reads with the opposite sign"),
        ("constant", "lp", "standard", "added column, ~constant"),
        ("ranged rows", "lp", "glpk", "is added for the row a and 1 more"),
        ("lopsided range", "freemps", "glpk", "upper bound of the row a loses digits"),
        ("crossed range", "freemps", "glpk", "swap the crossed bounds of the row a"),
        ("crossed range", "freemps", "standard", "upper bound of the row a is stated in an added row"),
        ("free row first", "freemps", "glpk", "take the row free for the objective"),
        ("free row but no objective row", "mps", "glpk", "take the row cost for the objective"),
        ("several objectives", "lp", "glpk", "the row second is left out"),
        ("no constraints", "lp", "glpk", "without constraints"),
        ("crossed bounds", "freemps", "glpk", "lower bound 0 of the column x"),
        ("crossed bounds", "freemps", "standard", "crossed bounds of the column x"),
        ("long coefficients", "freemps", "glpk", "1.2345678901234568e-05 became 1.2345679E-5"),
        ("long coefficients", "mps", "standard", "cut to 12 characters"),
        ("over 100 characters", "lp", "standard", "a numbered name (x_1)"),
        ("over 255 characters", "freemps", "glpk", "cannot be told by name from another column"),
        ("colliding symbols", "lp", "glpk", "column x['a b!'] and 2 more cannot be told"),
        ("LP keywords", "lp", "glpk", "column st and 11 more for a keyword"),
    ],
)
def test_remarks(case, format, dialect, words, written):
    _, remarks = written(CASES[case][0], format, dialect=dialect)
    (remark,) = (remark for remark in remarks if words in remark.message)
    assert remark.severity == (
        "warning" if dialect == "glpk" or "12 characters" in words or "became" in words else "note"
    )


def test_a_column_that_only_a_free_row_has(written):
    problem = stated([("x", 0, 9), ("z", 0, INF)], [("cost", -INF, [1, 0], INF), ("f", -INF, [0, 1], INF)])
    assert " cost: + x + 0 z\n" in written(problem, "lp")[0]
    assert "no line mentions the column z" in str(written(problem, "lp", dialect="glpk")[1])


@pytest.mark.parametrize("format", ["freemps", "lp", "glpk"])
def test_digits(format, written):
    problem = stated(XY, [COST, ("a", 1e15, [0.1 + 0.2, 1 / 3], INF)])
    assert {"0.3", "0.333333333333333", "1e+15"} <= set(written(problem, format)[0].split())
    exact = written(problem, format, exact_numbers=True)[0]
    assert {"0.30000000000000004", "0.3333333333333333", "1e+15"} <= set(exact.split())


def test_a_title_is_cut_between_characters(written):
    assert "\nNAME          Malm_å\n" in written(attrs.evolve(named("a")[0], name="Malm åäö"), "mps")[0]


def test_numbers_at_the_ends_of_the_range(written):
    problem = stated([("x", -1.234567891e-200, np.finfo(float).max)], [("cost", -INF, [1], INF)])
    assert " x 1.7976931348623157e+308\n" in written(problem, "freemps")[0]
    assert " -1.2346E-200\n" in written(problem, "mps", dialect="glpk")[0]


@pytest.mark.parametrize("format", FORMATS)
def test_problems_without_rows_or_columns(format, written):
    assert " lonely" in written(stated([("lonely", 0, 1)], [], objective=None), format)[0]
    assert " 7.5" in written(stated([], [], objective=None, constant=7.5), format)[0].replace("-", "")
    assert " lonely" in written(stated([], [("lonely", 0, [], INF)], objective=None), format)[0]


@pytest.mark.parametrize(
    ("problem", "format", "expected"),
    [
        (subscripted("a-b", "a/b", "a+b", 2.0), "lp", ["x(a~b)", "x('a_b')", "x_3", "x(2)"]),
        (subscripted("a b!", "a_b!"), "freemps", ["C0000001", "x['a_b!']"]),
        (named("a+", "x_1", "x_5", "x_1"), "lp", ["x_9", "x_1", "x_5", "x_4"]),
        (named("end", "_End", "End", ""), "lp", ["_end", "_End", "x_3", "x_4"]),
        (named("name", "OBJSENSE", "too_long_"), "mps", ["_name", "C0000002", "C0000003"]),
    ],
)
def test_a_name_stays_with_whoever_had_it_from_the_start(problem, format, expected):
    assert written_names(problem[0], format).columns.tolist() == [name.encode() for name in expected]


def test_an_objective_named_like_a_row_gets_a_name_of_its_own():
    problem = attrs.evolve(named("obj", "a")[0], objective_row=None, objective_name="a")
    names = written_names(problem, "lp")
    assert (names.rows.tolist(), names.objective) == ([b"cost", b"obj", b"a"], b"r_8")


def test_name_map(written, tmp_path):
    problem, _ = subscripted("a", "a b", "w" * 300)
    written(
        attrs.evolve(problem, objective_row=None, objective_name="$"), "freemps", name_map=tmp_path / "map"
    )
    assert (tmp_path / "map").read_text().splitlines() == [
        "row 3 x['a_b'] x['a b']",
        f"row 4 R0000004 x[{'w' * 300}]",
        "row 0 _$ $",
        "column 2 x['a_b'] x['a b']",
        f"column 3 C0000003 x[{'w' * 300}]",
    ]
    written(named("a", "b")[0], "lp", name_map=tmp_path / "map")
    assert (tmp_path / "map").read_text() == ""


@pytest.mark.parametrize("format", FORMATS)
def test_progress_rises_to_its_total(format, written):
    calls = []
    written(random_problem(3), format, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[0][0] < calls[-1][0] == calls[-1][1] == calls[0][1]


class Filling(io.BytesIO):
    def write(self, content):
        if self.tell() > 2_000_000:
            raise OSError("disk full")
        return super().write(content)


def test_a_failure_in_either_thread_stops_both():
    def interrupted():
        yield from [bytes(400_000)] * 4
        raise KeyboardInterrupt

    threads = threading.active_count()
    with pytest.raises(OSError, match="disk full"):
        write_chunks(Filling(), itertools.repeat(bytes(400_000)))
    with pytest.raises(KeyboardInterrupt):
        write_chunks(Filling(), interrupted())
    assert threading.active_count() == threads


@pytest.mark.parametrize("format", FORMATS)
def test_the_memory_is_free_for_the_solver_without_a_garbage_collection(format, tmp_path, monkeypatch):
    jobs = []
    monkeypatch.setattr(Job, "finish", lambda job: jobs.append(weakref.ref(job)))
    gc.disable()
    try:
        write_problem(CASES["ranged rows"][0], tmp_path / "problem", format)
        assert [job() for job in jobs] == [None]
    finally:
        gc.enable()
