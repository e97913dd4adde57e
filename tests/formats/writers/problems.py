"""Problems for the writers' tests: stated briefly, drawn at random, and carried to and from GLPK."""

import numpy as np
import swiglpk as glpk

from mathprog.ir import Matrix, Problem
from tests.solver.problems import listed
from tests.solver.reference import in_glpk

INF = np.inf
FORMATS = ["glpk", "freemps", "mps", "lp"]


def matrix_of(dense):
    rows, columns = np.nonzero(dense)
    starts = np.searchsorted(rows, np.arange(len(dense) + 1))
    return Matrix(starts.astype(np.int32), columns.astype(np.int32), dense[rows, columns])


def dense_of(problem):
    dense = np.zeros((problem.row_count, problem.column_count))
    rows = np.repeat(np.arange(problem.row_count), np.diff(problem.matrix.starts))
    dense[rows, problem.matrix.columns] = problem.matrix.values
    return dense


def stated(columns, rows, objective="cost", integer=(), **others):
    """Columns as (name, lower, upper) and rows as (name, lower, coefficients, upper), like a model's.

    The objective is the row of that name.
    """
    dense = np.array([row[2] for row in rows], dtype=float).reshape(len(rows), len(columns))
    row_names = [row[0] for row in rows]
    place = row_names.index(objective) if objective else None
    return Problem(
        name="test",
        matrix=matrix_of(dense),
        row_lower=np.array([row[1] for row in rows], dtype=float),
        row_upper=np.array([row[3] for row in rows], dtype=float),
        row_names=listed(row_names),
        column_lower=np.array([column[1] for column in columns], dtype=float),
        column_upper=np.array([column[2] for column in columns], dtype=float),
        integer=np.array([column[0] in integer for column in columns], dtype=bool),
        column_names=listed([column[0] for column in columns]),
        costs=dense[place] if objective else np.zeros(len(columns)),
        objective_name=objective or "",
        objective_row=place,
        **others,
    )


def random_numbers(random, shape):
    round_ones = random.choice([1.0, -1.0, 2.0, 0.5, 100.0, 0.002, 0.001, 1e12, 999999999999.5], shape)
    awkward = random.normal(size=shape) * 10.0 ** random.choice([0, 0, 3, -3, 9, 12, -12, 105, -90], shape)
    return np.where(random.random(shape) < 0.6, round_ones, awkward)


def random_bounds(random, count):
    lower = random_numbers(random, count) * (random.random(count) < 0.5)
    upper = np.where(
        (lower == 0) & (random.random(count) < 0.5), 1, lower + abs(random_numbers(random, count))
    )
    kinds = random.integers(0, 6, count)
    upper = np.where(kinds == 0, lower, upper)
    return np.where(np.isin(kinds, (1, 2)), -INF, lower), np.where(np.isin(kinds, (2, 3, 4)), INF, upper)


def random_names(random, count, stem, awkward):
    if not awkward:
        return [stem + str(number) for number in random.permutation(count)]
    pieces = [
        "a",
        "Q",
        "7",
        " ",
        "-",
        "_",
        "[1,2]",
        "/",
        "+",
        "é",
        "$",
        ".",
        "end",
        "x_1",
        "w" * 30,
        "w" * 60,
        "~r_1",
    ]
    pieces += ["C0000001", "name"]
    return [
        "".join(random.choice(pieces, random.choice(5, p=[0.1, 0.4, 0.3, 0.1, 0.1]))) for _ in range(count)
    ]


def random_problem(seed, awkward_names=True, sizes=None):
    """Its objective is a row, as a model's is, or stands apart, as a file's does."""
    random = np.random.default_rng(seed)
    rows, columns = sizes or random.integers(1, [9, 25])
    density = random.choice([0.1, 0.5, 1.0])
    dense = np.where(random.random((rows, columns)) < density, random_numbers(random, (rows, columns)), 0)
    row_lower, row_upper = random_bounds(random, rows)
    column_lower, column_upper = random_bounds(random, columns)
    if random.random() < 0.1:
        column_lower[:], column_upper[:] = 0, INF
    *row_names, objective_name = random_names(random, rows + 1, "r", awkward_names)
    costs, place = np.where(random.random(columns) < density, random_numbers(random, columns), 0), None
    if random.random() < 0.5:
        place = int(random.integers(rows))
        costs, objective_name = dense[place], row_names[place]
        row_lower[place], row_upper[place] = -INF, INF
    return Problem(
        name=random_names(random, 1, "p", awkward_names)[0],
        matrix=matrix_of(dense),
        row_lower=row_lower,
        row_upper=row_upper,
        row_names=listed(row_names),
        column_lower=column_lower,
        column_upper=column_upper,
        integer=random.random(columns) < random.choice([0, 0.4, 1]),
        column_names=listed(random_names(random, columns, "c", awkward_names)),
        costs=costs,
        constant=float(random_numbers(random, 1)[0] * random.integers(2)),
        maximize=bool(random.integers(2)),
        objective_name=objective_name,
        objective_row=place,
    )


def written_by_glpk(problem, format, path):
    """The bytes that GLPK itself writes for the problem."""
    with in_glpk(problem) as own:
        glpk.glp_sort_matrix(own)
        if format == "glpk":
            glpk.glp_write_prob(own, 0, str(path))
        elif format == "lp":
            glpk.glp_write_lp(own, None, str(path))
        else:
            layout = glpk.GLP_MPS_DECK if format == "mps" else glpk.GLP_MPS_FILE
            glpk.glp_write_mps(own, layout, None, str(path))
    return path.read_bytes().replace(b"\r\n", b"\n")
