"""Solve a model on other data than its own with GLPK's routines, and let it print its answer.

python solve_puzzle.py
"""

import sys
from pathlib import Path

from mathprog import glpk

HERE = Path(__file__).parent


def main() -> str | None:
    problem, workspace = glpk.glp_create_prob(), glpk.glp_mpl_alloc_wksp()
    try:
        # The 1 skips the data section in the model's file.
        if glpk.glp_mpl_read_model(workspace, HERE / "skyline.mod", 1) != 0:
            return "the model could not be read"
        if glpk.glp_mpl_read_data(workspace, HERE / "skyline.dat") != 0:
            return "the data could not be read"
        if glpk.glp_mpl_generate(workspace, None) != 0:
            return "the model could not be generated"
        glpk.glp_mpl_build_prob(workspace, problem)
        glpk.glp_simplex(problem, None)
        glpk.glp_intopt(problem, None)
        if glpk.glp_mip_status(problem) != glpk.GLP_OPT:
            return "the puzzle has no solution"
        if glpk.glp_mpl_postsolve(workspace, problem, glpk.GLP_MIP) != 0:
            return "the statements after solve failed"
        return None
    finally:
        glpk.glp_mpl_free_wksp(workspace)
        glpk.glp_delete_prob(problem)


if __name__ == "__main__":
    sys.exit(main())
