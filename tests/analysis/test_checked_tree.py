import sys

import pytest

from mathprog.analysis.checker import check_model
from mathprog.analysis.expressions import Type
from mathprog.analysis.statements import NamedDummy, WholeObject
from mathprog.diagnostics import Source
from tests.analysis.checking import DECLARATIONS, bracketed, check, summary


def last(text):
    model = check(DECLARATIONS + text)
    return (model.after_solve or model.before_solve)[-1]


def expression(text):
    return last(f"display: ({text});").items[0]


@pytest.mark.parametrize(
    ("text", "tree", "type_"),
    [
        ("1 + 2 * 3 less 4", "(1 + (2 * 3) less 4)", Type.NUMERIC),
        ("(1 + 2) + 3", "((1 + 2) + 3)", Type.NUMERIC),
        ("-2 ** -3 ^ 4", "negate(^(2,negate(^(3,4))))", Type.NUMERIC),
        ("- -1", "negate(negate(1))", Type.NUMERIC),
        ("+w", "plus(w)", Type.NUMERIC),
        ("1 + 2 & 'a''b'", "((1 + 2) & 'a''b')", Type.SYMBOLIC),
        ("1..n by .5", "..(1,n,0.5)", Type.SET),
        ("1...5", "..(1,0.5)", Type.SET),
        ("I union I inter 1..2 diff {}", "(I union (I inter ..(1,2)) diff set())", Type.SET),
        ("!n == 1 && n != 2 || n", "((not(=(n,1)) and <>(n,2)) or n)", Type.LOGICAL),
        ("n !in I", "not(in(tuple(n),I))", Type.LOGICAL),
        ("E not within I cross I", "not within(E,(I cross I))", Type.LOGICAL),
        ("(1, w)", "tuple(1,w)", Type.TUPLE),
        ("{1, 'a'}", "set(tuple(1),tuple(a))", Type.SET),
        ("{1..2, 3, 4}", "{#0 in ..(1,2), #1 in set(tuple(3),tuple(4))}", Type.SET),
        ("{{1}}", "{#1 in set(tuple(1))}", Type.SET),
        ("{E}", "{#0,#1 in E}", Type.SET),
        ("{i in I, (i, j) in E: j}", "{i#0 in I, j#1 @0=i#0 in E: j#1}", Type.SET),
        ("{(j, n) in E}", "{j#0 @1=n in E}", Type.SET),
        ("sum{i in I} 2 * p[i] + 1", "(sum{i#0 in I}<(2 * p[i#0])> + 1)", Type.NUMERIC),
        ("min{i in I} i + max{i in I} i", "(min{i#0 in I}<i#0> + max{i#1 in I}<i#1>)", Type.NUMERIC),
        ("forall{i in I} i and n or 1", "(forall{i#0 in I}<(i#0 and n)> or 1)", Type.LOGICAL),
        ("setof{i in I} i & 1 cross I", "(setof{i#0 in I}<tuple((i#0 & 1))> cross I)", Type.SET),
        ("1 + if n then 2 else 3 + 4", "(1 + if(n,2; (3 + 4)))", Type.NUMERIC),
        ("if n then 1 else if w then 'a'", "if(n,1; w,a)", Type.SYMBOLIC),
        ("if n then if w then 1 else 2", "if(n,if(w,1; 2))", Type.NUMERIC),
        ("if n then w else y", "if(n,w; y)", Type.LINEAR),
        ("1 less n - y + 2", "((1 less n) - y + 2)", Type.LINEAR),
        ("n div 2 * y / 3", "(y * (n div 2) / 3)", Type.LINEAR),
        ("w * y", "(y * w)", Type.LINEAR),
        ("x[Infinity].ub", "x[1.79769313486232e+308].ub", Type.NUMERIC),
        ("substr(w, 1)", "substr(w,1)", Type.SYMBOLIC),
    ],
)
def test_grouping_and_type(text, tree, type_):
    value = expression(text)
    assert (bracketed(value), value.type) == (tree, type_)


def test_literals():
    values = [expression(text).value for text in ["Infinity", "1e-320", "56.E+1", '"a""\tb"']]
    assert values == [sys.float_info.max, 0, 560, 'a" b']


