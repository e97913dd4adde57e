"""Checks table statements."""

import re
from typing import cast

from mathprog.analysis.declarations import find_object, is_taken
from mathprog.analysis.expression_checker import check_as, open_domain
from mathprog.analysis.expressions import Expression
from mathprog.analysis.scope import A_SYMBOL, Known, Scope, quoted
from mathprog.analysis.statements import InputTable, OutputTable, Statement
from mathprog.diagnostics import Span
from mathprog.diagnostics.wording import counted
from mathprog.syntax import tree


def check_table(scope: Scope, node: tree.Table) -> Statement:
    name, _, braces = node.header
    is_taken(scope, name)
    domain = open_domain(scope, braces) if braces else None
    # The file is opened once, so its name cannot depend on the dummies.
    dummies = scope.dummies
    scope.close({}, braces.span if braces else name)
    arguments = tuple([check_as(scope, each, A_SYMBOL, "an argument of a table") for each in node.arguments])
    scope.dummies = dummies
    if node.direction.text == "IN":
        if braces:
            scope.fail(
                "an input table has no domain", braces.span, "remove it, or write `OUT` to write a table"
            )
        return _input_table(scope, node, arguments)
    if domain is None:
        hint = f"it writes a record for each member, as in `table {name.text} {{i in I}} OUT ...`"
        scope.fail("an output table needs a domain before `OUT`", node.direction, hint)
        return Statement(node.span, None)
    fields = [_output_field(scope, value, field) for value, field in node.fields]
    return OutputTable(node.span, domain, name.text, arguments, tuple(fields))


def _input_table(scope: Scope, node: tree.Table, arguments: tuple[Expression, ...]) -> Statement:
    keys = tuple(field.text for field in node.key_fields)
    has_keys = f"the table has {counted(len(keys), 'key field')}"
    control = node.control_set
    known = _receiver(scope, control, "set") if control else None
    if control and known and known.arity:
        scope.fail(f"a table cannot fill `{control.text}`, which is an indexed set", control)
    elif control and known and known.dimension != len(keys):
        scope.fail(
            f"`{control.text}` has dimension {known.dimension}, but {has_keys}",
            control,
            None,
            known.declared_here,
        )
    parameters = []
    for reference, field in node.fields:
        name = reference.span
        known = _receiver(scope, name, "parameter")
        if known and known.arity != len(keys):
            message = f"`{name.text}` takes {counted(known.arity, 'subscript')}, but {has_keys}"
            scope.fail(message, name, None, known.declared_here)
        parameters.append((name.text, (field or name).text))
    control_set = control.text if control else None
    return InputTable(node.span, None, node.header.name.text, arguments, control_set, keys, tuple(parameters))


def _receiver(scope: Scope, name: Span, kind: str) -> Known | None:
    known = find_object(scope, name, kind)
    if known and known.computed:
        message = f"`{name.text}` is computed by the model, so a table cannot fill it"
        scope.fail(
            message, name, "write `default` instead of `:=` to let data override it", known.declared_here
        )
        return None
    return known


def _output_field(scope: Scope, node: tree.Node, field: Span | None) -> tuple[Expression, str]:
    value = check_as(scope, node, A_SYMBOL, "a field of a table")
    if field:
        return value, field.text
    # Without `~`, a field is named after the name that its expression starts with.
    first = node
    while isinstance(first, tree.Operation) and len(first.operands) > 1:
        first = first.operands[0]
    word = re.match(r"\w*", first.span.text)
    name = cast(re.Match[str], word)[0] if not isinstance(first, tree.Literal | tree.Conditional) else ""
    if not name:
        scope.fail(
            f"the field {quoted(node.span)} needs a name", node.span, "add one after it, as in `~ total`"
        )
    return value, name
