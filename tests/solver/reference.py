"""The same problem in real GLPK."""

import contextlib

import numpy as np
import swiglpk as glpk

from mathprog.ir import Status

STATUSES = {
    glpk.GLP_OPT: Status.OPTIMAL,
    glpk.GLP_NOFEAS: Status.INFEASIBLE,
    glpk.GLP_UNBND: Status.UNBOUNDED,
}


def _bounds(lower, upper):
    kinds = [[glpk.GLP_FR, glpk.GLP_UP], [glpk.GLP_LO, glpk.GLP_DB]]
    kind = glpk.GLP_FX if lower == upper else kinds[int(lower > -np.inf)][int(upper < np.inf)]
    return kind, float(lower), float(upper)


@contextlib.contextmanager
def in_glpk(problem):
    glpk.glp_term_out(glpk.GLP_OFF)
    lp = glpk.glp_create_prob()
    glpk.glp_set_prob_name(lp, problem.name)
    glpk.glp_set_obj_name(lp, problem.objective_name)
    glpk.glp_set_obj_dir(lp, glpk.GLP_MAX if problem.maximize else glpk.GLP_MIN)
    glpk.glp_set_obj_coef(lp, 0, problem.constant)
    for j, name in enumerate(problem.column_names.render()):
        glpk.glp_add_cols(lp, 1)
        glpk.glp_set_col_name(lp, j + 1, name.decode())
        glpk.glp_set_col_bnds(lp, j + 1, *_bounds(problem.column_lower[j], problem.column_upper[j]))
        glpk.glp_set_col_kind(lp, j + 1, glpk.GLP_IV if problem.integer[j] else glpk.GLP_CV)
        glpk.glp_set_obj_coef(lp, j + 1, float(problem.costs[j]))
    columns, values = glpk.intArray(problem.column_count + 1), glpk.doubleArray(problem.column_count + 1)
    for i, name in enumerate(problem.row_names.render()):
        glpk.glp_add_rows(lp, 1)
        glpk.glp_set_row_name(lp, i + 1, name.decode())
        glpk.glp_set_row_bnds(lp, i + 1, *_bounds(problem.row_lower[i], problem.row_upper[i]))
        entries = range(*problem.matrix.starts[i : i + 2])
        for k, entry in enumerate(entries, 1):
            columns[k], values[k] = (
                int(problem.matrix.columns[entry]) + 1,
                float(problem.matrix.values[entry]),
            )
        glpk.glp_set_mat_row(lp, i + 1, len(entries), columns, values)
    try:
        yield lp
    finally:
        glpk.glp_delete_prob(lp)


def simplex(lp):
    glpk.glp_simplex(lp, None)
    return STATUSES[glpk.glp_get_status(lp)]


def row_figures(lp, getter):
    return [getter(lp, i + 1) for i in range(glpk.glp_get_num_rows(lp))]


def column_figures(lp, getter):
    return [getter(lp, j + 1) for j in range(glpk.glp_get_num_cols(lp))]
