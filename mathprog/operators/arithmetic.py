"""Numeric operators and functions.

The scalar form states each one's error condition. The array form only spots the values that come near
it, and hands those to the scalar form.
"""

import math
import sys
from collections.abc import Callable
from typing import NamedTuple, NoReturn

import numpy as np

from mathprog.failures import Failure, Replay
from mathprog.symbols import Booleans, Floats, as_text

INFINITY = sys.float_info.max
OVERFLOW = 0.999 * INFINITY
_SAFE = 0.99 * INFINITY
_TINY = sys.float_info.min
_LARGEST_EXPONENT = 0.999 * math.log(INFINITY)
_LARGEST_ANGLE = 1e6
_SAMPLE = 4096


class Operator(NamedTuple):
    """An operation on numbers, in the forms that the two evaluators need."""

    scalar: Callable[..., float]
    array: Callable[..., Floats]
    source: str | None = None
    """Python that is quicker than calling `scalar`. It has `{0}` and `{1}` for the operands, and may fall
    back on `{scalar}`."""


def _overflow(x: float, sign: str, y: float) -> NoReturn:
    hint = "Infinity can be a bound, but not part of a calculation" if INFINITY in (abs(x), abs(y)) else None
    raise Failure(f"{as_text(x)} {sign} {as_text(y)} is too large to hold", hint=hint)


def make_infinite(lower: Floats, upper: Floats) -> None:
    """In these bounds the language's Infinity becomes the real one."""
    lower[lower <= -INFINITY], upper[upper >= INFINITY] = -np.inf, np.inf


def is_moderate(values: Floats) -> bool:
    """False for NaN too."""
    if values.size == 1:
        return -_SAFE < values.item() < _SAFE
    if values.size < _SAMPLE and math.isfinite(np.vdot(values, values)):  # one quick pass, not two
        return True
    return bool(values.min() > -_SAFE and values.max() < _SAFE)


def _each(scalar: Callable[..., float], *operands: Floats) -> Floats:
    shaped = np.broadcast_arrays(*operands) if len(operands) > 1 else operands
    results = map(scalar, *(operand.ravel().data for operand in shaped))
    return np.fromiter(results, np.float64, shaped[0].size).reshape(shaped[0].shape)


