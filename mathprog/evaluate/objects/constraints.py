"""Constraints and objectives, and the rows that they have generated."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mathprog.analysis.expressions import Suffix
from mathprog.analysis.statements import ConstraintDeclaration
from mathprog.diagnostics import warning
from mathprog.evaluate.failures import Replay
from mathprog.evaluate.objects.explanations import outside_domain
from mathprog.evaluate.objects.variables import ElementalVariables, reported
from mathprog.evaluate.scalar.forms import Form
from mathprog.evaluate.storage.keys import Growing, rises, stable_sort
from mathprog.evaluate.storage.symbols import Coded, Value
from mathprog.evaluate.storage.tuples import Member, TupleSet
from mathprog.symbols import Floats, Integers

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run


class RowBlock(NamedTuple):
    """The terms of consecutive rows, each row's in the order that the columns will have."""

    counts: Integers
    serials: Integers
    coefficients: Floats


class Objective(NamedTuple):
    row: int
    constant: float
    maximize: bool


class Rows:
    def __init__(self, elemental: ElementalVariables) -> None:
        self._elemental = elemental
        self.lower, self.upper = Growing(np.float64), Growing(np.float64)
        self.nonzeros = 0
        self.objective: Objective | None = None
        self._blocks: list[RowBlock] = []
        self._forms: list[Form] = []

    @property
    def count(self) -> int:
        return self.lower.size

    def add(
        self,
        count: int,
        owners: Integers,
        serials: Integers,
        coefficients: Floats,
        lower: Floats,
        upper: Floats,
    ) -> None:
        self._file()
        self._add_block(count, owners, serials, coefficients)
        self.nonzeros += len(serials)
        self.lower.extend(lower, count)
        self.upper.extend(upper, count)

    def add_one(self, form: Form, lower: float, upper: float) -> None:
        self._forms.append(form)
        self.nonzeros += len(form)
        self.lower.extend(lower, 1)
        self.upper.extend(upper, 1)
        if len(self._forms) >= 10_000:
            self._file()

    def take_blocks(self) -> list[RowBlock]:
        """Hands the terms over, so that they are not held twice."""
        self._file()
        blocks, self._blocks = self._blocks, []
        return blocks

    def _file(self) -> None:
        forms, self._forms = self._forms, []
        if forms:
            owners = np.repeat(np.arange(len(forms)), list(map(len, forms)))
            serials = np.array([serial for form in forms for serial in form], dtype=np.int32)
            self._add_block(
                len(forms), owners, serials, np.array([each for form in forms for each in form.values()])
            )

    def _add_block(self, count: int, owners: Integers, serials: Integers, coefficients: Floats) -> None:
        ranks, members = self._elemental.ranks.array.take(serials), self._elemental.ranks.size
        variables = int(ranks.max(initial=0)) + 1
        if count * variables * members < 2**62:
            keys = np.multiply(owners, variables, dtype=np.int64)
            keys += ranks
            keys *= members
            keys += serials
            order = None if rises(keys) else stable_sort(keys, count * variables * members)[1]
        else:
            order = np.lexsort((serials, ranks, owners))
        if order is not None:
            serials, coefficients = serials.take(order), coefficients.take(order)
        self._blocks.append(
            RowBlock(np.bincount(owners, minlength=count).astype(np.int32), serials, coefficients)
        )


class Generated(NamedTuple):
    """The rows of one declaration."""

    first: int
    size: int
    subscripts: Sequence[Coded]
    constants: Floats
    """Of an objective's rows; empty for a constraint, whose constants have moved to its bounds."""


class Constraint:
    def __init__(self, run: "Run", declaration: ConstraintDeclaration, generated: Generated) -> None:
        self._run, self.declaration, self.generated = run, declaration, generated
        self._members = TupleSet.of_columns(generated.subscripts) if generated.subscripts else None
        self._may_warn = bool(generated.constants.any())

    def fork(self, run: "Run") -> "Constraint":
        return Constraint(run, self.declaration, self.generated)

    def find_one(self, member: Member) -> int:
        return self._members.find_one(member) if self._members else 0

    def suffix(self, suffix: Suffix, member: Member) -> float:
        position = self.find_one(member)
        if position < 0:
            raise outside_domain(self._run, self.declaration, member)
        return float(self.suffixes_at(suffix, np.array([position])).item())

    def suffixes(self, suffix: Suffix, subscripts: Sequence[Value]) -> Floats:
        positions = self._members.find(subscripts) if self._members else np.zeros(1, dtype=np.intp)
        if positions.min() < 0:
            raise Replay
        return self.suffixes_at(suffix, positions)

    def suffixes_at(self, suffix: Suffix, positions: Integers) -> Floats:
        run, rows = self._run, positions + self.generated.first
        if suffix in ("lb", "ub"):
            return (run.rows.lower if suffix == "lb" else run.rows.upper).array.take(rows)
        if run.solution is None:
            return np.zeros(rows.shape)
        if suffix == "val" and self._may_warn:
            self._may_warn = False
            name = self.declaration.name
            message = f"inside the model, the value of {name} leaves out its constant term, as in glpsol"
            hint = "add the constant where you print it; the summary and the reports include it"
            run.options.warn(warning(message, self.declaration.name_span, hint=hint))
        arrays = {
            "val": run.solution.row_values,
            "dual": run.solution.row_duals,
            "status": run.solution.row_statuses,
        }
        return reported(arrays[suffix], rows)
