"""Whether two programs wrote the same thing."""

import filecmp
import math
import re
from collections.abc import Iterator
from itertools import groupby, zip_longest
from pathlib import Path

from benchmarks.measuring import Failure

_NUMBER = re.compile(rb"(?<![\w.])(-?\d+\.?\d*(?:[eE][-+]?\d+)?)(?![\w.])")
_DISPLAYED_MEMBER = re.compile(rb"(\w+)\[.*\]\S* = ")
# MPS fields hold about ten digits, and maths libraries may round the last one differently.
_TOLERANCE = 2e-9


def require_same(expected: Path, actual: Path) -> None:
    for path in expected, actual:
        if not path.exists():
            raise Failure(f"{path.name} was not written by {'glpsol' if path is expected else 'mathprog'}")
    if filecmp.cmp(expected, actual, shallow=False):
        return
    for number, (left, right) in enumerate(zip_longest(_lines(expected), _lines(actual)), 1):
        if left != right and (left is None or right is None or not _differ_by_rounding(left, right)):
            raise Failure(
                f"{actual.name} differs at line {number}: glpsol has {_shown(left)}, mathprog {_shown(right)}"
            )


def _lines(path: Path) -> Iterator[bytes]:
    """The lines on which two right answers agree."""
    with open(path, "rb") as file:
        lines = (line.rstrip(b"\r\n") for line in file)
        if path.suffix == ".sol":  # solvers may find different optima, but of one status and value
            yield from (line for line in lines if line.startswith(b"s "))
        elif path.suffix == ".lp":  # the opening comment has a name that the format itself does not keep
            yield from (line for line in lines if not line.startswith(b"\\* Problem:"))
        elif path.name == "display.txt":  # glpsol lists an object's members in the order of their first use
            for name, run in groupby(lines, _displayed_object):
                if name:
                    yield from sorted(run)
                else:
                    yield from run
        else:
            yield from lines


def _displayed_object(line: bytes) -> bytes | None:
    member = _DISPLAYED_MEMBER.match(line)
    return member[1] if member else None


def _differ_by_rounding(left: bytes, right: bytes) -> bool:
    first, second = _NUMBER.split(left), _NUMBER.split(right)
    return first[::2] == second[::2] and all(
        math.isclose(float(a), float(b), rel_tol=_TOLERANCE)
        for a, b in zip(first[1::2], second[1::2], strict=True)
    )


def _shown(line: bytes | None) -> str:
    return "no more lines" if line is None else repr(line[:100].decode(errors="replace"))
