"""Linear expressions for one tuple."""

import functools
from typing import TYPE_CHECKING

from mathprog.analysis.expressions import Call, Chain, Conditional, Expression, Iterated, Reference, Type
from mathprog.evaluate.arrays.forms import ArrayForms
from mathprog.evaluate.arrays.frames import Frame
from mathprog.evaluate.failures import Failure
from mathprog.evaluate.operators.arithmetic import add, divide, multiply
from mathprog.evaluate.planning.walk import written
from mathprog.evaluate.scalar.loops import Bindings, Loop
from mathprog.evaluate.scalar.values import Compiled, applied

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

Form = dict[int, float]
"""Coefficients by the serial number of the elemental variable. They may be zero. Each is made anew."""

CONSTANT = -1


def add_to(total: Form, form: Form, sign: float = 1.0) -> Form:
    for serial, coefficient in form.items():
        total[serial] = add(total[serial], sign * coefficient) if serial in total else sign * coefficient
    return total


def _scaled(form: Form, factor: float) -> Form:
    return {serial: multiply(factor, coefficient) for serial, coefficient in form.items()}


class ScalarForms:
    def __init__(self, run: "Run") -> None:
        self._run = run

    def form(self, node: Expression) -> Compiled[Form]:
        run = self._run
        if node.type is not Type.LINEAR:
            number = run.scalar.number(node)
            return lambda bindings: {CONSTANT: number(bindings)}
        if isinstance(node, Reference):
            serial = run.variable(node.name).serial
            return applied(node, lambda member: {serial(member): 1.0}, [run.scalar.member(node.subscripts)])
        if isinstance(node, Chain):
            return self._sum(node) if node.operators[0] in "+-" else self._product(node)
        if isinstance(node, Conditional):
            return run.scalar.conditional(node, self.form, lambda _: {})
        if isinstance(node, Iterated):
            return run.scalar_loops.handing_over(
                node, self._iterated, functools.partial(self._from_arrays, node)
            )
        assert isinstance(node, Call)
        operand = self.form(node.arguments[0])
        return operand if node.function == "plus" else lambda bindings: add_to({}, operand(bindings), -1.0)

    def _sum(self, node: Chain) -> Compiled[Form]:
        signs = [1.0 if sign == "+" else -1.0 for sign in node.operators]

        def total(first: Form, *others: Form) -> Form:
            for sign, other in zip(signs, others, strict=True):
                add_to(first, other, sign)
            return first

        return applied(node, total, list(map(self.form, node.operands)), backwards=True)

    def _product(self, node: Chain) -> Compiled[Form]:
        def product(form: Form, *factors: float) -> Form:
            for sign, factor, operand in zip(node.operators, factors, node.operands[1:], strict=True):
                if sign == "/" and not factor:
                    raise Failure(f"division by zero: {written(operand)} is 0")
                form = _scaled(form, factor if sign == "*" else divide(1.0, factor))
            return form

        return applied(
            node, product, [self.form(node.operands[0]), *map(self._run.scalar.number, node.operands[1:])]
        )

    def _iterated(self, node: Iterated, loop: Loop) -> Compiled[Form]:
        integrand = self.form(node.integrand)

        def iterate(bindings: Bindings) -> Form:
            total: Form = {}
            try:
                for _ in loop(bindings):
                    add_to(total, integrand(bindings))
            except Failure as failure:
                raise failure.place(node, bindings) from None
            return total

        return iterate

    def _from_arrays(self, node: Iterated, frame: Frame) -> Form:
        evaluator = ArrayForms(self._run, frame, self._run.model.declarations)
        forms = evaluator.forms(node, frame)
        evaluator.commit()
        form = {CONSTANT: forms.constant.item()}
        for variable, terms in forms.terms.items():
            _, keys, coefficients = terms.listed(frame, frame)
            form.update(zip(variable.serials(keys).tolist(), coefficients.tolist(), strict=True))
        return form
