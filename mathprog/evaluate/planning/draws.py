"""When random numbers may be drawn in bulk.

Draws must come in the order of tuple-by-tuple evaluation. An array has that order within one place in
the model, but not between two, so there must be just one path from the statement to a random function.
"""

from collections.abc import Callable, Iterable

from mathprog.analysis.expressions import Call, Expression, Indexing, Iterated, Reference
from mathprog.analysis.statements import ParameterDeclaration, SetDeclaration
from mathprog.evaluate.planning.facts import RANDOM_FUNCTIONS, Facts
from mathprog.evaluate.planning.walk import children, definition_of, expressions_of

_MANY = 2
_UNORDERED = frozenset({"exists", "forall", "in", "within", "not within", "card", "set", ".."})
"""Arrays evaluate more of these than a loop would, or some of their parts twice."""


def draw_paths(facts: Facts, roots: Iterable[Expression], is_complete: Callable[[str], bool]) -> int:
    """0, 1, or more for "many or out of order". Objects that are complete draw no more."""
    through: dict[str, int] = {}

    def paths(node: Expression) -> int:
        inner = sum(map(paths, children(node)))
        if isinstance(node, Reference):
            return inner + through.get(node.name, 0)
        if isinstance(node, Call):
            return inner * (_MANY if node.function in _UNORDERED else 1) + (node.function in RANDOM_FUNCTIONS)
        if isinstance(node, Iterated) and node.operator in _UNORDERED:
            return inner * _MANY
        if isinstance(node, Indexing) and inner and (node.predicate is None or not paths(node.predicate)):
            return _MANY
        return inner

    for name, declaration in facts.model.declarations.items():
        if name not in facts.random_objects or is_complete(name):
            continue
        total = sum(map(paths, expressions_of(declaration)))
        if total:
            is_defined = isinstance(declaration, SetDeclaration | ParameterDeclaration)
            definition = definition_of(declaration) if is_defined else None  # type: ignore[arg-type]
            is_single = (
                total == 1 and definition and paths(definition) and not facts.is_recursive(declaration)
            )
            through[name] = 1 if is_single else _MANY
    return sum(map(paths, roots))
