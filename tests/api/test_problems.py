"""Problems and solutions by row and column, and their files."""

import math
import threading
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import mathprog
from mathprog import Problem
from tests.api.samples import SHIPPED, generated, refusal, saved, solved


def small(matrix=((1, 2), (3, 1)), **changes):
    """Its optimum is 2.8 + 1, at (1.6, 1.2)."""
    return Problem.from_arrays(
        matrix, **{"costs": 1, "row_upper": [4, 6], "constant": 1, "maximize": True, **changes}
    )


def test_the_arrays_of_a_generated_problem():
    problem = generated().problem
    assert (problem.name, problem.objective_name, problem.maximize) == ("transport", "cost", False)
    assert problem.row_names == ("cost", "supply[Oslo]", "supply[Moss]", "demand[Bergen]", "demand[Bodo]")
    assert problem.column_names[1] == "ship[Oslo,Bodo]"
    assert problem.matrix.toarray()[[0, 3]].tolist() == [[2, 1, 4, 9], [1, 0, 1, 0]]
    assert problem.row_upper.tolist() == [math.inf, 30, 50, math.inf, math.inf]
    solution = mathprog.solve(problem)
    assert solution.objective == problem.costs @ solution.column_values + problem.constant == 67
    assert (problem.matrix @ solution.column_values).tolist() == solution.row_values.tolist()
    assert (solution.row_duals.tolist(), solution.row_statuses.tolist()) == (
        [0, -2, 0, 4, 3],
        [1, 3, 1, 2, 2],
    )
    assert (solution.kind, solution.stop) == ("basic", mathprog.Stop.FINISHED)


def test_from_dense_and_sparse_arrays():
    untidy = sparse.coo_array(([1, 2, 1, 2, 1, 0], ([1, 0, 0, 1, 1, 0], [1, 1, 0, 0, 0, 0])))
    for problem in (small(), small(untidy)):
        assert mathprog.solve(problem).column_values == pytest.approx([1.6, 1.2])
    assert mathprog.solve(small(integer=True)).objective == 3
    assert repr(small(integer=[0, 1], name="p")) == (
        "<mathprog.Problem 'p': maximize, 2 rows, 2 columns (1 integer), 4 non-zeros>"
    )


def test_from_arrays_copies():
    matrix, costs = sparse.csr_array(np.eye(2)), np.ones(2)
    problem = small(matrix, costs=costs)
    matrix.data[:] = costs[:] = 5
    assert mathprog.solve(problem).objective == 11


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
def test_problems_without_rows_or_columns(shape):
    problem = Problem.from_arrays(np.zeros(shape), costs=1, column_lower=2, row_names=["a", "b"][: shape[0]])
    assert mathprog.solve(problem).objective == 2 * shape[1]
    assert (problem.matrix.shape, problem.column_names) == (shape, ("",) * shape[1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"matrix": [1, 2]}, "the matrix must have 2 dimensions, not 1"),
        ({"matrix": [[1, 2], [3]]}, "the matrix must be an array of real numbers"),
        ({"matrix": [[1, 2], [math.inf, 0]]}, "matrix[1, 0] is inf, but must be finite"),
        ({"costs": [1, 2, 3]}, "costs has the shape (3,), but must be one number or 2"),
        ({"costs": ["1", "2"]}, "costs must be an array of real numbers"),
        (
            {"row_lower": [0, None]},
            "row_lower[1] is nan, but must be a number; -inf or inf stands for no bound",
        ),
        ({"integer": [0, 2]}, "integer[1] is 2.0, but must be True or False"),
        ({"row_names": ["a"]}, "row_names has the length 1, but the matrix needs 2"),
        ({"row_names": ["a", "a"]}, "row_names has 'a' more than once"),
        ({"column_names": ["a", 1]}, "column_names[1] must be a str, not int"),
        ({"column_names": ["a", "b\nc"]}, "column_names[1] has a control character: 'b\\nc'"),
    ],
)
def test_arrays_that_make_no_problem(changes, message):
    assert refusal(small, **changes)[0] == message


@pytest.mark.parametrize("name", ["p.lp", "p.mps.gz", "p.glp"])
@pytest.mark.parametrize("names", [None, ["é", "x[a,b]"]])
def test_written_and_read_again(name, names):
    small(column_names=names, column_upper=[9, 1 / 3]).write(name, exact_numbers=True)
    again = mathprog.read_problem(Path(name))
    assert again.column_upper[:2].tolist() == [9, 1 / 3]
    assert mathprog.solve(again).objective == pytest.approx(17 / 9 + 1 / 3 + 1)


