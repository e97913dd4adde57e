import pytest

from tests.formats.readers.reference import INF, plain, read_text


def lp(rows=" c: x + y <= 4\n", tail="", objective=" x + y\n"):
    return f"Minimize\n{objective}Subject To\n{rows}{tail}End\n"


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: read_text(tmp_path, "t.lp", text, **options)


@pytest.mark.parametrize(
    ("row", "lower", "upper", "terms"),
    [
        ("3 <= x + y <= 5", 3, 5, {0: 1, 1: 1}),
        ("5 >= x + 1 >= -3", -4, 4, {0: 1}),
        ("-inf <= 2 y <= +Infinity", -INF, INF, {1: 2}),
        ("x + 1 - y - 3 >= 4", 6, INF, {0: 1, 1: -1}),
        ("y + 2 x + 3 y - 2 x == 1", 1, 1, {1: 4}),
        ("+ -3 x - - 2 y < 1e30", -INF, INF, {0: -3, 1: 2}),
        ("\n+1 x\n-2.5e-3 y\n>= -inf", -INF, INF, {0: 1, 1: -0.0025}),
        ("2e+3e+4e-1y>1.e2", 100, INF, {1: 0.4, 2: 2000}),
        ("3e1x+2ex=.5", 0.5, 0.5, {0: 30, 2: 2}),
        (">= -1", -1, INF, {}),
        ("0 >= -1", -1, INF, {}),
        ("x <= 4 \\ y <= 5", -INF, 4, {0: 1}),
    ],
)
def test_constraint(read, row, lower, upper, terms):
    problem, _ = read(lp(f" c: {row}\n 2nd: x >= 0\n"))
    assert plain(problem)["rows"] == [("c", lower, upper, terms), ("2nd", 0, INF, {0: 1})]


@pytest.mark.parametrize(
    ("objective", "costs", "constant"),
    [
        (" x + 100\n", [1, 0], 100),
        (" z: 100 + x - 1 + x\n", [2, 0], 99),
        (" z:\n", [0, 0], 0),
        ("", [0, 0], 0),
    ],
)
def test_objective(read, objective, costs, constant):
    problem, _ = read(lp(objective=objective))
    assert (problem.costs.tolist(), problem.constant) == (costs, constant)
    assert problem.objective_name == ("z" if "z" in objective else "obj")


@pytest.mark.parametrize(
    ("tail", "standard", "glpk"),
    [
        ("Bounds\n 5 >= x >= -1\n", (-1, 5), (-1, 5)),
        ("Bounds\n -INF <= x <= inf\n", (-INF, INF), (-INF, INF)),
        ("Bounds\n x >= -1e30\n", (-INF, INF), (-1e30, INF)),
        ("Bounds\n 3 = x y Free\n", (3, 3), (3, 3)),
        ("Bounds\nx <= -4\n x Free\n", (-INF, -4), (-INF, INF)),
        ("Bounds\n -3 <= x <= 5\nBinary\n x\n", (0, 1), (-3, 5)),
        ("Bounds\n x = 1\nbin\n x\ngen\nsemi\n", (1, 1), (1, 1)),
    ],
)
def test_bounds(read, tail, standard, glpk):
    for dialect, expected in ("standard", standard), ("glpk", glpk):
        assert plain(read(lp(tail=tail), dialect=dialect)[0])["columns"][0][1:3] == expected


@pytest.mark.parametrize(
    "word", ["st", "bounds", "inf", "free", "bin", "gen", "end", "min", "subject", "sos"]
)
def test_keywords_as_names(read, word):
    tail = f"Bounds\n {word} free\n {word} <= 3\nGenerals\n {word}\n y\n"
    problem, _ = read(lp(f"{word}: y +\n {word}\n >= 1\n", tail, f" {word}\n"))
    assert plain(problem)["rows"] == [(word, 1, INF, {0: 1, 1: 1})]
    assert plain(problem)["columns"] == [(word, -INF, 3, True, 1), ("y", 0, INF, True, 0)]


def test_indented_keywords_with_colons(read):
    problem, said = read("  Maximise: x\n  such that: x <= 4.5\n  Bounds\n x >= 1\n  Integers\n x\n  END")
    assert (problem.maximize, said) == (True, [])
    assert plain(problem)["columns"] == [("x", 1, INF, True, 1)]
    assert plain(problem)["rows"] == [("r.2", -INF, 4.5, {0: 1})]


def test_an_indented_keyword_among_others_that_are_not(read):
    problem, said = read(lp(tail=" Bounds\n x <= 3\nGenerals\n x\n Binaries\n y\n"))
    assert (plain(problem)["columns"], said) == ([("x", 0, 3, True, 1), ("y", 0, 1, True, 1)], [])


def test_names_of_other_solvers(read):
    problem, _ = read(lp(" limit[0]: flow[a,1] + größe >= 1\nLazy Constraints\n l: x#1 <= 2\n", objective=""))
    assert [column[0] for column in plain(problem)["columns"]] == ["flow[a,1]", "größe", "x#1"]
    assert [row[0] for row in plain(problem)["rows"]] == ["limit[0]", "l"]


def test_warnings(read):
    _, said = read("min\n x\nBounds\n x <= -1\nGenerals\nBinarys\n x\n")
    assert said == [
        "'x' has a negative upper bound but keeps its lower bound of 0, so it has no feasible value",
        "the integer variable 'Binarys' appears nowhere else",
        "the file ends without End",
    ]


RANGED = " c: x + y - ~r_7 = 2\n"
ADDED_BOUNDS = "Bounds\n 0 <= ~r_7 <= 3\n ~constant = 1\n"


def test_added_columns_are_taken_back(read):
    text = lp(RANGED + " d: z >= 1\n", ADDED_BOUNDS, " x - 4 ~constant + 2 y\n")
    assert plain(read(text)[0]) == {
        "rows": [("c", 2, 5, {0: 1, 1: 1}), ("d", 1, INF, {2: 1})],
        "columns": [("x", 0, INF, False, 1), ("y", 0, INF, False, 2), ("z", 0, INF, False, 0)],
        "objective": (False, -4),
    }
    assert read(text, dialect="glpk")[0].column_count == 5


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (lp(RANGED, objective=" x + ~r_7\n"), "~r_7"),
        (lp(RANGED, "Generals\n ~r_7\n"), "~r_7"),
        (lp(RANGED + " d: x - ~r_7 = 1\n"), "~r_7"),
        (lp(" c: x - ~r_7 <= 2\n"), "~r_7"),
        (lp(" c: x - 2 ~r_7 = 2\n"), "~r_7"),
        (lp(" c: x - ~r_7 - ~r_8 = 2\n"), "~r_7"),
        (lp(" c: x - ~r_7a = 2\n"), "~r_7a"),
        (lp(" c: x - ~r_7 = 1e308\n", "Bounds\n ~r_7 >= 1e308\n"), "~r_7"),
        (lp(objective=" x + ~constant\n"), "~constant"),
        (lp(" c: x + ~constant >= 2\n", "Bounds\n ~constant = 1\n"), "~constant"),
    ],
)
def test_a_column_that_only_has_the_name_of_an_added_one_stays(read, text, name):
    assert name in [column[0] for column in plain(read(text)[0])["columns"]]


@pytest.mark.parametrize(("rows", "count"), [(" 0 x >= 0\n", 0), (" c: 0 x >= 0\n", 1), (" 0 x >= 1\n", 1)])
def test_the_row_that_stands_in_for_none(read, rows, count):
    assert len(plain(read(lp(rows))[0])["rows"]) == count
