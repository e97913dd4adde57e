"""The items of display statements, for one tuple and for a frame."""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from mathprog.analysis.expressions import Call, Expression, Reference, Type
from mathprog.analysis.statements import Display, NamedDummy, WholeObject
from mathprog.evaluate.arrays.frames import CHUNK, Frame
from mathprog.evaluate.arrays.sets import Listed
from mathprog.evaluate.objects.constraints import Constraint
from mathprog.evaluate.objects.parameters import Parameter
from mathprog.evaluate.objects.sets import SetObject
from mathprog.evaluate.run import Run
from mathprog.evaluate.scalar.forms import CONSTANT, Form
from mathprog.evaluate.scalar.loops import Bindings
from mathprog.evaluate.statements.members import defined_members, parameter_values
from mathprog.evaluate.statements.output import DISPLAY, Output
from mathprog.evaluate.statements.script import Field, Fields, Pieces, Script, Varying, in_turn
from mathprog.evaluate.storage.symbols import Value
from mathprog.evaluate.storage.tuples import Sets, TupleSet, members_of
from mathprog.symbols import Floats, Symbol, as_text, spell, spell_member, spell_tuple
from mathprog.text.texts import Texts

Item = WholeObject | NamedDummy | Expression


def is_sequential(statement: Display) -> bool:
    """What these items show depends on all that was evaluated before them."""
    return any(
        isinstance(item, WholeObject) or getattr(item, "type", None) is Type.LINEAR
        for item in statement.items
    )


def _suffix_of(node: Reference) -> str:
    return f".{node.suffix or 'val'}" if node.suffix or node.type is Type.LINEAR else ""


