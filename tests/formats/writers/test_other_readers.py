"""A file in the standard dialect means the same problem to the solvers that read it."""

import shutil
import subprocess

import highspy
import pytest
import swiglpk as glpk

from mathprog.formats.writers import write_problem
from mathprog.formats.writers.naming import written_names
from tests.formats.writers.cases import CASES
from tests.outside import require


def each_file(but=()):
    """All cases in all formats, but for those that no spelling gets across to the reader."""
    pairs = [(case, format) for case in CASES for format in ("freemps", "mps", "lp")]
    return pytest.mark.parametrize(("case", "format"), [pair for pair in pairs if pair not in but])


def in_mps(*cases):
    return [(case, format) for case in cases for format in ("freemps", "mps")]


def exported(case, format, folder):
    problem, optimum = CASES[case]
    path = folder / ("problem.lp" if format == "lp" else "problem.mps")
    write_problem(problem, path, format)
    names = {name.decode() for name in written_names(problem, format).columns}
    assert len(names) == problem.column_count
    close = None if optimum is None else pytest.approx(optimum, rel=1e-7 if format == "mps" else 1e-13)
    return str(path), names, close


@each_file()
def test_highs(case, format, tmp_path):
    path, names, optimum = exported(case, format, tmp_path)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(path) != highspy.HighsStatus.kError
    highs.run()
    assert names <= set(highs.getLp().col_names_)
    status = highs.modelStatusToString(highs.getModelStatus())
    assert status == ("Infeasible" if optimum is None else "Optimal")
    assert optimum is None or highs.getObjectiveValue() == optimum


@each_file(but=in_mps("crossed bounds"))
def test_cbc(case, format, tmp_path):
    require(shutil.which("cbc"), "CBC (Debian's coinor-cbc) is not installed")
    path, names, optimum = exported(case, format, tmp_path)
    sense = ["max"] if CASES[case][0].maximize and format != "lp" else []
    command = ["cbc", path, *sense, "solve", "printingOptions", "all", "solution", tmp_path / "solution"]
    subprocess.run(command, check=True, capture_output=True, stdin=subprocess.DEVNULL, timeout=60)
    verdict, *lines = (tmp_path / "solution").read_text("utf-8").splitlines()
    assert verdict.startswith("Infeasible" if optimum is None else "Optimal")
    if optimum is not None:
        assert float(verdict.split()[-1]) == pytest.approx(optimum.expected, abs=1e-7)
        assert names <= {line.split()[1] for line in lines}


@each_file(but=in_mps("maximisation", "constant", "names of added columns"))
def test_glpk(case, format, tmp_path):
    path, names, optimum = exported(case, format, tmp_path)
    glpk.glp_term_out(glpk.GLP_OFF)
    problem = glpk.glp_create_prob()
    if format == "lp":
        assert glpk.glp_read_lp(problem, None, path) == 0
    else:
        layout = glpk.GLP_MPS_DECK if format == "mps" else glpk.GLP_MPS_FILE
        assert glpk.glp_read_mps(problem, layout, None, path) == 0
    assert names <= {glpk.glp_get_col_name(problem, k + 1) for k in range(glpk.glp_get_num_cols(problem))}
    glpk.glp_simplex(problem, None)
    assert (glpk.glp_get_status(problem) == glpk.GLP_OPT) == (optimum is not None)
    if optimum is not None and case != "integer with fractional bounds":  # It refuses to solve that.
        glpk.glp_intopt(problem, None)
        assert glpk.glp_mip_obj_val(problem) == optimum
    glpk.glp_delete_prob(problem)
