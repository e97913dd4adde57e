import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mathprog.diagnostics import MathProgError
from mathprog.files.access import FileAccess
from mathprog.symbols import Column
from tests.tables.harness import Run, glpk_writes

SYMBOLS = st.floats(-1e300, 1e300, allow_subnormal=False) | st.text("a1 ,\"'é", max_size=4)


@settings(max_examples=50)
@given(st.lists(st.tuples(SYMBOLS, SYMBOLS), max_size=5))
def test_the_bytes_are_those_of_glpk(tmp_path_factory, records):
    folder = tmp_path_factory.mktemp("written")
    Run().write("a b", records, "CSV", folder / "ours.csv")
    assert (folder / "ours.csv").read_bytes() == glpk_writes(folder, "a b", records, "CSV")


def test_coded_columns_across_blocks(tmp_path):
    count, run = 70_000, Run()
    names = Column(np.array(["x", "=unused", 2.5], dtype=object), np.arange(count) % 2 * 2)
    years = Column(np.array([2020.0, 2021.0]), np.arange(count, dtype=np.int32) % 2)
    run.write_columns("abc", [names, years, Column(np.arange(count) / 4)], "CSV", tmp_path / "t.csv")
    lines = [f"2.5,2021,{k / 4:.15g}" if k % 2 else f'"x",2020,{k / 4:.15g}' for k in range(count)]
    assert (tmp_path / "t.csv").read_text().splitlines() == ["a,b,c", *lines]
    assert run.warnings == []


def test_standard_output_goes_to_the_terminal_in_the_run_s_encoding():
    run = Run(output_encoding="cp1252")
    run.write("a a", [("é\udc81", -0.0), (0.0, 0.0), (-0.0, 1e20)], "CSV", "/dev/stdout")
    assert b"".join(run.terminal) == b'a,a\n"\xe9\x81",-0\n0,0\n-0,1e+20\n'


@pytest.mark.parametrize(
    ("text", "warned"),
    [("=1+1", 1), ("@x", 1), ("+x", 1), ("-2+3", 1), ("\t=x", 1), ("-", 0), ("-2.5", 0), ("a=b", 0), ("", 0)],
)
def test_text_like_a_formula_is_written_as_it_is_with_one_warning(tmp_path, text, warned):
    run = Run()
    run.write("a", [(text,), (text,), (-1,)], "CSV", tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text() == f'a\n"{text}"\n"{text}"\n-1\n'
    assert ["for a formula" in each.message for each in run.warnings] == [True] * warned


def test_a_failure_leaves_the_old_file(tmp_path):
    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(MathProgError, match="'Ж' cannot be written in the encoding cp1252"):
        Run(output_encoding="cp1252").write("a", [("Ж",)], "CSV", tmp_path / "t.csv")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("t.csv", "old")]


@pytest.mark.parametrize("driver", ["CSV", "xBASE", "Excel", "Parquet"])
def test_every_file_driver_follows_the_run_s_policy(tmp_path, driver):
    (tmp_path / "model").mkdir()
    run = Run(files=FileAccess(tmp_path / "out", tmp_path / "model"))
    run.write("a", [(1,)], driver, "t", "N(5)")
    assert (tmp_path / "out" / "t").exists()
    assert run.read("a", driver, "t", "N(5)") == [(1,)]
    with pytest.raises(MathProgError, match="it is outside the model's folder"):
        run.write("a", [(1,)], driver, "../t", "N(5)")
    with pytest.raises(MathProgError, match="it is outside the model's folder"):
        run.read("a", driver, "../t")
    with pytest.raises(MathProgError, match="the table has no file name"):
        run.read("a", driver)
