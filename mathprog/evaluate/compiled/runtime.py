"""What generated code calls, apart from the operators."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from mathprog.analysis.expressions import Call
from mathprog.evaluate.blame import blame
from mathprog.evaluate.context import Bindings
from mathprog.failures import Failure, limit_tuples
from mathprog.operators.arithmetic import add, divide, multiply
from mathprog.operators.ranges import is_counting, loop_size, range_set, range_size
from mathprog.store.rows import Form
from mathprog.store.symbols import SymbolTable
from mathprog.store.tuples import Member, TupleSet
from mathprog.symbols import spell_tuple

Result = TypeVar("Result")

_LONGEST_LISTED_RANGE = 100


def folded(operators: Sequence[Callable[[Result, Result], Result]], operands: Sequence[Result]) -> Result:
    value = operands[0]
    for operator, operand in zip(operators, operands[1:], strict=True):
        value = operator(value, operand)
    return value


def range_loop(start: float, end: float, step: float) -> tuple[int, Iterable[float]]:
    """How many numbers a loop over a range visits, and the numbers."""
    if step == 1.0 and -1e9 < start <= end < 1e9 and start.is_integer() and end.is_integer():
        numbers = range(int(start), int(end) + 1)  # An inner loop comes here for each outer tuple.
        return len(numbers), map(float, numbers)
    size = loop_size(start, end, step)
    if is_counting(start, step):
        return size, map(float, range(int(start), int(start) + size))
    return size, (start + position * step for position in range(size))


def remembered_loop(memo: list[object], *ends: float) -> tuple[int, Iterable[float]]:
    size, numbers = range_loop(*ends)
    if size <= _LONGEST_LISTED_RANGE:
        numbers = list(numbers)
        memo[1] = size, numbers
    return size, numbers


def range_members(table: SymbolTable, start: float, end: float, step: float = 1.0) -> TupleSet:
    size = range_size(start, end, step)
    limit_tuples(size, None)
    if size > _LONGEST_LISTED_RANGE:
        return range_set(table, start, size, step)
    return TupleSet.of_members(table, 1, [(start + position * step,) for position in range(size)])


def literal_set(table: SymbolTable, node: Call, members: Sequence[Member], bindings: Bindings) -> TupleSet:
    made = TupleSet.of_members(table, node.dimension, members)
    if made.size < len(members):
        positions: dict[Member, int] = {}
        for position, member in enumerate(members):
            if (first := positions.setdefault(member, position)) != position:
                failure = Failure(f"{spell_tuple(member)} is listed twice in this set")
                blame(failure, node.arguments[position], bindings)
                raise failure.add_context("first listed here", node.arguments[first].span)
    return made


def empty_extreme(operator: str) -> Failure:
    hint = "guard it, as in `if card(S) > 0 then ... else ...`"
    return Failure(f"{operator} over an empty set has no value", hint=hint)


def add_to(total: Form, form: Form, sign: float = 1.0) -> Form:
    for serial, coefficient in form.items():
        total[serial] = add(total[serial], sign * coefficient) if serial in total else sign * coefficient
    return total


def added(signs: Sequence[float], forms: Sequence[Form]) -> Form:
    total: Form = {}
    for sign, form in zip(signs, forms, strict=True):
        add_to(total, form, sign)
    return total


def scaled(form: Form, factor: float) -> Form:
    return {serial: multiply(factor, coefficient) for serial, coefficient in form.items()}


def reciprocal(divisor: float, written: str) -> float:
    if not divisor:
        raise Failure(f"division by zero: {written} is 0")
    return divide(1.0, divisor)
