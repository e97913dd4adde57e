"""Spellings that could be read in two ways, and the short cut for `let` with constants."""

import pytest

import mathprog
from tests.scripts.scripting import failure, printed, save

SETS = "set S := {2, 3}; set T{i in 1..2} := {10 * i};"


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ("{1} union S", "1 2 3"),
        ("{1, 2} diff S, 7", "1 7"),
        ("7, {i in S: i > 2} inter S", "7 3"),
        ("{1} union {2} union {4}", "1 2 4"),
        ("{1} cross S", "1 2 1 3"),
        ("{2} within S, {2} not within S", "1 0"),
        ("{1}, S", "1 2 3"),
        ("card {i in S}, 5", "2 5"),
        ("{1} union union {i in 1..2} T[i]", "1 10 20"),
        ("{i in 1..2} union {j in 1..i} T[j]", "10 10 20"),
        ("{i in 1..2} {i} union T[i]", "1 10 2 20"),
    ],
)
def test_braces_before_an_operator_of_sets_are_its_operand(items, expected):
    assert printed(f"{SETS} print {items};") == expected + "\n"


def test_display_of_a_set_that_starts_with_braces():
    assert printed(SETS + "display {1} union S;") == printed(SETS + "display ({1} union S);")
    with pytest.raises(mathprog.MathProgError):
        mathprog.load(save("a.mod", SETS + "display {1} union S;"), strict=True)


def test_an_exponent_in_data_may_start_with_d():
    save("a.dat", "param p := 1D2; set S := -2.5d-1 .5D+1 '3D1' x1D2 4D 1D2x; # 7D1")
    save("a.txt", "3D1")
    script = "param p; param q; set S; data a.dat; read q < a.txt; print p, q, S;"
    assert printed(script) == "100 30 -0.25 5 3D1 x1D2 4D 1D2x\n"


def test_in_a_model_file_such_a_word_is_a_number_only_where_one_is_needed():
    assert printed("set S; print S; data; set S := 1D2;", name="a.mod") == "1D2\n"
    assert printed("param p; print p; data; param p := 1D2;", name="a.mod") == "100\n"


def test_the_least_and_the_greatest_of_nothing():
    script = """set S default {}; param low := min{i in S} i;
        print low, max{i in 1..3: i in S} i; let S := {2, 3}; print low, max{i in 1..3: i in S} i;"""
    assert printed(script) == "Infinity -Infinity\n2 3\n"


@pytest.mark.parametrize("operator", ["min", "max"])
def test_the_domain_of_an_extreme_draws_once(operator):
    rest = "{i in 1..5: Uniform01() < 0.5} 0; print Uniform01();"
    assert printed(f"print {operator}{rest}") == printed(f"print sum{rest}")


def test_a_row_of_lets_with_constants():
    script = """param p{1..2, {'a', 'b'}} default 0; param total := sum{i in 1..2} p[i,'a'] + p[1,'b'];
        param word symbolic; param n; var x{-1..1};
        let p[1,'a'] := 1; print total; let p[2,'a'] := -2.5; let p[1,'b'] := 7; print total;
        let word := 1; let word := 'w'; let word := 'v'; let n := '4'; let n := '5'; print word, n + 1;
        let x[1] := 3; let x[-1] := 4; let x[1].relax := 1; let x[0].relax := 1; print {i in -1..1} x[i];
        reset; param n symbolic; let n := 6; print n;"""
    assert printed(script) == "1\n5.5\nv 6\n4 0 3\n6\n"


@pytest.mark.parametrize("wrong", ["p[3] := 1", "p[2] := -1", "p[2] := 0.5", "p[2] := 'a'", "p[1,2] := 1"])
def test_a_later_let_fails_as_the_first_would(wrong):
    model = "param p{1..2} integer >= 0;"
    first, later = failure(f"{model}\nlet {wrong};"), failure(f"{model} let p[1] := 1;\nlet {wrong};")
    assert (later.message, later.line, later.column) == (first.message, 2, first.column)


def test_a_branch_may_be_an_empty_command():
    script = "for {i in 1..2} { if i = 1 then ; else print i; if i = 1 then print 7; else ; print 0; }"
    assert printed(script) == "7\n0\n2\n0\n"
