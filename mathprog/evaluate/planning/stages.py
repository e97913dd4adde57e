"""Recurrences that advance along one subscript, as in `stock[r, t] := stock[r, t - 1] + ...`.

The members that share that subscript are a stage. None of them needs another, so arrays can compute them.
"""

from typing import NamedTuple

from mathprog.analysis.expressions import Chain, Constant, Dummy, Expression, Reference
from mathprog.analysis.statements import Declaration
from mathprog.evaluate.planning.walk import descendants, expressions_of


class Stages(NamedTuple):
    subscript: int
    direction: int
    """1 if members need those with a smaller subscript, -1 if those with a larger one."""


def stages_of(declaration: Declaration) -> Stages | None:
    references = [
        node
        for node in descendants(expressions_of(declaration))
        if isinstance(node, Reference) and node.name == declaration.name
    ]
    for position, dummy in enumerate(declaration.domain.dummies if declaration.domain else ()):
        directions = {_direction(reference.subscripts[position], dummy) for reference in references}
        if directions in ({1}, {-1}):
            return Stages(position, directions.pop())
    return None


def _direction(subscript: Expression, dummy: Dummy) -> int:
    if not isinstance(subscript, Chain) or subscript.operators not in (("-",), ("+",)):
        return 0
    left, right = subscript.operands
    is_own = isinstance(left, Dummy) and left.slot == dummy.slot
    if is_own and isinstance(right, Constant) and isinstance(right.value, float) and right.value > 0:
        return 1 if subscript.operators == ("-",) else -1
    return 0
