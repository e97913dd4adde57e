"""The same calls, made on `mathprog.glpk` and on GLPK itself."""

import re
import shutil
from pathlib import Path

import pytest
import swiglpk

from mathprog import MathProgError, glpk

ROOT = Path(__file__).parents[2]

MIXED = """
param limit;
var a >= 1, <= 4; var b integer >= 0; var c binary; var d <= 7; var e = 2; var f;
maximize gain: 3 * a + 2 * b + 5.2 * c + 0.5 * d + e - f + 10;
s.t. weight: 2 * a + 3 * b + 4 * c + d <= limit;
s.t. mix: 1 <= a - d <= 6;
s.t. floor: f + b >= 0.5;
s.t. tie: f - 2 * c + e = 1.5;
printf "before %g\\n", limit;
solve;
printf "after %.3f\\n", b;
data;
param limit := 19.5;
end;
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mixed.mod").write_text(MIXED)
    swiglpk.glp_term_out(swiglpk.GLP_OFF)


def built(library, display="/dev/null"):
    problem, workspace = library.glp_create_prob(), library.glp_mpl_alloc_wksp()
    assert library.glp_mpl_read_model(workspace, "mixed.mod", 0) == 0
    assert library.glp_mpl_generate(workspace, display) == 0
    library.glp_mpl_build_prob(workspace, problem)
    return problem, workspace


def solved(library):
    problem, _ = built(library)
    for solver in (library.glp_simplex, library.glp_interior, library.glp_intopt):
        assert solver(problem, None) == 0
    return problem


def figures(library, problem, pattern="glp_(get|ipt|mip)_"):
    found = {}
    for name in filter(re.compile(pattern).match, glpk.__all__):
        routine = getattr(library, name)
        if "_row_" in name or "_col_" in name or name == "glp_get_obj_coef":
            count = (library.glp_get_num_rows if "_row_" in name else library.glp_get_num_cols)(problem)
            found |= {(name, k): routine(problem, k) for k in range("coef" not in name, count + 1)}
        else:
            found[name] = routine(problem)
    return found


def from_text(library, text):
    Path("given.lp").write_text(text)
    problem = library.glp_create_prob()
    assert library.glp_read_lp(problem, None, "given.lp") == 0
    return problem


def test_names_and_constants_are_glpks():
    constants = [name for name in glpk.__all__ if name.isupper()]
    assert [getattr(glpk, name) for name in constants] == [getattr(swiglpk, name) for name in constants]
    assert {name for name in glpk.__all__ if not hasattr(swiglpk, name)} <= {"glp_prob", "glp_tran"}


def test_every_getter_agrees_after_all_three_solvers():
    assert figures(glpk, solved(glpk)) == pytest.approx(figures(swiglpk, solved(swiglpk)), abs=1e-5)


def test_every_getter_agrees_before_a_solve_and_after_erasing():
    ours, theirs = built(glpk)[0], built(swiglpk)[0]
    assert figures(glpk, ours) == figures(swiglpk, theirs)
    glpk.glp_simplex(ours)
    glpk.glp_erase_prob(ours)
    swiglpk.glp_erase_prob(theirs)
    assert figures(glpk, ours) == figures(swiglpk, theirs)


FORMATS = [
    ("mps", (glpk.GLP_MPS_DECK, None)),
    ("mps", (glpk.GLP_MPS_FILE, None)),
    ("lp", (None,)),
    ("prob", (0,)),
]


@pytest.mark.parametrize(("kind", "arguments"), FORMATS)
def test_problem_files_keep_the_optimum_or_else_are_glpks_bytes(kind, arguments):
    problem, copy = solved(glpk), solved(glpk)
    write, read = getattr(glpk, f"glp_write_{kind}"), getattr(glpk, f"glp_read_{kind}")
    assert (write(problem, *arguments, "file.gz"), read(copy, *arguments, Path("file.gz"))) == (0, 0)
    assert Path("file.gz").read_bytes().startswith(b"\x1f\x8b")
    assert glpk.glp_mip_status(copy) == glpk.GLP_UNDEF
    glpk.glp_intopt(copy)
    assert glpk.glp_mip_obj_val(copy) == pytest.approx(glpk.glp_mip_obj_val(problem))
    write(problem, *arguments, "ours", **({} if kind == "prob" else {"dialect": "glpk"}))
    theirs = built(swiglpk)[0]
    swiglpk.glp_sort_matrix(theirs)
    getattr(swiglpk, f"glp_write_{kind}")(theirs, *arguments, "theirs")
    assert Path("ours").read_text() == Path("theirs").read_text()


@pytest.mark.parametrize(("kind", "getters"), [("sol", "glp_get_"), ("ipt", "glp_ipt_"), ("mip", "glp_mip_")])
def test_solution_files_pass_both_ways(kind, getters):
    problem, write = solved(glpk), getattr(glpk, f"glp_write_{kind}")
    expected = pytest.approx(figures(glpk, problem, getters), abs=1e-5)
    assert (write(problem, "old"), write(problem, "new", layout="5.0")) == (0, 0)
    assert Path("old").read_text().startswith("5 6\n")
    theirs = built(swiglpk)[0]
    assert getattr(swiglpk, f"glp_read_{kind}")(theirs, "new") == 0
    assert figures(swiglpk, theirs, getters) == expected
    getattr(swiglpk, f"glp_write_{kind}")(solved(swiglpk), "theirs")
    for file in ("old", "theirs"):
        copy = built(glpk)[0]
        assert getattr(glpk, f"glp_read_{kind}")(copy, file) == 0
        assert figures(glpk, copy, getters) == expected


@pytest.mark.parametrize("kind", ["sol", "ipt", "mip"])
def test_reports_are_glpks_for_the_same_solution(kind):
    theirs, ours = built(swiglpk)[0], built(glpk)[0]
    getattr(glpk, f"glp_write_{kind}")(solved(glpk), "solution", layout="5.0")
    reports = []
    for library, problem in ((glpk, ours), (swiglpk, theirs)):
        assert getattr(library, f"glp_read_{kind}")(problem, "solution") == 0
        assert getattr(library, f"glp_print_{kind}")(problem, "report") == 0
        reports.append(Path("report").read_text().partition("max.abs.err")[0])
    assert reports[0] == reports[1]


@pytest.mark.parametrize("numbers", [[], [9, 3, 6, 2]])
def test_ranges_are_glpks(numbers):
    array = swiglpk.intArray(len(numbers) + 1)
    for place, number in enumerate(numbers, 1):
        array[place] = number
    reports = []
    for library, given in ((swiglpk, array), (glpk, [0, *numbers] if numbers else None)):
        problem = solved(library)
        assert library.glp_factorize(problem) == 0 and library.glp_bf_exists(problem)
        assert library.glp_print_ranges(problem, len(numbers), given, 0, "ranges") == 0
        reports.append([line for line in Path("ranges").read_text().splitlines() if "Page" not in line])
    assert reports[0] == reports[1]


@pytest.mark.parametrize("presolve", [glpk.GLP_OFF, glpk.GLP_ON])
@pytest.mark.parametrize(
    ("text", "status"),
    [("min\nx\nst\nx+y>=3\nx+y<=1\nend\n", glpk.GLP_NOFEAS), ("max\nx\nst\nx+y>=3\nend\n", glpk.GLP_UNBND)],
)
def test_return_codes_without_an_optimum(text, status, presolve):
    codes = []
    for library in (swiglpk, glpk):
        problem, parameters = from_text(library, text), library.glp_smcp()
        library.glp_init_smcp(parameters)
        parameters.presolve = presolve
        codes.append(library.glp_simplex(problem, parameters))
    assert codes[0] == codes[1]
    assert glpk.glp_get_status(problem) == status


def test_limits_are_told_by_the_return_code():
    rows = "".join(f"x{k} + 2 x{(k + 1) % 30} + 3 x{(k * 7 + 3) % 30 + 30} >= {k + 1}\n" for k in range(30))
    costs = " + ".join(f"{k % 7 + 1} x{k}" for k in range(60))
    problem = from_text(glpk, f"min\n{costs}\nst\n{rows}end\n")
    parameters = glpk.glp_smcp(it_lim=1)
    assert glpk.glp_simplex(problem, parameters) == glpk.GLP_EITLIM
    assert glpk.glp_simplex(problem, glpk.glp_smcp(tm_lim=0)) == glpk.GLP_ETMLIM
    assert glpk.glp_intopt(problem, glpk.glp_iocp(tm_lim=0)) == glpk.GLP_ETMLIM
    glpk.glp_init_smcp(parameters)
    assert (glpk.glp_simplex(problem, parameters), glpk.glp_get_status(problem)) == (0, glpk.GLP_OPT)


def test_intopt_takes_an_lp_and_the_sense_can_change():
    problem = from_text(glpk, "min\nx + 2 y\nst\nx + y = 3\nend\n")
    assert (glpk.glp_intopt(problem), glpk.glp_mip_obj_val(problem)) == (0, 3)
    assert (glpk.glp_write_mip(problem, "mip"), Path("mip").read_text()) == (0, "1 2\n5 3\n3\n3\n0\n")
    glpk.glp_set_obj_dir(problem, glpk.GLP_MAX)
    assert glpk.glp_mip_status(problem) == glpk.GLP_UNDEF
    assert (glpk.glp_intopt(problem), glpk.glp_mip_obj_val(problem)) == (0, 6)
    assert (glpk.glp_find_col(problem, "y"), glpk.glp_find_row(problem, "y")) == (2, 0)


@pytest.mark.parametrize("kind", [glpk.GLP_SOL, glpk.GLP_IPT, glpk.GLP_MIP])
def test_the_display_file_gets_the_output_of_both_steps(kind, capsys):
    for library, name in ((swiglpk, "theirs"), (glpk, "ours")):
        Path(name).write_text("old content")
        _, workspace = built(library, name)
        assert library.glp_mpl_postsolve(workspace, solved(library), kind) == 0
        library.glp_mpl_free_wksp(workspace)
    assert Path("ours").read_text() == Path("theirs").read_text()
    assert capsys.readouterr() == ("", "")


def test_the_models_own_data_are_added_to_or_skipped(capsys):
    Path("two.mod").write_text(
        "param p default 0; param q default 0; printf '%d %d', p, q; data; param p := 1; end;"
    )
    Path("q.dat").write_text("param q := 2; end;")
    for skip, files, output in ((0, ["q.dat"], "1 2"), (1, ["q.dat"], "0 2"), (1, [], "0 0")):
        workspace = glpk.glp_mpl_alloc_wksp()
        codes = [glpk.glp_mpl_read_model(workspace, "two.mod", skip)]
        codes += [glpk.glp_mpl_read_data(workspace, file) for file in files]
        assert not any([*codes, glpk.glp_mpl_generate(workspace, None)])
        out, err = capsys.readouterr()
        assert (out, err.count("warning"), err.count("data section is skipped")) == (output, skip, skip)


def test_bad_input_prints_a_message_and_returns_one(capsys):
    problem, unsolved = solved(glpk), built(glpk)[0]
    glpk.glp_write_mip(problem, "mip", layout="5.0")
    Path("bad.dat").write_text("param limt := 1;")
    workspace, other = glpk.glp_mpl_alloc_wksp(), glpk.glp_mpl_alloc_wksp()
    glpk.glp_mpl_read_model(workspace, "mixed.mod", 0)
    glpk.glp_mpl_read_model(other, "mixed.mod", 0)
    for routine, handle, arguments, words in (
        (glpk.glp_read_sol, problem, ["mip"], "not a basic one"),
        (glpk.glp_print_sol, problem, ["absent/report"], "there is no folder"),
        (glpk.glp_print_ranges, unsolved, [0, None, 0, "ranges"], "needs an optimal solution"),
        (glpk.glp_read_lp, problem, [None, "absent.lp"], "no such file"),
        (glpk.glp_mpl_read_data, workspace, ["bad.dat"], "limt"),
        (glpk.glp_mpl_generate, other, ["mixed.mod"], "is an input"),
    ):
        assert routine(handle, *arguments) == 1
        assert words in handle.error.message and words in capsys.readouterr().err
    assert glpk.glp_get_num_rows(problem) == 0
    with pytest.raises(MathProgError, match="after a step that failed"):
        glpk.glp_mpl_generate(workspace, None)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("glp_mpl_read_data(new, 'x')", "call glp_mpl_read_model first"),
        ("glp_mpl_generate(new, None)", "call glp_mpl_read_model first"),
        (
            "glp_mpl_read_model(new, 'mixed.mod', 0), glp_mpl_build_prob(new, P)",
            "call glp_mpl_generate first",
        ),
        ("glp_mpl_read_model(tran, 'mixed.mod', 0)", "a second time"),
        ("glp_mpl_read_data(tran, 'x')", "after glp_mpl_generate"),
        ("glp_mpl_generate(tran, None)", "a second time"),
        ("glp_mpl_postsolve(tran, glp_create_prob(), GLP_SOL)", "call glp_mpl_build_prob first"),
        ("glp_simplex(P), glp_mpl_postsolve(tran, P, GLP_MIP)", "call glp_intopt or glp_read_mip first"),
        ("glp_simplex(P), [glp_mpl_postsolve(tran, P, GLP_SOL) for _ in 'ab']", "a second time"),
        ("glp_mpl_postsolve(tran, P, 4)", "sol must be GLP_SOL"),
        ("glp_mpl_free_wksp(tran), glp_mpl_build_prob(tran, P)", "after glp_mpl_free_wksp"),
        ("glp_delete_prob(P), glp_get_obj_val(P)", "after glp_delete_prob"),
        ("glp_mpl_build_prob(P, tran)", "expected a workspace"),
        ("glp_simplex(tran)", "expected a problem object"),
        ("glp_simplex(P, glp_iocp())", "must be a glp_smcp"),
        ("glp_get_col_prim(P, 0)", "numbered from 1 to 6"),
        ("glp_get_row_name(P, 6)", "there is no row 6"),
        ("glp_write_mps(P, 3, None, 'x')", "GLP_MPS_DECK or GLP_MPS_FILE"),
        ("glp_write_prob(P, 1, 'x')", "flags is reserved"),
        ("glp_print_ranges(P, 2, [1, 2], 0, 'x')", "list[0] is not used"),
        ("glp_print_ranges(P, 1, [0, 12], 0, 'x')", "there is no row or column 12"),
    ],
)
def test_misuse_raises(call, words):
    problem, workspace = built(glpk)
    with pytest.raises(MathProgError) as raised:
        eval(call, vars(glpk) | {"P": problem, "tran": workspace, "new": glpk.glp_mpl_alloc_wksp()})
    assert words in str(raised.value)


def test_the_manual_runs_and_names_every_routine():
    manual = (ROOT / "docs" / "glpk-routines.md").read_text(encoding="utf-8")
    shutil.copytree(ROOT / "examples", "examples")
    exec(re.search(r"(?s)```python\n(.*?)```", manual)[1], {})
    assert "ship[Oslo,Bergen]" in Path("ranges.txt").read_text()
    assert set(re.findall(r"\bglp_\w+", manual)) == {name for name in glpk.__all__ if name.islower()}
