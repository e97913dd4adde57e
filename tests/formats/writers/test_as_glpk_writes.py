"""The glpk dialect, byte for byte beside GLPK's own writers."""

import attrs
import numpy as np
import pytest

from mathprog.formats.writers import job, mps, write_problem
from mathprog.ir import IndexedNames, Names
from mathprog.symbols import Column
from tests.formats.writers.problems import FORMATS, INF, random_problem, stated, written_by_glpk

pytestmark = pytest.mark.parametrize("format", FORMATS)


def assert_same_bytes(problem, format, folder):
    write_problem(problem, folder / "ours", format, dialect="glpk")
    theirs = written_by_glpk(problem, format, folder / "theirs")
    assert (folder / "ours").read_bytes().split(b"\n") == theirs.split(b"\n")


def test_random_problems(format, tmp_path):
    for seed in range(35):
        assert_same_bytes(random_problem(seed), format, tmp_path)


@pytest.mark.parametrize(("block", "run"), [(4, 1), (2, 7), (3, 1000)])
def test_rows_and_columns_that_span_blocks(format, block, run, tmp_path, monkeypatch):
    monkeypatch.setattr(job, "_FEWEST_ENTRIES", block)
    monkeypatch.setattr(job, "_MOST_ENTRIES", block)
    monkeypatch.setattr(mps, "_BLOCKS_IN_A_RUN", run)
    for seed in range(50, 58):
        assert_same_bytes(random_problem(seed), format, tmp_path)


def test_a_file_large_enough_for_the_second_thread(format, tmp_path):
    problem = random_problem(4, awkward_names=False, sizes=(3, 17_000))
    assert_same_bytes(problem, format, tmp_path)
    assert (tmp_path / "ours").stat().st_size > 1 << 19


def test_names_of_a_model(format, tmp_path):
    symbols = Column.of(["a", "a b", "a_b", "c-d", "e+f", "é", "a/b", 1.5, -1.0, 1e30, "w" * 120, "w" * 300])
    pairs = Column(symbols.symbols[:4], np.arange(8) // 2), Column(np.array([1.0, 2.0]), np.arange(8) % 2)
    blocks = IndexedNames("x", (symbols,), 12), IndexedNames("end", (), 1), IndexedNames("flow", pairs, 8)
    problem = random_problem(2, sizes=(21, 21))
    problem = attrs.evolve(problem, row_names=Names(blocks), column_names=Names(blocks))
    assert_same_bytes(problem, format, tmp_path)


@pytest.mark.parametrize(
    ("columns", "rows"),
    [([], []), ([], [("empty", 1, [], INF)]), ([("x", 0, 1)], [("free", -INF, [1], INF)])],
)
def test_problems_with_next_to_nothing(format, columns, rows, tmp_path):
    assert_same_bytes(stated(columns, rows, objective=None), format, tmp_path)
