"""What a newcomer gets wrong across several files, and all that one run of the command then says."""

import json
import unicodedata

import pytest

from tests.cli.running import BAKERY, mathprog, save

DIET = """\
set FOODS;
param cost{FOODS};
param energy{FOODS} >= 0;
param days integer;
param most{FOODS} <= days;
param unused{FOODS} >= 0;
var buy{f in FOODS} >= 0, <= most[f];
minimize bill: sum{f in FOODS} cost[f] * buy[f];
s.t. fed: sum{f in FOODS} energy[f] * buy[f] >= days;
end;
"""
DIET_DATA = """\
set FOODS := bread milk;
param cost := bread 1 milk 2;
param energy := bread 3 milk 4;
param days := 7;
param most := bread 5 milk 6;
param unused := bread -1;
"""
TOWNS = """\
set TOWNS; param need{TOWNS};
table towns IN "CSV" "towns.csv": TOWNS <- [town], need;
printf{t in TOWNS} "[%s]", t;
end;
"""


def said(*arguments, key="message"):
    found = json.loads(mathprog("-q", "--diagnostics", "json", *arguments).err or "[]")
    return [f"{each['file']}:{each['line']} {each[key]}" for each in found]


def diet_with(*changes):
    data = DIET_DATA
    for old, new in changes:
        data = data.replace(old, new)
    return said(save("diet.mod", DIET), save("diet.dat", data))


def test_the_data_of_an_unused_parameter_are_not_checked():
    assert diet_with() == []


def test_each_object_with_wrong_data_is_reported_but_none_that_depends_on_one():
    assert sorted(diet_with(("milk 2", "mlik 2"), ("bread 3", "bread -3"), ("7", "2.5"))) == [
        "diet.dat:2 cost[mlik] is outside the domain of cost: mlik is not in FOODS",
        "diet.dat:3 energy[bread] is -3, but must be >= 0",
        "diet.dat:4 days is 2.5, but must be a whole number, as it is declared integer",
    ]


def test_a_missing_value_is_reported_with_wrong_ones():
    assert diet_with((" milk 2", ""), ("milk 4", "milk -4")) == [
        "diet.mod:8 cost[milk] has no value",
        "diet.dat:3 energy[milk] is -4, but must be >= 0",
    ]


def test_one_slip_in_a_set_is_one_error():
    assert diet_with(("bread milk;", "bread mlik;")) == [
        "diet.dat:5 most[milk] is outside the domain of most: milk is not in FOODS"
    ]


def test_a_wrong_bound_is_blamed_where_it_is_given():
    model = "param n integer; param p{1..1} <= n; display p[1];\ndata;\nparam p := 1 1;\nparam n := 2.5; end;"
    assert said(save("a.mod", model)) == [
        "a.mod:4 n is 2.5, but must be a whole number, as it is declared integer"
    ]


def test_data_that_wait_for_a_table_are_not_blamed():
    model = """\
set S default {}; param p{S}; param n >= 0; check n < 9;
table t IN "CSV" "s.csv": S <- [s]; display p;
data; param n := -1; param p := a 1; end;"""
    assert said(save("a.mod", model)) == ["a.mod:3 n is -1, but must be >= 0"]


def test_syntax_errors_of_the_data_come_with_those_of_the_model():
    model, data = "param n;\ndisplay m;\n", "param n = 1;\nend;\n"
    errors = "a.mod:2 `m` is not declared", "'=' cannot stand here in data"
    assert said(save("a.mod", model + "end;"), save("a.dat", data)) == [errors[0], f"a.dat:1 {errors[1]}"]
    assert said(save("a.mod", f"{model}data;\n{data}")) == [errors[0], f"a.mod:4 {errors[1]}"]