def _as_in_c(scalar: Callable[..., float], array: np.ufunc, *operands: Floats) -> Floats:
    """A function with the last bit that the C library, and so glpsol, gives it.

    NumPy has its own approximations for some processors, but calls the library for arrays that run
    backwards. It does not promise to, so a sample is checked.
    """
    shaped = np.broadcast_arrays(*operands)
    if shaped[0].size > 4 * _SAMPLE:
        flat = [operand.ravel() for operand in shaped]
        result: Floats = array(*(operand[::-1] for operand in flat))[::-1]
        sample = slice(None, None, len(result) // _SAMPLE | 1)
        if np.array_equal(result[sample], _each(scalar, *(operand[sample] for operand in flat))):
            return result.copy().reshape(shaped[0].shape)
    return _each(scalar, *shaped)


def _redone(result: Floats, doubtful: Booleans, scalar: Callable[..., float], *operands: Floats) -> Floats:
    if doubtful.any():
        doubtful = np.broadcast_to(doubtful, result.shape)
        result[doubtful] = _each(
            scalar, *(np.broadcast_to(each, result.shape)[doubtful] for each in operands)
        )
    return result


def _unless_huge(python: str) -> str:
    return f"value if -{_SAFE} < (value := {python}) < {_SAFE} else {{scalar}}({{0}}, {{1}})"


def _checked(
    scalar: Callable[[float, float], float],
    array: Callable[[Floats, Floats], Floats],
    source: str | None = None,
) -> Operator:
    def apply(x: Floats, y: Floats) -> Floats:
        result = array(x, y)
        return result if is_moderate(result) else _redone(result, ~(np.abs(result) < _SAFE), scalar, x, y)

    return Operator(scalar, apply, source)


def add(x: float, y: float) -> float:
    result = x + y
    if not -_SAFE < result < _SAFE and x * y > 0 and abs(x) > OVERFLOW - abs(y):
        _overflow(x, "+", y)
    return result


def subtract(x: float, y: float) -> float:
    result = x - y
    if not -_SAFE < result < _SAFE and x * y < 0 and abs(x) > OVERFLOW - abs(y):
        _overflow(x, "-", y)
    return result


def _less(x: float, y: float) -> float:
    return 0.0 if x < y else subtract(x, y)


def multiply(x: float, y: float) -> float:
    result = x * y
    if not -_SAFE < result < _SAFE and abs(y) > 1 and abs(x) > OVERFLOW / abs(y):
        _overflow(x, "*", y)
    return result


def divide(x: float, y: float, sign: str = "/") -> float:
    if -1 < y < 1:
        if -_TINY < y < _TINY:
            raise Failure(f"division by zero: {as_text(x)} {sign} {as_text(y)}")
        if abs(x) > OVERFLOW * abs(y):
            _overflow(x, sign, y)
    return x / y


def _divide_array(x: Floats, y: Floats) -> Floats:
    if np.abs(y).min() < _TINY:
        raise Replay
    return x / y


def _trunc(x: float) -> float:
    return math.copysign(math.trunc(x), x)


def _quotient(x: float, y: float) -> float:
    return _trunc(divide(x, y, "div") + 0.0)


def _modulo(x: float, y: float) -> float:
    return (x % y if y else x) + 0.0


def _modulo_array(x: Floats, y: Floats) -> Floats:
    if (
        max(np.abs(x).max(), np.abs(y).max()) < 2**40
        and (x == np.floor(x)).all()
        and (y == np.floor(y)).all()
    ):
        remainder = x - y * np.floor(x / y)  # exact for such numbers, and many times faster
    else:
        remainder = np.mod(x, y)
    result: Floats = (remainder if y.all() else np.where(y == 0, x, remainder)) + 0.0
    return result


def _power(x: float, y: float) -> float:
    if x == 0 and y <= 0:
        raise Failure(f"0 ^ {as_text(y)} is undefined: zero needs a positive exponent")
    if x < 0 and y % 1:
        raise Failure(f"({as_text(x)}) ^ {as_text(y)} is undefined: a negative number needs a whole exponent")
    if x and abs(y) > 1:
        exponent = y * math.log(abs(x))
        if exponent > _LARGEST_EXPONENT:
            _overflow(x, "^", y)
        if exponent < -_LARGEST_EXPONENT:
            return 0.0
    try:
        return math.pow(x, y)
    except OverflowError:
        _overflow(x, "^", y)


def _power_array(x: Floats, y: Floats) -> Floats:
    result = np.float_power(x, y)  # the C library's pow, from which even x * x can differ in the last bit
    size = np.abs(result)
    doubtful = np.where(x == 0, y <= 0, ~((size > 1e-300) & (size < 1e300)))
    return _redone(result, doubtful, _power, x, y)


def _with_digits(whole: Operator) -> Operator:
    """round or trunc, to a number of decimal places if one is given."""

    def scalar(x: float, digits: float = 0.0) -> float:
        if not digits:
            return whole.scalar(x)
        if digits % 1:
            raise Failure(f"the number of decimal places must be whole, not {as_text(digits)}")
        scale = math.pow(10.0, min(digits, 18))
        if digits > 17 or (scale and abs(x) >= OVERFLOW / scale):
            return x
        scaled = whole.scalar(x * scale)
        return scaled / scale if scaled else scaled

    def array(x: Floats, digits: Floats | None = None) -> Floats:
        if digits is None:
            return whole.array(x)
        if digits.size > 1 or digits.item() not in range(-17, 18) or np.abs(x).max() > 1e280:
            return _each(scalar, x, digits)
        scale = math.pow(10.0, digits.item())
        return whole.array(x * scale) / scale

    return Operator(scalar, array)


def _partial(name: str, lowest: float, highest: float, need: str) -> Operator:
    """A function of the C library that is defined from `lowest` to `highest`."""
    function, array = getattr(math, name), getattr(np, name)

    def scalar(x: float) -> float:
        if not lowest <= x <= highest:
            raise Failure(f"{name}({as_text(x)}) cannot be computed: the argument must be {need}")
        return float(function(x))

    def apply(x: Floats) -> Floats:
        if x.min() < lowest or x.max() > highest:
            raise Replay
        return np.sqrt(x) if array is np.sqrt else _as_in_c(function, array, x)

    return Operator(scalar, apply)


def _arctangent(*arguments: float) -> float:
    return math.atan2(*arguments) if len(arguments) == 2 else math.atan(*arguments)


def _arctangent_array(*arguments: Floats) -> Floats:
    if len(arguments) == 2:
        return _as_in_c(math.atan2, np.arctan2, *arguments)
    return _as_in_c(math.atan, np.arctan, *arguments)


def _extreme(scalar: Callable[[tuple[float, ...]], float], beats: np.ufunc, sign: str) -> Operator:
    """Of equals the first is taken, which shows in the sign of a zero."""

    def array(first: Floats, *others: Floats) -> Floats:
        for other in others:
            first = np.where(beats(other, first), other, first)
        return first

    return Operator(lambda *values: scalar(values), array, f"{{1}} if {{1}} {sign} {{0}} else {{0}}")


_POSITIVE = math.ulp(0.0)

OPERATORS: dict[str, Operator] = {
    "+": _checked(add, np.add, _unless_huge("{0} + {1}")),
    "-": _checked(subtract, np.subtract, _unless_huge("{0} - {1}")),
    "less": _checked(_less, lambda x, y: np.where(x < y, 0.0, x - y)),
    "*": _checked(multiply, np.multiply, _unless_huge("{0} * {1}")),
    "/": _checked(divide, _divide_array, "{0} / {1} if {1} >= 1.0 else {scalar}({0}, {1})"),
    "div": _checked(_quotient, lambda x, y: np.trunc(_divide_array(x, y) + 0.0)),
    "mod": Operator(_modulo, _modulo_array, "({0} % {1} if {1} else {0}) + 0.0"),
    "^": Operator(
        _power, _power_array, "{0} ** {1} if 1e-30 < {0} < 1e30 and -9.0 < {1} < 9.0 else {scalar}({0}, {1})"
    ),
    "plus": Operator(lambda x: x, lambda x: x, "{0}"),
    "negate": Operator(lambda x: -x, np.negative, "-{0}"),
}

ABS = Operator(abs, np.abs)
CEIL = Operator(lambda x: -(-x // 1.0), np.ceil, "-(-{0} // 1.0)")
FLOOR = Operator(lambda x: x // 1.0, np.floor, "{0} // 1.0")
ROUND = _with_digits(Operator(lambda x: (x + 0.5) // 1.0, lambda x: np.floor(x + 0.5)))
TRUNC = _with_digits(Operator(_trunc, np.trunc))
EXP = _partial("exp", -INFINITY, _LARGEST_EXPONENT, "at most 709")
LOG = _partial("log", _POSITIVE, INFINITY, "positive")
LOG10 = _partial("log10", _POSITIVE, INFINITY, "positive")
SQRT = _partial("sqrt", 0.0, INFINITY, "zero or more")
SIN = _partial("sin", -_LARGEST_ANGLE, _LARGEST_ANGLE, "between -1e6 and 1e6")
COS = _partial("cos", -_LARGEST_ANGLE, _LARGEST_ANGLE, "between -1e6 and 1e6")
TAN = _partial("tan", -_LARGEST_ANGLE, _LARGEST_ANGLE, "between -1e6 and 1e6")
ATAN = Operator(_arctangent, _arctangent_array)
MIN = _extreme(min, np.less, "<")
MAX = _extreme(max, np.greater, ">")


class Reduction(NamedTuple):
    """An iterated operator. It starts at its value over nothing, and has none if that is infinite."""

    start: float
    step: Operator
    array: np.ufunc
    is_extreme: bool = False


REDUCTIONS = {
    "sum": Reduction(0.0, OPERATORS["+"], np.add),
    "prod": Reduction(1.0, OPERATORS["*"], np.multiply),
    "min": Reduction(math.inf, MIN, np.minimum, is_extreme=True),
    "max": Reduction(-math.inf, MAX, np.maximum, is_extreme=True),
    "AMPL's min": Reduction(INFINITY, MIN, np.minimum, is_extreme=True),
    "AMPL's max": Reduction(-INFINITY, MAX, np.maximum, is_extreme=True),
}
