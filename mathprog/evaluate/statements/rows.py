"""Generating the rows of a constraint or an objective."""

import functools
from typing import TypeVar

import numpy as np

from mathprog.analysis.statements import ConstraintDeclaration
from mathprog.evaluate.arrays.forms import ArrayForms, Forms, added
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import Failure, Replay
from mathprog.evaluate.objects.constraints import Constraint, Generated, Objective
from mathprog.evaluate.operators.arithmetic import INFINITY, OVERFLOW
from mathprog.evaluate.run import Run
from mathprog.evaluate.scalar.forms import CONSTANT, Form, add_to
from mathprog.evaluate.scalar.loops import Bindings
from mathprog.evaluate.scalar.values import Compiled
from mathprog.evaluate.statements.sweep import Sweep
from mathprog.evaluate.storage.keys import Growing, joined
from mathprog.evaluate.storage.tuples import Collector
from mathprog.symbols import Floats, spell_member

Number = TypeVar("Number", float, Floats)


def generate_rows(run: Run, declaration: ConstraintDeclaration) -> None:
    first = run.rows.count
    generator = _Generator(run, declaration)
    Sweep(run, declaration, generator.bulk, generator.single)({})
    subscripts = [column.narrow() for column in generator.members.columns()]
    generated = Generated(first, run.rows.count - first, subscripts, generator.constants.array)
    run.objects[declaration.name] = Constraint(run, declaration, generated)


class _Generator:
    """Variables move to the left and constants to the right, where Infinity stands for no bound."""

    def __init__(self, run: Run, declaration: ConstraintDeclaration) -> None:
        self._run, self._declaration = run, declaration
        self._slots = [dummy.slot for dummy in declaration.domain.dummies] if declaration.domain else []
        self._is_objective = declaration.kind in ("minimize", "maximize")
        self.members = Collector(run.table, len(self._slots))
        self.constants = Growing(np.float64)

    def bulk(self, frame: Frame) -> None:
        run, declaration = self._run, self._declaration
        usage = run.facts.usage(declaration)
        repeated = {
            name for name, count in usage.mentions.items() if count > 1 or run.facts.has_hidden_mentions
        }
        evaluator = ArrayForms(run, frame, repeated)
        forms = evaluator.forms(declaration.body, frame)
        constant = forms.constant
        if declaration.right is not None:
            right = evaluator.forms(declaration.right, frame)
            constant = constant - right.constant
            forms = added([Forms.of(forms.terms), Forms.of(right.terms).negated()], frame)
        ends = [run.arrays.numbers(node, frame) for node in (declaration.lower, declaration.upper) if node]
        parts = [(variable, terms.listed(frame, frame)) for variable, terms in forms.terms.items()]
        coefficients = joined([part.coefficients for _, part in parts], np.float64)
        if len(coefficients) and max(coefficients.max(), -coefficients.min()) > OVERFLOW:
            raise Replay
        evaluator.commit()

        if self._is_objective:
            self._note_objective(frame.flat(constant))
        lower, upper = (frame.flat(np.asarray(bound)) for bound in self._bounds(constant, *ends))
        owners = joined([part.owners for _, part in parts])
        serials = joined([variable.serials(part.keys) for variable, part in parts], np.int32)
        run.rows.add(frame.size, owners, serials, coefficients, lower, upper)
        self.members.add(
            [frame.flat_value(run.table.coded(frame.dummy(slot)).narrow()) for slot in self._slots],
            frame.size,
        )

    def single(self, bindings: Bindings) -> None:
        member = tuple([bindings[slot] for slot in self._slots])
        body, right, ends = self._compiled
        try:
            form = body(bindings)
            constant = form.pop(CONSTANT, 0.0)
            if right is not None:
                other = right(bindings)
                constant -= other.pop(CONSTANT, 0.0)
                add_to(form, other, -1.0)
            limits = [end(bindings) for end in ends]
            if form and max(map(abs, form.values())) > OVERFLOW:
                raise Failure(
                    "a coefficient is too large to hold", hint="Infinity can be a bound, but not a factor"
                )
        except Failure as failure:
            declaration = self._declaration
            doing = f"while generating {spell_member(declaration.name, member)}"
            raise failure.end_context(
                doing, declaration.span, declaration.name_span, always=bool(member)
            ) from None
        if self._is_objective:
            self._note_objective(np.array([constant]))
        lower, upper = self._bounds(constant, *limits)
        self._run.rows.add_one({serial: each for serial, each in form.items() if each}, lower, upper)
        self.members.add_one(member)

    @functools.cached_property
    def _compiled(self) -> tuple[Compiled[Form], Compiled[Form] | None, list[Compiled[float]]]:
        run, declaration = self._run, self._declaration
        ends = [run.scalar.number(node) for node in (declaration.lower, declaration.upper) if node]
        right = run.scalar_forms.form(declaration.right) if declaration.right else None
        return run.scalar_forms.form(declaration.body), right, ends

    def _note_objective(self, constants: Floats) -> None:
        rows = self._run.rows
        self.constants.extend(constants, len(constants))
        if rows.objective is None:
            rows.objective = Objective(
                rows.count, constants.item(0) + 0.0, self._declaration.kind == "maximize"
            )

    def _bounds(self, constant: Number, *ends: Number) -> tuple[Number | float, Number | float]:
        kind, constant = self._declaration.kind, constant + 0.0
        if ends:
            return (ends[0] + 0.0) - constant, (ends[1] + 0.0) - constant
        return -constant if kind in (">=", "=") else -INFINITY, -constant if kind in ("<=", "=") else INFINITY
