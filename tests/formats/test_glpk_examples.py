"""GLPK's own example problems, converted in the glpk dialect and by GLPK."""

from pathlib import Path

import pytest
import swiglpk as glpk

from mathprog.formats.readers import read_problem
from mathprog.formats.writers import write_problem
from tests.outside import require

EXAMPLES = Path("/usr/share/doc/glpk-utils/examples")
WRITERS = {
    "mps": lambda problem, path: glpk.glp_write_mps(problem, glpk.GLP_MPS_DECK, None, path),
    "freemps": lambda problem, path: glpk.glp_write_mps(problem, glpk.GLP_MPS_FILE, None, path),
    "lp": lambda problem, path: glpk.glp_write_lp(problem, None, path),
    "glpk": lambda problem, path: glpk.glp_write_prob(problem, 0, path),
}


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_every_conversion_gives_the_bytes_of_glpsol(suffix, tmp_path):
    examples = sorted(EXAMPLES.glob(f"*.{suffix}"))
    require(bool(examples), "needs the examples of Debian's glpk-utils")
    glpk.glp_term_out(glpk.GLP_OFF)
    for example in examples:
        ours, theirs = read_problem(example, suffix, dialect="glpk"), glpk.glp_create_prob()
        if suffix == "lp":
            assert glpk.glp_read_lp(theirs, None, str(example)) == 0
        else:
            assert glpk.glp_read_mps(theirs, glpk.GLP_MPS_DECK, None, str(example)) == 0
        glpk.glp_sort_matrix(theirs)
        for format, write in WRITERS.items():
            write_problem(ours, tmp_path / "ours", format, dialect="glpk")
            assert write(theirs, str(tmp_path / "theirs")) == 0
            lines = [(tmp_path / name).read_bytes().splitlines() for name in ("ours", "theirs")]
            assert lines[0] == lines[1], (example.name, format)
        glpk.glp_delete_prob(theirs)
