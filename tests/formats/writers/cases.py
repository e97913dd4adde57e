"""Small problems that glpsol's files lose or alter, each with its optimum (None if it has none)."""

import attrs
import numpy as np

from mathprog.ir import IndexedNames, Names
from mathprog.symbols import Column
from tests.formats.writers.problems import INF, stated

XY = [("x", 0, 10), ("y", 0, 10)]
COST = ("cost", -INF, [1, 2], INF)
NEED = ("need", 3, [1, 1], INF)


def named(*names):
    """Column k costs k and is at least 1, by a row of the same name; any mix-up changes the optimum."""
    count = len(names)
    rows = [(name, 1, np.eye(count)[k], INF) for k, name in enumerate(names)]
    problem = stated([(name, 0, 9) for name in names], [("cost", -INF, range(1, count + 1), INF), *rows])
    return problem, count * (count + 1) / 2


def subscripted(*symbols):
    problem, optimum = named(*map(str, symbols))
    members = IndexedNames("x", (Column.of(symbols),), len(symbols))
    row_names = Names((IndexedNames("cost", (), 1), members))
    return attrs.evolve(problem, row_names=row_names, column_names=Names((members,))), optimum


def apart(problem):
    """With an objective that is no row, as from a file."""
    return attrs.evolve(problem, objective_row=None, objective_name="apart", costs=np.array([3.0, 4.0]))


CASES = {
    "maximisation": (stated(XY, [COST, NEED], maximize=True), 30),
    "constant": (stated(XY, [COST, NEED], constant=100.0), 103),
    "ranged rows": (
        stated(XY, [("cost", -INF, [1, -2], INF), ("a", 2, [1, 0], 4), ("b", 1, [0, 1], 5.5)]),
        -9,
    ),
    "lopsided range": (stated(XY, [("cost", -INF, [-1, 0], INF), ("a", -1e17, [1, 1], 5)]), -5),
    "crossed range": (stated(XY, [COST, ("a", 5, [1, 1], 2)]), None),
    "free row first": (stated(XY, [("free", -INF, [-1, -1], INF), NEED, COST]), 3),
    "free row but no objective row": (apart(stated(XY, [COST, NEED])), 9),
    "several objectives": (stated(XY, [COST, ("second", -INF, [-5, 1], INF), NEED]), 3),
    "empty row": (stated(XY, [COST, ("empty", -INF, [0, 0], 4), NEED]), 3),
    "no objective": (stated(XY, [NEED], objective=None), 0),
    "no constraints": (stated([("x", 2, 10), ("y", 1, 10)], [COST]), 4),
    "unused column": (
        stated([*XY, ("z", 0, INF)], [("cost", -INF, [1, 2, 0], INF), ("a", 3, [1, 1, 0], 3)]),
        3,
    ),
    "integer and binary": (
        stated(
            [("x", 0, INF), ("y", 0, 1)],
            [("cost", -INF, [-1, -3], INF), ("a", -INF, [1, 1], 7.5)],
            integer="xy",
        ),
        -9,
    ),
    "free, fixed and negative bounds": (
        stated(
            [("w", -INF, INF), ("x", -4, -4), ("y", -INF, -2), ("z", -7, -3)],
            [("cost", -INF, [1, 1, -1, 1], INF), ("a", -5, [1, 0, 0, 0], INF)],
        ),
        -14,
    ),
    "crossed bounds": (stated([("x", 0, -2), ("y", 0, 10)], [COST, NEED]), None),
    "integer with fractional bounds": (stated([("x", 0.5, 7.5), ("y", 0, 10)], [COST], integer="x"), 1),
    "long coefficients": (
        stated(XY, [COST, ("a", 1e-5, [1.2345678901234567e-5, 0], INF)]),
        1 / 1.2345678901234567,
    ),
    "punctuation": subscripted("a-b", "it's", "a,b", "[c]", -1.0),
    "space": subscripted("a b", "c d"),
    "plus, colon and non-ASCII": subscripted("a+b", "a:b", "é", 1e30),
    "slash and bar": subscripted("a/b", "a|b", "a b"),
    "over 100 characters": subscripted("a" * 101, "b" * 170),
    "over 255 characters": subscripted("a" * 300 + "1", "a" * 300 + "2"),
    "colliding symbols": subscripted("a b!", "a_b!", "a b-", "a b~", 0.1 + 0.2, 0.3),
    "colliding with a numbered name": named("a+long+name", "x_1", "C0000001", "r_2", "R0000002"),
    "line break": subscripted("a\nb", "a\tb"),
    "MPS keywords": named("name", "NAME", "OBJSENSE", "RHS1", "BND1", "$a", "'MARKER'", "-", "_name"),
    "LP keywords": named(
        "st", "bounds", "inf", "infinity", "nan", "bin", "gen", "end", "min", "subject", "free", "Max"
    ),
    "names of added columns": (
        stated([("~r_2", 0, 10), ("~constant", 0, 10)], [COST, ("a", 3, [1, 1], 8)], constant=1.0),
        4,
    ),
}