@pytest.mark.parametrize(
    ("member", "subscript", "difference"),
    [
        ("New York", "New\xa0York", "this one has U+00A0 no-break space"),
        ("Oslo\u200b", "Oslo", "that one has U+200B zero width space"),
        ("A", "\u0410", "this one has '\u0410' (U+0410 cyrillic capital letter a)"),
        ("\xc5s", "A\u030as", "one stores its accents as separate characters"),
    ],
)
def test_symbols_that_only_look_the_same(member, subscript, difference):
    save("a.mod", f"set S := {{'{member}'}}; param p{{S}} := 1; display p['{subscript}']; end;")
    assert said("a.mod", key="hint")[-1].endswith(f"? They look alike, but {difference}")


def test_separate_accents_get_a_warning_outside_comments():
    save("a.mod", unicodedata.normalize("NFD", "# é\n/* é\n*/ param n;\nprintf 'Zürich'; end;"))
    assert said("a.mod") == ["a.mod:4 this file stores ü as a letter and a separate accent"]


@pytest.mark.parametrize(
    ("rows", "output", "warnings"),
    [
        ("a,1\n b,2", "[a][ b]", ["towns.csv:3 the blanks in ' b' are part of the symbol, as in glpsol"]),
        ('a,1\n" b",2', "[a][ b]", []),
        (
            "a,1\nb,2.5\nTotal,3.5",
            "[a][b][Total]",
            ["towns.csv:4 the last row looks like the total of the others, but is read as one more record"],
        ),
        ("a,1\nb,2\nTotal,9", "[a][b][Total]", []),
        ("a,1\nb,2\nc,3", "[a][b][c]", []),
    ],
)
def test_rows_that_keep_glpsols_meaning_but_may_not_be_meant(rows, output, warnings):
    save("towns.csv", f"town,need\n{rows}\n")
    assert said(save("a.mod", TOWNS)) == warnings
    assert mathprog("a.mod").out == output


def test_a_format_that_lacks_an_argument():
    save("a.mod", "printf '%d%% \\%', 1;\nprintf '%d %s\\n', 1; end;")
    assert said("a.mod") == [
        "a.mod:2 this format has 2 conversions but 1 argument, so its end is not printed"
    ]


@pytest.mark.filterwarnings("error")
def test_a_free_row_may_overflow():
    save("a.mod", "var x >= 5; minimize z: x; minimize other: 1e308 * x; c: x >= 7; end;")
    outcome = mathprog("a.mod", "-o", "report", "--ranges", "ranges", "--results", "results.json")
    assert outcome.code == 0 and "optimal: z = 7" in outcome.err


@pytest.mark.parametrize(
    ("model", "hint"),
    [
        (
            "var x{1..3}; c: sum{i in 1..3: i > 5} x[i] >= 1;",
            "c has no variables: is a sum over an empty set, or are all coefficients 0?",
        ),
        (
            "var x{1..3}; c: forall{i in 1..3} x[i] >= 0;",
            "for many constraints, give it a domain: `c{i in I}: ...`",
        ),
        ("for i in 1..3 { display i; }", "write `for {i in I} ...`"),
        (
            "param p{1..3}; data; param p := 10 20 30;",
            "each value needs its subscripts before it, as in 'param p := 1 10 2 20;'",
        ),
        (
            "set I; param p{I}; data; param p := New York 1 Oslo 2;",
            "a symbol that holds a blank needs quotes",
        ),
        (
            "param p{1..2} = [1, 2];",
            "a parameter's values are listed in the data section, as in `param p := a 1 b 2;`",
        ),
    ],
)
def test_hint(model, hint):
    assert f"hint: {hint}\n" in mathprog(save("a.mod", model + " end;")).err


@pytest.mark.parametrize("option", ["--wlp", "--wfreemps", "--wmps", "--wglp"])
def test_a_piped_problem_without_its_format_is_explained(option):
    problem = mathprog(*BAKERY, "--check", option, "-").raw
    assert "add --freemps, --mps, --lp or --glp" in mathprog("-", stdin=problem).err
    assert "taken for a model" not in mathprog("-m", "-", stdin=problem).err
