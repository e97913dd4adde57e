"""Writing and then reading gives the same problem."""

import attrs
import numpy as np
import pytest

from mathprog.formats.readers import read_problem
from mathprog.formats.writers import write_problem
from mathprog.formats.writers.naming import written_names
from tests.formats.writers.problems import FORMATS, INF, dense_of, random_problem


def drawn(seed, format):
    """To readers, a bound of 1e30 or more is none; the GLPK format loses blanks around a name."""
    problem = random_problem(seed, awkward_names=format != "glpk")
    bounds = {
        name: getattr(problem, name) for name in ("row_lower", "row_upper", "column_lower", "column_upper")
    }
    tamed = {
        name: np.where(np.isinf(sides), sides, sides.clip(-1e13, 1e13)) for name, sides in bounds.items()
    }
    return attrs.evolve(problem, **tamed)


def by_name(problem, row_names, column_names):
    """The rows, the columns and the constant, whatever their order."""
    columns = zip(
        problem.column_lower, problem.column_upper, problem.costs, problem.integer * 1.0, strict=True
    )
    rows = {
        name: {"bounds": np.array([lower, upper])} | {column_names[k]: row[k] for k in np.flatnonzero(row)}
        for name, lower, upper, row in zip(
            row_names, problem.row_lower, problem.row_upper, dense_of(problem), strict=True
        )
    }
    return rows, dict(zip(column_names, columns, strict=True)), problem.constant


@pytest.mark.parametrize("suffix", ["", ".gz"])
@pytest.mark.parametrize("format", FORMATS)
def test_random_problems(format, suffix, tmp_path):
    path = tmp_path / f"problem{suffix}"
    for seed in range(len(suffix), 44, 2):
        problem, exact = drawn(seed, format), seed % 4 < 2
        write_problem(problem, path, format, exact_numbers=exact)
        assert path.read_bytes().startswith(b"\x1f\x8b") == bool(suffix)
        read = read_problem(path, format)
        names = written_names(problem, format)
        rows, columns, constant = by_name(problem, names.rows.tolist(), names.columns.tolist())
        got = by_name(read, read.row_names.render().tolist(), read.column_names.render().tolist())
        if format == "lp":
            rows = {name: row for name, row in rows.items() if tuple(row["bounds"]) != (-INF, INF)}
            assert list(got[0]) == list(rows)
        else:
            assert list(got[1]) == list(columns)
            if format != "glpk":
                rows.pop(names.objective, None)
            assert list(got[0]) == list(rows)

        error = 5e-6 if format == "mps" else 0 if exact else 1e-14
        assert (read.maximize, read.objective_name.encode()) == (problem.maximize, names.objective)
        assert (got[0].keys(), got[1].keys()) == (rows.keys(), columns.keys())
        assert got[2] == pytest.approx(constant, rel=error, abs=0)
        for name, column in columns.items():
            assert got[1][name] == pytest.approx(column, rel=error, abs=0), seed
        for name, row in rows.items():
            # A bound that is written as a distance from the other may be off in its last place.
            slack = max(10 * error, 3e-16 * format.endswith("mps"))
            assert got[0][name].pop("bounds") == pytest.approx(row.pop("bounds"), rel=slack, abs=0), seed
            assert got[0][name] == pytest.approx(row, rel=error, abs=0), seed
