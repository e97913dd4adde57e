"""The arguments of `Problem.from_arrays`, checked and copied."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from mathprog import ir
from mathprog.api.arguments import require, wrong_type
from mathprog.diagnostics import MathProgError, error
from mathprog.symbols import Booleans, Floats


def matrix(given: Any) -> tuple[ir.Matrix, tuple[int, int]]:
    from scipy import sparse

    if not sparse.issparse(given):
        given = _numbers("the matrix", given)
    elif given.dtype.kind not in "biuf":
        raise MathProgError(error("the matrix must hold real numbers"))
    if given.ndim != 2:
        raise MathProgError(error(f"the matrix must have 2 dimensions, not {given.ndim}"))
    compressed = sparse.csr_array(given, dtype=np.float64, copy=True)
    compressed.sum_duplicates()
    compressed.eliminate_zeros()
    for position in np.flatnonzero(~np.isfinite(compressed.data))[:1]:
        row, column = compressed.indptr.searchsorted(position, "right") - 1, compressed.indices[position]
        raise MathProgError(
            error(f"matrix[{row}, {column}] is {compressed.data[position]}, but must be finite")
        )
    return ir.Matrix(compressed.indptr, compressed.indices, compressed.data), compressed.shape


def bounds(what: str, given: Any, count: int) -> Floats:
    vector = _vector(what, given, count)
    _refuse(what, vector, np.isnan(vector), "a number; -inf or inf stands for no bound")
    return vector


def finite(what: str, given: Any, count: int) -> Floats:
    vector = _vector(what, given, count)
    _refuse(what, vector, ~np.isfinite(vector), "finite")
    return vector


def flags(what: str, given: Any, count: int) -> Booleans:
    vector = _vector(what, given, count)
    _refuse(what, vector, (vector != 0) & (vector != 1), "True or False")
    return vector.astype(np.bool_)


def name(what: str, given: object) -> str:
    text = require(what, given, str)
    if any(character < " " or character == "\x7f" for character in text):
        raise MathProgError(error(f"{what} has a control character: {text[:80]!r}"))
    return text


def names(what: str, given: Iterable[str] | None, count: int) -> ir.Names:
    if given is None:
        return ir.Names((ir.ListedNames(np.zeros(count, "S1")),))
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise wrong_type(what, "a list of strings", given)
    texts = list(given)
    if len(texts) != count:
        raise MathProgError(error(f"{what} has the length {len(texts):,}, but the matrix needs {count:,}"))
    try:
        is_plain = "".join(texts).isprintable()
    except TypeError:
        is_plain = False
    if not is_plain:
        for position, text in enumerate(texts):
            name(f"{what}[{position}]", text)
    counts = Counter(filter(None, texts))
    if counts.total() > len(counts):
        raise MathProgError(error(f"{what} has {counts.most_common(1)[0][0]!r} more than once"))
    encoded = "\0".join(texts).encode("utf-8", "replace").split(b"\0")[:count]
    return ir.Names((ir.ListedNames(np.array(encoded, np.bytes_)),))


def _numbers(what: str, given: Any) -> Floats:
    try:
        array = np.asarray(given)
        if array.dtype.kind in "biufO":
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise MathProgError(error(f"{what} must be an array of real numbers"))


def _vector(what: str, given: Any, count: int) -> Floats:
    array = _numbers(what, given)
    if array.shape not in ((), (count,)):
        raise MathProgError(error(f"{what} has the shape {array.shape}, but must be one number or {count:,}"))
    return np.full(count, array)


def _refuse(what: str, vector: Floats, wrong: Booleans, wanted: str) -> None:
    if wrong.any():
        position = int(wrong.argmax())
        raise MathProgError(error(f"{what}[{position}] is {vector[position]}, but must be {wanted}"))
