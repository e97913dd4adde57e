"""Checked statements, and the model that they make up. A statement's span covers all of it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, NamedTuple

import attrs

from mathprog.analysis.expressions import Dummy, Expression, Indexing, Relation, node
from mathprog.diagnostics import Diagnostic, Source, Span
from mathprog.symbols import Integers
from mathprog.syntax.ampl import Language

if TYPE_CHECKING:
    from mathprog.analysis.literals import Literals
    from mathprog.text.name_lists import NameList


@node
class Statement:
    """Also, as it stands, the base of every kind below. `solve` is `CheckedModel.solve`."""

    span: Span
    domain: Indexing | None


@node
class Declaration(Statement):
    name: str
    name_span: Span
    alias: str | None

    @property
    def arity(self) -> int:
        """The number of subscripts."""
        return self.domain.dimension if self.domain else 0


class Gadget(NamedTuple):
    """`set G{I} data E(1,2)`: the set to group, and its components (from 0), subscripts first."""

    source: str
    order: tuple[int, ...]
    span: Span


@node
class SetDeclaration(Declaration):
    dimension: int
    within: tuple[Expression, ...]
    assigned: Expression | None
    default: Expression | None
    gadget: Gadget | None


@node
class ParameterDeclaration(Declaration):
    kind: Literal["numeric", "integer", "binary", "symbolic"]
    conditions: tuple[tuple[Relation, Expression], ...]
    supersets: tuple[Expression, ...]
    assigned: Expression | None
    default: Expression | None

    @property
    def is_equated(self) -> bool:
        """Declared with `=` and no other value. That checks the data, and is the default without them."""
        return any(bound is self.default for _, bound in self.conditions)


@node
class VariableDeclaration(Declaration):
    """A fixed variable has the same node as both bounds."""

    kind: Literal["continuous", "integer", "binary"]
    lower: Expression | None
    upper: Expression | None
    initial: Expression | None = None
    """Its value in a script before any solve. The evaluator reads neither this nor the next two."""
    definition: Expression | None = None
    """The linear form that a defined variable equals."""
    choices: Expression | None = None
    """The finite set that it must be in."""


@node
class ConstraintDeclaration(Declaration):
    """A constraint or an objective.

    "<=", ">=" and "=" have `body` on the left and `right`; "range" has `lower <= body <= upper`,
    whichever way round it was written; an objective has only `body`.
    """

    kind: Literal["<=", ">=", "=", "range", "minimize", "maximize"]
    body: Expression
    right: Expression | None
    lower: Expression | None
    upper: Expression | None

    @property
    def is_objective(self) -> bool:
        return self.kind in ("minimize", "maximize")


@node
class LiteralRows(Statement):
    """Consecutive constraints and objectives that are in `CheckedModel.literals`."""

    statements: Integers
    names: "NameList"


@node
class Check(Statement):
    condition: Expression


class WholeObject(NamedTuple):
    """A display item that is the bare name of a model object."""

    name: str
    span: Span


class NamedDummy(NamedTuple):
    """A display item that is a bare dummy index, which is shown with its name."""

    dummy: Dummy


@node
class Display(Statement):
    items: tuple[WholeObject | NamedDummy | Expression, ...]


@node
class Printf(Statement):
    format: Expression
    arguments: tuple[Expression, ...]
    file: Expression | None
    append: bool


@node
class For(Statement):
    body: tuple[Statement, ...]


@node
class InputTable(Statement):
    name: str
    arguments: tuple[Expression, ...]
    """The driver's name, then its arguments."""
    control_set: str | None
    key_fields: tuple[str, ...]
    parameters: tuple[tuple[str, str], ...]
    """Each parameter's name and its field."""


@node
class OutputTable(Statement):
    name: str
    arguments: tuple[Expression, ...]
    fields: tuple[tuple[Expression, str], ...]


def is_acting(statement: Statement) -> bool:
    """Sets, parameters and variables are only declared, and wait to be used."""
    return isinstance(statement, ConstraintDeclaration) or not isinstance(statement, Declaration)


@attrs.frozen(eq=False, repr=False)
class CheckedModel:
    source: Source
    before_solve: tuple[Statement, ...]
    solve: Span | None
    after_solve: tuple[Statement, ...]
    declarations: Mapping[str, Declaration]
    """In the order declared."""
    data_start: int | None
    """Where the model's own data section begins in the source, at the keyword `data`."""
    encoding: str | None
    """The source's encoding if a string literal is not ASCII."""
    warnings: tuple[Diagnostic, ...]
    language: Language = "extended"
    """Its data may use the same."""
    literals: "Literals[Declaration] | None" = None
    """The table of a machine-written model's statements. Of those, `before_solve` has the parameters and
    variables that other statements need, and `declarations` makes a tree of any one that it is asked for."""

    def declared_in_trees(self) -> list[Declaration]:
        """The declarations, less those that only a table needs."""
        return [each for each in (*self.before_solve, *self.after_solve) if isinstance(each, Declaration)]

    def sets_and_parameters(self) -> list[Declaration]:
        """In the order declared. Unlike a walk through `declarations`, it makes no tree of anything else."""
        tabled = (
            [self.declarations[name] for name in self.literals.sets_and_parameters()] if self.literals else []
        )
        found = {
            each
            for each in (*self.declared_in_trees(), *tabled)
            if isinstance(each, SetDeclaration | ParameterDeclaration)
        }
        return sorted(found, key=lambda each: each.span.start)
