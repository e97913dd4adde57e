"""Each numeric operator at the edges of its domain: GLPK's value to the last bit, or its refusal."""

import itertools
import sys

import numpy as np
import pytest

from mathprog.failures import Failure, Replay
from mathprog.operators.arithmetic import OPERATORS
from mathprog.operators.functions import FUNCTIONS
from tests.evaluate.harness import in_glpk

SIZES = [
    0.0,
    3e-308,
    1e-160,
    0.1,
    0.49999999999999994,
    0.5,
    1.0,
    2.0,
    2.5,
    7.0,
    18.0,
    709.5,
    1e6 + 1,
    2.0**53,
]
EDGES = [sign * size for size in (*SIZES, 1e160, 9e307, sys.float_info.max) for sign in (1, -1)]
SIGNS = ["+", "-", "less", "*", "/", "div", "mod", "^"]
UNARY = ["abs", "ceil", "floor", "round", "trunc", "exp", "log", "log10", "sqrt", "sin", "cos", "tan", "atan"]
CASES = [(name, 2) for name in (*SIGNS, "round", "trunc", "atan", "min", "max")] + [
    (name, 1) for name in UNARY
]


def printing(name, cases):
    def call(operands):
        written = [f"({each!r})" for each in operands]
        return f" {name} ".join(written) if name in SIGNS else f"{name}({', '.join(written)})"

    return "".join(f"printf '%.17g\\n', {call(operands)};\n" for operands in cases) + "end;"


def attempt(function, *operands):
    try:
        with np.errstate(all="ignore"):
            return [f"{value:.17g}" for value in np.atleast_1d(function(*operands))]
    except Replay as refusal:
        return type(refusal)


@pytest.mark.parametrize(("name", "arity"), CASES)
def test_operator(name, arity, tmp_path):
    operator = (OPERATORS | FUNCTIONS)[name]
    scalar, array = operator.scalar, operator.array
    results = {operands: attempt(scalar, *map(float, operands)) for operands in edge_cases(arity)}
    for operands, result in results.items():
        in_arrays = attempt(array, *(np.array([float(each)]) for each in operands))
        if operator.source and ("{1}" in operator.source) == (arity == 2):
            inlined = eval(
                f"lambda x, y=None: {operator.source.format('x', 'y', scalar='call')}", {"call": scalar}
            )
            assert attempt(inlined, *map(float, operands)) == result, operands
        if result is Failure:
            assert in_arrays in (Failure, Replay), operands
            assert in_glpk(printing(name, [map(float, operands)]), tmp_path)[0].error, operands
        else:
            assert in_arrays == result, operands
    valid = {operands: result[0] for operands, result in results.items() if result is not Failure}
    shown = in_glpk(printing(name, [map(float, operands) for operands in valid]), tmp_path)[0].output.split()
    assert dict(zip(valid, shown, strict=False)) == valid
    assert attempt(array, *np.array(list(valid), dtype=float).T) == shown


def edge_cases(arity):
    """As texts, which tell 0 from -0."""
    return itertools.product(map(repr, EDGES), repeat=arity)
