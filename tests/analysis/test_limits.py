import sys
import threading

import pytest

from mathprog.analysis.depth import MAX_NESTING, deep_stack
from tests.analysis.checking import DECLARATIONS, check, errors


def test_a_long_sum_is_flat():
    model = check("var x; minimize z: " + " + ".join(["x"] * 30_000) + ";")
    assert len(model.declarations["z"].body.operands) == 30_000


def test_a_long_else_if_chain_is_flat():
    branches = " else ".join(f"if n = {k} then {k}" for k in range(1000))
    assert len(check(f"param n; param q := {branches};").declarations["q"].assigned.branches) == 1000


NESTS = {
    "parentheses": lambda depth: "display " + "1 & 1 + 2 * -(" * depth + "1" + ")" * depth + ";",
    "subscripts": lambda depth: "display " + "p[" * depth + "1" + "]" * depth + ";",
    "calls": lambda depth: "display " + "abs(" * depth + "1" + ")" * depth + ";",
    "braces": lambda depth: "display: " + "{" * depth + "1" + "}" * depth + ";",
    "sums": lambda depth: "display " + "sum{I} " * depth + "1;",
    "conditions": lambda depth: "display " + "if 1 or 1 and not 1 = " * depth + "1" + " then 1" * depth + ";",
    "signs": lambda depth: "display " + "- " * depth + "-1;",
    "powers": lambda depth: "display " + "1 ^ " * depth + "1 ^ 1;",
    "loops": lambda depth: "for{I}{" * depth + "display 1;" + "}" * depth,
}


@pytest.mark.parametrize("kind", NESTS)
def test_nesting_is_limited(kind):
    assert len(check(DECLARATIONS + NESTS[kind](MAX_NESTING)).before_solve) == 8
    for depth in (MAX_NESTING + 1, 2000):
        messages = [each.message for each in errors(DECLARATIONS + NESTS[kind](depth) + " display q;")]
        assert messages == ["this is nested more than 200 levels deep", "`q` is not declared"]


def test_the_stack_stays_deep_until_the_last_thread_leaves():
    usual = sys.getrecursionlimit()
    entered, released, depths = threading.Event(), threading.Event(), []

    def descend(levels):
        return levels and descend(levels - 1) + 1

    def work():
        with deep_stack():
            entered.set()
            released.wait()
            depths.append(descend(10_000))

    worker = threading.Thread(target=work)
    with deep_stack():
        worker.start()
        entered.wait()
    released.set()
    worker.join()
    assert (depths, sys.getrecursionlimit()) == ([10_000], usual)
