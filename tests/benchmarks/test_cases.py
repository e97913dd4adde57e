"""Every generated case, at a tiny scale, means the same to us as to GLPK."""

import shlex

import pytest
import swiglpk as glpk

from benchmarks import cases
from benchmarks.comparing import require_same
from benchmarks.generators.production import nonzeros
from benchmarks.suite import STANDARD, require_whole
from mathprog.cli import main

CASES = list(dict.fromkeys(benchmark.case for benchmark in STANDARD))
TINY = 0.002


def run_glpk(arguments):
    """What glpsol does with these arguments."""
    words = [word for word in arguments if word != "--check"]
    given = dict(zip(words[::2], words[1::2], strict=True))
    was_on = glpk.glp_term_out(glpk.GLP_OFF)
    problem, workspace = glpk.glp_create_prob(), glpk.glp_mpl_alloc_wksp()
    try:
        if "-m" in given:
            assert not glpk.glp_mpl_read_model(workspace, given["-m"], "-d" in given)
            assert "-d" not in given or not glpk.glp_mpl_read_data(workspace, given["-d"])
            assert not glpk.glp_mpl_generate(workspace, given.get("-y"))
            glpk.glp_mpl_build_prob(workspace, problem)
        elif "--lp" in given:
            assert not glpk.glp_read_lp(problem, None, given["--lp"])
        else:
            assert not glpk.glp_read_mps(problem, glpk.GLP_MPS_FILE, None, given["--freemps"])
        glpk.glp_sort_matrix(problem)
        assert glpk.glp_get_num_nz(problem) > 0
        if "--wfreemps" in given:
            assert not glpk.glp_write_mps(problem, glpk.GLP_MPS_FILE, None, given["--wfreemps"])
        if "--wglp" in given:
            assert not glpk.glp_write_prob(problem, 0, given["--wglp"])
        if "-w" in given:
            assert not glpk.glp_simplex(problem, None)
            assert not glpk.glp_write_sol(problem, given["-w"])
        if "-r" in given:
            assert not glpk.glp_read_sol(problem, given["-r"])
            assert not glpk.glp_mpl_postsolve(workspace, problem, glpk.GLP_SOL)
    finally:
        glpk.glp_mpl_free_wksp(workspace)
        glpk.glp_delete_prob(problem)
        glpk.glp_term_out(was_on)


def run_mathprog(arguments):
    assert main(["--dialect", "glpk", *arguments]) == 0


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case_agrees_with_glpk(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case.write(tmp_path, TINY)
    assert tuple(shlex.split((tmp_path / "arguments").read_text())) == case.job.arguments
    if case.setup:
        run_mathprog(case.setup)
    job = case.job.proof or case.job
    assert job.outputs
    run_glpk(job.arguments)
    (tmp_path / "glpk").mkdir()
    for name in job.outputs:
        (tmp_path / name).rename(tmp_path / "glpk" / name)
    run_mathprog(job.arguments)
    for name in job.outputs:
        require_same(tmp_path / "glpk" / name, tmp_path / name)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case_is_the_same_every_time(case, tmp_path):
    def written(folder):
        case.write(folder, TINY)
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    assert written(tmp_path / "first") == written(tmp_path / "second")


def test_production_has_the_predicted_size(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cases.PRODUCTION.write(tmp_path, TINY)
    run_glpk(cases.PRODUCTION.job.arguments)
    require_whole(tmp_path / "problem.mps", nonzeros(TINY))
    for scale in 1, 10, 50:
        assert 1 <= nonzeros(scale) / (scale * 1e6) < 1.05