def test_spans_cover_what_was_written():
    statement = last("s.t. c {i in I,\n j in I}: (1 + n) * x[ i ] >= p[j] ;")
    assert statement.span.text == "s.t. c {i in I,\n j in I}: (1 + n) * x[ i ] >= p[j] ;"
    assert [entry.span.text for entry in statement.domain.entries] == ["i in I", "j in I"]
    assert [dummy.span.text for dummy in statement.domain.dummies] == ["i", "j"]
    form = statement.body
    spans = [form.span, form.operands[0].span, form.operands[0].subscripts[0].span, form.operands[1].span]
    assert [span.text for span in spans] == ["(1 + n) * x[ i ]", "x[ i ]", "i", "1 + n"]


def test_declarations():
    grouped = last("set G 'by head' {I} data E(2, 1);")
    assert (grouped.alias, grouped.arity, grouped.dimension) == ("by head", 1, 1)
    assert grouped.gadget[:2] == ("E", (1, 0))
    limited = last("param q binary integer, != 2 in I := 1 < 3;")
    assert (limited.kind, bracketed(limited.assigned)) == ("binary", "1")
    assert [(relation, limit.value) for relation, limit in limited.conditions] == [("<>", 2), ("<", 3)]
    fixed = last("var z integer == n;")
    assert fixed.lower is fixed.upper is not None
    ranged = last("subj to c: 9 >= y, >= 1;")
    assert [bracketed(each) for each in (ranged.lower, ranged.body, ranged.upper)] == ["1", "y", "9"]


def test_variables_are_values_below_solve():
    printed = last("c: y >= 0; solve; printf '', y, c, c.dual >> w;")
    assert [bracketed(each) for each in printed.arguments] == ["y.val", "c.val", "c.dual"]
    assert (bracketed(printed.file), printed.append) == ("w", True)


def test_only_bare_names_are_displayed_by_name():
    whole, named, dummy, member = last("display{i in I} p, i, (i), (n);").items
    assert (type(whole), type(named)) == (WholeObject, NamedDummy)
    assert (bracketed(dummy), bracketed(member)) == ("i#0", "n")


def test_a_loop_shares_its_slots_with_its_body():
    loop = last("for{i in I}{ check{j in I} i < j; ; for{j in I} display j; }")
    assert [bracketed(each.domain) for each in loop.body] == ["{j#1 in I}", "{j#2 in I}"]


def test_tables():
    read = last("table t IN 'CSV' 'a' & w, 'b': I <- [key], p, p ~ other;")
    assert [bracketed(each) for each in read.arguments] == ["CSV", "(a & w)", "b"]
    assert (read.control_set, read.key_fields) == ("I", ("key",))
    assert read.parameters == (("p", "p"), ("p", "other"))
    written = last("table t {i in I} OUT 'CSV' 'f': i, p[i] + 1, abs(i), 2 ~ two;")
    assert [name for _, name in written.fields] == ["i", "p", "abs", "two"]


@pytest.mark.parametrize(
    "model",
    [
        "param data; display\ndata;",
        "param end{1..2}; display sum{i in 1..2} end[i]; # data;\n",
        "set E dimen 2; set G{1..2} data E(1,2); printf 'data;';",
        "for{1..2} { display 1; }",
        "for{1..2} {}",
    ],
)
def test_the_model_stops_at_its_data_section(model):
    assert check(model + " data; param 1a := @ 'b").data_start == len(model) + 1
    assert check(model + " end;").data_start is None


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("set A;\n", "1:7 the model does not finish with `end;`"),
        ("set A; end", "1:8 missing `;` after `end`"),
        ("set A; end; # fine\n$ more", "2:1 the text after `end` is ignored"),
        ("set A in {1}; end;", "1:7 `in` is taken to mean `within` in the declaration of a set"),
        ("param a within {1}; end;", "1:9 `within` is taken to mean `in` in the declaration of a parameter"),
        ("var a logical; end;", "1:7 `logical` is taken to mean `binary`"),
    ],
)
def test_warnings(text, warning):
    assert [summary(each) for each in check(text).warnings] == [warning]


def test_unusual_spaces_separate_tokens():
    assert list(check("param\u00a0a;\fparam\u202fb\v;").declarations) == ["a", "b"]


def test_only_strings_make_the_encoding_matter():
    texts = ["display 'e'; # é", "display 'é';"]
    assert [check_model(Source("m", text, "cp1252")).encoding for text in texts] == [None, "cp1252"]
