"""Reads a model with its literal statements in a table, or without, whatever its size."""

import contextlib

import pytest

from mathprog.evaluate.literal import attempts, rows, runner
from mathprog.ir import names
from mathprog.syntax import machine_written
from mathprog.syntax.literal import series, shapes, tokens


@contextlib.contextmanager
def tables(wanted=True, small_pieces=False, terms=False):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(machine_written, "_LEAST_PIECES", -(10**9) if wanted else 10**9)
        patch.setattr(names, "_MANY_SCALARS", 2 if wanted else 10**9)
        patch.setattr(series, "_SHORTEST", 3)
        patch.setattr(series, "_LEAST_REPEATS", 1)
        patch.setattr(series, "_MANY_DECLARATIONS", 1)
        patch.setattr(runner, "_FEWEST_STATEMENTS", 1)
        if terms:
            patch.setattr(shapes, "_TERMS_FOR_SHAPE", 0.01)
        if small_pieces:
            patch.setattr(tokens, "CHUNK", 100)
            patch.setattr(rows, "_MOST_FACTORS", 30)
            patch.setattr(attempts, "_FEW", 1)
            patch.setattr(runner, "_MOST_STATEMENTS", 7)
            patch.setattr(runner, "_STATEMENTS_FOR_SHAPE", 0)
        yield
