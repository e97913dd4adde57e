"""Problems as plain data, whether we, GLPK or HiGHS read them."""

import math
from pathlib import Path

import highspy
import numpy as np
import swiglpk as glpk

from mathprog.formats.readers import read_problem

SAMPLES = Path(__file__).parent / "samples"
INF = math.inf


def plain(problem):
    starts, columns, values = problem.matrix.starts, problem.matrix.columns, problem.matrix.values
    assert len(starts) == problem.row_count + 1 and starts[-1] == len(columns) == len(values)
    assert values.all() and np.isfinite(values).all() and np.isfinite(problem.costs).all()
    assert len(problem.row_names) == problem.row_count and len(problem.column_names) == problem.column_count
    for lower, upper in (problem.row_lower, problem.row_upper), (problem.column_lower, problem.column_upper):
        assert (lower < INF).all() and (upper > -INF).all()
    rows = []
    for i in range(problem.row_count):
        part = slice(starts[i], starts[i + 1])
        assert (np.diff(columns[part]) > 0).all()
        terms = dict(zip(columns[part].tolist(), values[part].tolist(), strict=True))
        rows.append((problem.row_names[i], problem.row_lower.item(i), problem.row_upper.item(i), terms))
    arrays = problem.column_lower, problem.column_upper, problem.integer, problem.costs
    return {
        "rows": rows,
        "columns": [
            (problem.column_names[j], *(a.item(j) for a in arrays)) for j in range(problem.column_count)
        ],
        "objective": (problem.maximize, problem.constant),
    }


def read_text(folder, name, text, **options):
    """The problem, and the messages."""
    path = folder / name
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    remarks = []
    return read_problem(path, warn=remarks.append, **options), [remark.message for remark in remarks]


def read_with_glpk(path, format):
    problem = glpk.glp_create_prob()
    was_on = glpk.glp_term_out(glpk.GLP_OFF)
    try:
        if format == "lp":
            failed = glpk.glp_read_lp(problem, None, str(path))
        elif format == "glpk":
            failed = glpk.glp_read_prob(problem, 0, str(path))
        else:
            layout = glpk.GLP_MPS_DECK if format == "mps" else glpk.GLP_MPS_FILE
            failed = glpk.glp_read_mps(problem, layout, None, str(path))
        return None if failed else from_glpk(problem)
    finally:
        glpk.glp_term_out(was_on)
        glpk.glp_delete_prob(problem)


def from_glpk(problem):
    def bound(value):
        return value if abs(value) < 1.7e308 else math.copysign(INF, value)

    count = glpk.glp_get_num_cols(problem)
    indices, values = glpk.intArray(count + 1), glpk.doubleArray(count + 1)
    rows = []
    for i in range(1, glpk.glp_get_num_rows(problem) + 1):
        length = glpk.glp_get_mat_row(problem, i, indices, values)
        terms = {indices[k] - 1: values[k] for k in range(1, length + 1)}
        bounds = bound(glpk.glp_get_row_lb(problem, i)), bound(glpk.glp_get_row_ub(problem, i))
        rows.append((glpk.glp_get_row_name(problem, i) or "", *bounds, terms))
    columns = [
        (
            glpk.glp_get_col_name(problem, j) or "",
            bound(glpk.glp_get_col_lb(problem, j)),
            bound(glpk.glp_get_col_ub(problem, j)),
            glpk.glp_get_col_kind(problem, j) != glpk.GLP_CV,
            glpk.glp_get_obj_coef(problem, j),
        )
        for j in range(1, count + 1)
    ]
    objective = glpk.glp_get_obj_dir(problem) == glpk.GLP_MAX, glpk.glp_get_obj_coef(problem, 0)
    return {"rows": rows, "columns": columns, "objective": objective}


def highs_with(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def read_with_highs(path):
    lp = highs_with(path).getLp()
    terms = [{} for _ in range(lp.num_row_)]
    matrix = lp.a_matrix_
    for j in range(lp.num_col_):
        for k in range(matrix.start_[j], matrix.start_[j + 1]):
            terms[matrix.index_[k]][j] = matrix.value_[k]
    integer = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_] or [False] * lp.num_col_
    return {
        "rows": list(zip(lp.row_names_, lp.row_lower_, lp.row_upper_, terms, strict=True)),
        "columns": list(zip(lp.col_names_, lp.col_lower_, lp.col_upper_, integer, lp.col_cost_, strict=True)),
        "objective": (lp.sense_ == highspy.ObjSense.kMaximize, lp.offset_),
    }