class Displayer:
    def __init__(self, run: Run, output: Output, fields: Fields) -> None:
        self._run, self._output, self._fields = run, output, fields

    def line(self, text: str) -> None:
        self._output.write(DISPLAY, self._run.table.encode(text + "\n"))

    def compiled(self, item: Item) -> Callable[[Bindings], None]:
        """Shows the item for one tuple."""
        run, scalar, line = self._run, self._run.scalar, self.line
        if isinstance(item, WholeObject):
            return lambda _: self._whole(item)
        if isinstance(item, NamedDummy):
            return lambda bindings: line(f"{item.dummy.name} = {spell(bindings[item.dummy.slot])}")
        if item.type is Type.SET:
            return self._compiled_set(item)
        if item.type is Type.LOGICAL:
            truth = scalar.truth(item)
            return lambda bindings: line("true" if truth(bindings) else "false")
        if item.type is Type.TUPLE:
            assert isinstance(item, Call)
            components = scalar.member(item.arguments)
            return lambda bindings: line(spell_tuple(components(bindings)))
        if not isinstance(item, Reference):
            if item.type is Type.LINEAR:
                form = run.scalar_forms.form(item)
                return lambda bindings: self._form(form(bindings))
            symbol = scalar.symbol(item)
            return lambda bindings: line(spell(symbol(bindings)))
        subscripts, shown = scalar.member(item.subscripts), scalar.of_member(item)

        def show(bindings: Bindings) -> None:
            member = subscripts(bindings)
            line(f"{spell_member(item.name, member)}{_suffix_of(item)} = {spell(shown(bindings, member))}")

        return show

    def _compiled_set(self, node: Expression) -> Callable[[Bindings], None]:
        run = self._run
        if isinstance(node, Reference):
            subscripts, elemental = run.scalar.member(node.subscripts), run.scalar.of_member(node)

            def show_named(bindings: Bindings) -> None:
                member = subscripts(bindings)
                found, name = elemental(bindings, member), spell_member(node.name, member)
                self.line(f"{name}:" if found.size else f"{name} is empty")
                self._members(found)

            return show_named
        members = run.scalar_sets.members(node)

        def show(bindings: Bindings) -> None:
            found = members(bindings)
            if not found.size:
                self.line("set is empty")
            self._members(found)

        return show

    def _members(self, found: TupleSet) -> None:
        if found.size > 100:
            self._table(found.columns, lambda columns, frame: [b"   ", *self._tuple(columns, frame), b"\n"])
        else:
            for member in found.in_order():
                self.line(f"   {spell_tuple(member)}")

    def _form(self, form: Form) -> None:
        run = self._run
        terms = [(serial, coefficient) for serial, coefficient in sorted(form.items()) if coefficient]
        names = list(run.model.declarations)
        for serial, coefficient in terms:
            name = ""
            if serial != CONSTANT:
                variable = run.variable(names[run.elemental.ranks.array.item(serial)])
                columns = variable.domain.members(run.elemental.keys.array[serial : serial + 1])
                name = " " + spell_member(variable.name, next(iter(members_of(run.table, columns)), ()))
            self.line(f"   {as_text(coefficient)}{name}")
        if not terms:
            self.line("linear form is empty")

    def _whole(self, item: WholeObject) -> None:
        run, name = self._run, item.name
        found = run.objects[name]
        subscripts: Sequence[Value]
        values: Floats
        if isinstance(found, SetObject):
            return self._whole_set(found)
        if isinstance(found, Parameter):
            with_defaults = bool(found.declaration.assigned) or not found.declaration.domain
            (subscripts, values), suffix = parameter_values(run, found, with_defaults), ""
        elif isinstance(found, Constraint):
            subscripts, suffix = found.generated.subscripts, ".val"
            values = found.suffixes_at("val", np.arange(found.generated.size))
        else:
            serials, suffix = found.mentioned(), ".val"
            subscripts = found.domain.members(run.elemental.keys.array.take(serials)) if len(serials) else []
            values = found.suffixes_at("val", serials)
        if not len(values):
            return self.line(f"{name} has empty content")
        self._table([*subscripts, values], functools.partial(self._assignment, name, suffix))

    def _whole_set(self, found: SetObject) -> None:
        declaration = found.declaration
        subscripts, sets = defined_members(self._run, found, bool(declaration.assigned))
        if sets is None:
            return self.line(f"{declaration.name} has empty content")
        frame = Frame((sets.which.size,), dict(enumerate(subscripts)))

        def show(part: Frame) -> None:
            script, own = Script(self._run), Sets(sets.family, sets.which.take(part.positions(frame)))
            title = self._name(declaration.name, list(map(part.dummy, range(len(subscripts)))), part)
            script.write(self._sets(title, own, part, script), self._output)

        for chunk in frame.chunks():
            for _ in chunk.piecewise(show):
                pass

    def _table(self, columns: Sequence[Value], fields: Callable[[list[Value], Frame], list[Field]]) -> None:
        """A line for each row of flat columns."""
        for frame in Frame((columns[0].size,), dict(enumerate(columns))).chunks():
            script = Script(self._run)
            line = fields(list(map(frame.dummy, range(len(columns)))), frame)
            script.write(script.add(line, frame), self._output)

    def pieces(self, item: Item, frame: Frame, script: Script) -> Pieces:
        """Shows the item for each tuple of a frame."""
        arrays = self._run.arrays
        assert not isinstance(item, WholeObject)
        if isinstance(item, NamedDummy):
            return script.add(
                self._assignment(item.dummy.name, "", [frame.dummy(item.dummy.slot)], frame), frame
            )
        if item.type is Type.SET:
            show = functools.partial(self._set_pieces, item, script)
            return in_turn([pieces.lifted(part, frame) for part, pieces in frame.piecewise(show)], frame)
        if item.type is Type.LOGICAL:
            which = arrays.truths(item, frame).astype(np.intp)
            return script.add([Varying.chosen(Texts.of([b"false\n", b"true\n"]), which, frame)], frame)
        if isinstance(item, Reference):
            values = [*arrays.components(item.subscripts, frame), arrays.symbols(item, frame)]
            return script.add(self._assignment(item.name, _suffix_of(item), values, frame), frame)
        nodes = item.arguments if isinstance(item, Call) and item.type is Type.TUPLE else [item]
        return script.add([*self._tuple(arrays.components(nodes, frame), frame), b"\n"], frame)

    def _set_pieces(self, node: Expression, script: Script, frame: Frame) -> Pieces:
        run, title = self._run, None
        if isinstance(node, Reference):
            title = self._name(node.name, run.arrays.components(node.subscripts, frame), frame)
        return self._sets(title, run.array_sets.members(node, frame), frame, script)

    def _sets(self, title: list[Field] | None, sets: Sets, frame: Frame, script: Script) -> Pieces:
        owners, columns = Listed.of(sets, frame)
        endings = Texts.of([b"set is empty\n", b""] if title is None else [b" is empty\n", b":\n"])
        parts = [script.add([*(title or []), Varying.chosen(endings, np.sign(sets.sizes), frame)], frame)]
        for start in range(0, len(owners), CHUNK):
            positions = np.arange(start, min(start + CHUNK, len(owners)))
            inner = Frame((len(positions),), {})
            member = self._tuple([column.take(positions) for column in columns], inner)
            parts.append(Pieces(owners[positions], script.add([b"   ", *member, b"\n"], inner).numbers))
        return in_turn(parts, frame)

    def _spelled(self, symbol: Symbol) -> bytes:
        return self._run.table.encode(spell(symbol))

    def _listed(self, values: Sequence[Value], frame: Frame) -> list[Field]:
        fields = (self._fields.symbols(value, self._spelled, "%.15g", frame) for value in values)
        return [part for field in fields for part in (b",", field)][1:]

    def _tuple(self, components: Sequence[Value], frame: Frame) -> list[Field]:
        listed = self._listed(components, frame)
        return [b"(", *listed, b")"] if len(components) > 1 else listed

    def _name(self, name: str, subscripts: Sequence[Value], frame: Frame) -> list[Field]:
        encoded = self._run.table.encode(name)
        return [encoded + b"[", *self._listed(subscripts, frame), b"]"] if subscripts else [encoded]

    def _assignment(self, name: str, suffix: str, values: list[Value], frame: Frame) -> list[Field]:
        """The last of the values is shown; the others are its subscripts."""
        return [
            *self._name(name, values[:-1], frame),
            f"{suffix} = ".encode(),
            *self._listed(values[-1:], frame),
            b"\n",
        ]
