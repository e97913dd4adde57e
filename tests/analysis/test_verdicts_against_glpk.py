"""We accept just the models that GLPK's translator accepts, and refuse the rest with a MathProgError."""

import random
import re

import pytest
import swiglpk

from mathprog.diagnostics import MathProgError
from tests.analysis.checking import DECLARATIONS, check

# In each form, a capital letter stands for one of the forms of that letter.
FORMS = {
    "N": "1|n|w|'a'|i|p[N]|N + N|N less N|N * N|N mod N|N ^ N|(-N)|N & N|abs(N)|card(S)|min(N, N)|round(N, N)"
    "|substr(N, N)|if C then N|if C then N else N|sum D N|max D N|y.lb|Uniform01()|Infinity",
    "L": "y|x[N]|L + L|N - L|N * L|L / N|(L)|sum D L|if C then L else N|(-L)|y.val",
    "C": "N < N|N = N|N in S|(N, N) not in E|S within S|not C|C and C|C or N|forall D C|exists D N|(C)",
    "S": "I|I|E|{}|{N, N}|{(N, N)}|N..N|N..N by N|S union S|S inter S|S cross S|D|setof D N|setof D (N, N)"
    "|if C then S else S|(S)",
    "D": "{I}|{j in S}|{k in S: C}|{(j, k) in S}|{(i, k) in E}|{(N, j) in E}|{S, S}|{S, N}|{j in I, k in S}",
    "A": "integer|binary|symbolic|>= N|<= N|= N|< N|in S|within S|:= N|:= S|default N|default S"
    "|dimen 2|, A|A A|data E(2, 1)",
    "T": "display{i in I}: N, S, C, L;|check{i in I} C;|printf{i in I} N, N, (C);|printf N > N;"
    "|c{i in I}: L >= L;|c{i in I}: N <= L <= N;|minimize z{i in I}: L;|set q{i in I} A;"
    "|param q{i in I} A;|var q{i in I} A;|solve; T|for{i in I} display: N;"
    "|for D { check: C; }|param q D; display q[N];|set q := S; display: q cross S;",
}
_PLACEHOLDER = re.compile(rf"\b[{''.join(FORMS)}]\b")


def generated(chance, letter, depth=0):
    if depth and letter in "NLCS" and chance.random() < 0.04:
        letter = chance.choice("NLCS")
    forms = FORMS[letter].split("|")
    if chance.random() < depth / 4:
        fewest = min(len(_PLACEHOLDER.findall(form)) for form in forms)
        forms = [form for form in forms if len(_PLACEHOLDER.findall(form)) == fewest]
    return _PLACEHOLDER.sub(lambda match: generated(chance, match[0], depth + 1), chance.choice(forms))


def glpk_accepts(text, path):
    path.write_text(text + "\n")
    swiglpk.glp_term_out(swiglpk.GLP_OFF)
    workspace = swiglpk.glp_mpl_alloc_wksp()
    try:
        return swiglpk.glp_mpl_read_model(workspace, str(path), 1) == 0
    finally:
        swiglpk.glp_mpl_free_wksp(workspace)


def accepted(text):
    try:
        check(text)
    except MathProgError:
        return False
    return True


def test_generated_statements(tmp_path):
    chance, verdicts = random.Random(1), []
    for _ in range(1000):
        text = DECLARATIONS + generated(chance, "T")
        verdicts.append(accepted(text))
        assert verdicts[-1] == glpk_accepts(text, tmp_path / "m.mod"), text
    assert min(verdicts.count(True), verdicts.count(False)) > 200


CORNERS = """\
param set; param to; param sum; param default default default; display set + to + sum;
integer: y >= 0; forall{i in I}: x[i] >= 0; IN: y <= 1;
s.t. display: y >= 0; subject to subject: y <= 1;
subject: y >= 0;
s.t.c:y>=0;
var s; solve; display s .val;
var s; solve; display s.val;
check n<-1;
display 5mod 2;
display 1e+;
display 1.e1, .1, 1.;
display 1.5.5;
display p[in];
display: {in in I};
display: {i in I, in in I};
display: {i in I,};
display: {i in I:};
display: {(i) in I};
display: {(i in I)};
display: {(i, i) in E};
display: {(i, i + 1) in E};
display: {1, 2: n};
display: {i in i..2};
display {1, 2} 3;
display sum{} 1;
display n[1];
display p[];
display min();
display tan(1), atan(1, 2), length(1), time2str(1, 2), str2time(1, 2), gmtime();
display Normal(1);
display y;
display (y), x[1];
c: y >= 0; display c.lb;
c: y >= 0; display (c);
c: y, >= 0, ;
c: 1 = y = 1;
c: 1 <= y <= 2 <= 3;
c: 1 <= 2;
param i{i in I} := i;
param q{q};
param q{i in I} symbolic := q[i] & 1;
set T := T cross T;
set T dimen 2 := T;
set T dimen 2.0;
set T dimen 21;
set T dimen 1 dimen 1;
set T{I} data E(1, 2) default {};
set T data E(1, 1);
set T{E} data E(1, 2);
set T dimen 2 data T(1, 2);
var z binary logical;
var z >= z.ub;
solve; set T; param q := y;
solve; var z;
for{I} solve;
for{I}: for{I}: {}
for{I} table t IN 'a': [b];
table t IN 'a': [b]; table t IN 'a': [b]; param t;
table n IN 'a': [b];
table t 'alias' IN 'a' 'b', 'c': E <- [a, b];
table t IN 'a',: [b];
table t IN 'a': [in];
table t IN 'a': [b], n;
table t IN 'a': x <- [b];
set T := {}; table t IN 'a': T <- [b];
table t {i in I} OUT 'a': -i;
table t {i in I} OUT 'a': (i);
table t {i in I} OUT 'a': if i then i;
table t {i in I} OUT 'a': sum{I} i;
printf{i in I} 'a' > i;
for{i in I} printf 'a' > i;
display 1; # a \x07 bell
""".splitlines()


@pytest.mark.parametrize("corner", CORNERS)
def test_corner(corner, tmp_path):
    assert accepted(DECLARATIONS + corner) == glpk_accepts(DECLARATIONS + corner, tmp_path / "m.mod")


@pytest.mark.parametrize("text", ["display - -1;", "; for{I} {};", f"param {'a' * 150} := '{'b' * 150}';"])
def test_deliberately_accepted(text, tmp_path):
    assert accepted(DECLARATIONS + text)
    assert not glpk_accepts(DECLARATIONS + text, tmp_path / "m.mod")