def test_formats_dialects_name_maps_and_warnings():
    heard = []
    small(column_names=["x y", "z"]).write("p.txt", "freemps", name_map="names.txt", warn=heard.append)
    assert "OBJSENSE" in str(heard[0]) and "x y" in Path("names.txt").read_text()
    read = mathprog.read_problem("p.txt", warn=heard.append)
    assert read.maximize and read.warnings and read.warnings[-1] == heard[-1]
    small().write("p.mps", dialect="glpk")
    assert not mathprog.read_problem("p.mps", format="freemps", dialect="glpk").maximize


def test_another_name_and_sense():
    problem = small()
    other = problem.replace(name="other", maximize=False)
    assert (other.name, mathprog.solve(other).objective, problem.maximize) == ("other", 1, True)


@pytest.mark.parametrize("layout", ["5.0", "4.47"])
def test_a_solution_file_serves_postsolve(layout):
    solved().solution.write("s.sol", layout=layout)
    instance = generated()
    result = instance.postsolve(instance.problem.read_solution("s.sol"))
    assert (result["ship"], result["total"].value, result.statistics) == (SHIPPED, 35, None)
    assert "5 rows and 4 columns" in refusal(small().read_solution, "s.sol")[0]


def test_the_reports():
    result = solved()
    result.solution.write_report("report.txt")
    result.sensitivity(rows="supply").write("ranges.txt")
    assert "Objective:  cost = 67 (MINimum)" in Path("report.txt").read_text()
    ranges = Path("ranges.txt").read_text()
    assert "supply[Moss]" in ranges and "demand[Bergen]" not in ranges.split("Limiting")[0]


def test_settings_reach_the_solver():
    instance, lines, stop = generated(), [], threading.Event()
    assert instance.solve(method="interior").solution.kind == "interior"
    first = instance.solve(presolve=False, log=lines.append)
    assert first.statistics.iterations > 0 and any("HiGHS" in line for line in lines)
    assert instance.solve(presolve=False, start=first.solution).statistics.iterations == 0
    limited = instance.solve(presolve=False, options={"simplex_iteration_limit": 0})
    assert repr(limited).endswith("undefined (solver limit), statements after `solve` skipped>")
    stop.set()
    assert instance.solve(presolve=False, stop=stop).solution.stop is mathprog.Stop.INTERRUPTED


def test_sensitivity_as_a_frame():
    frame = solved().sensitivity().to_pandas()
    assert frame.shape == (9, 14)
    oslo = frame.loc["row", "supply[Oslo]"]
    # Oslo's stock displaces Moss's at 2 a unit, from serving only Bodo to serving everything.
    assert (oslo["dual"], oslo["value_down"], oslo["value_up"]) == (-2, 20, 35)
    assert (oslo["objective_down"], oslo["objective_up"]) == (87, 57)
    assert (oslo["limiting_down"], oslo["limiting_up"]) == ("ship[Oslo,Bergen]", "ship[Moss,Bergen]")
    assert tuple(frame.loc["column", "ship[Moss,Bodo]"][["cost", "cost_down", "cost_up"]]) == (9, 3, math.inf)


def test_sensitivity_of_chosen_rows_and_columns():
    result = solved()
    chosen = result.sensitivity(rows=["demand", 1], columns="ship[Moss,Bodo]")
    assert chosen.to_polars()["name"].to_list() == [
        *("demand[Bergen]", "demand[Bodo]", "supply[Oslo]", "ship[Moss,Bodo]")
    ]
    assert refusal(result.sensitivity, rows="suply") == (
        "the problem has no row called 'suply'",
        "did you mean supply?",
    )
    assert "position 9" in refusal(result.sensitivity, columns=np.array([9]))[0]
    assert result.sensitivity(rows=[]).to_pandas().empty
    unnamed = mathprog.solve(small()).sensitivity(rows=0).to_arrays()
    assert (unnamed["name"][0], unnamed["limiting_up"][0]) == ("row 1", "column 1")
    assert "MIP" in refusal(mathprog.solve(small(integer=True)).sensitivity)[0]


def test_a_conflict_in_a_problem_file():
    problem = mathprog.read_problem(saved("p.lp", "min\n x\nst\n low: x <= -1\nend\n"))
    assert list(map(str, mathprog.solve(problem).explain().members)) == ["low <= -1", "x >= 0"]


def test_the_solution_of_an_exported_problem_is_refused_with_the_cause():
    instance = generated()
    instance.problem.write("exported.mps")
    _, hint = refusal(instance.postsolve, mathprog.solve(mathprog.read_problem("exported.mps")))
    assert "solve instance.problem itself" in hint
