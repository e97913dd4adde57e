"""Translate a model with GLPK's routines and write it in free MPS format, without solving it.

python export_mps.py    (writes clinics.mps in the current folder)
"""

import sys
from pathlib import Path

from mathprog import glpk

HERE = Path(__file__).parent


def main() -> str | None:
    problem, workspace = glpk.glp_create_prob(), glpk.glp_mpl_alloc_wksp()
    try:
        if glpk.glp_mpl_read_model(workspace, HERE / "clinics.mod", 0) != 0:
            return "the model could not be read"
        if glpk.glp_mpl_generate(workspace, None) != 0:
            return "the model could not be generated"
        glpk.glp_mpl_build_prob(workspace, problem)
        if glpk.glp_write_mps(problem, glpk.GLP_MPS_FILE, None, "clinics.mps") != 0:
            return "the MPS file could not be written"
        rows, columns = glpk.glp_get_num_rows(problem), glpk.glp_get_num_cols(problem)
        print(f"clinics.mps has {rows} rows and {columns} columns")
        return None
    finally:
        glpk.glp_mpl_free_wksp(workspace)
        glpk.glp_delete_prob(problem)


if __name__ == "__main__":
    sys.exit(main())
