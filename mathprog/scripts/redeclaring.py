"""delete, purge and redeclare. A catalog only grows, so what remains is declared again in a new one."""

import re
from collections.abc import Collection

from mathprog.data.records import SetData
from mathprog.diagnostics import MathProgError, Note, Span, error
from mathprog.scripts.checking.commands import Action
from mathprog.scripts.state import State, Surroundings
from mathprog.syntax import tree


def without(old: State, around: Surroundings, action: Action) -> State:
    """`delete` refuses to remove what others read, and `purge` removes those too."""
    catalog = old.catalog
    gone = catalog.with_readers(action.names)
    reader = next((name for name in gone if name not in action.names), None)
    if reader is not None and action.keyword == "delete":
        message = f"{gone[reader]} cannot be deleted, because {reader} uses it"
        notes = [Note(f"{reader} is declared here", catalog.written[reader].name_span)]
        raise MathProgError(error(message, action.span, hint="`purge` deletes both", notes=notes))
    return _declared_again(
        old, around, {name: each for name, each in catalog.trees.items() if name not in gone}
    )


def redeclared(old: State, around: Surroundings, node: tree.Declaration, as_ampl: bool) -> State:
    """The declaration keeps its place, unless it uses something that was declared later."""
    name, trees = node.header.name.text, dict(old.catalog.trees)
    if name not in trees:
        raise MathProgError(
            error(f"`{name}` is not declared", node.header.name, hint="leave out `redeclare`")
        )
    later = list(trees)[list(trees).index(name) + 1 :]
    if not _words(node.span).isdisjoint(later):
        moved = {name}
        for each in later:
            if each not in _words(node.span) and not moved.isdisjoint(_words(trees[each][0].span)):
                moved.add(each)
        trees = dict(sorted(trees.items(), key=lambda item: item[0] in moved))
    trees[name] = node, as_ampl
    return _declared_again(old, around, trees, name)


def _words(span: Span) -> set[str]:
    return set(re.findall(r"\w+", re.sub(r"\#.*", "", span.text)))


def _declared_again(
    old: State, around: Surroundings, trees: dict[str, tuple[tree.Node, bool]], changed: str | None = None
) -> State:
    new = State(around, old.problems.current.options)
    new.catalog.own_suffixes = old.catalog.own_suffixes
    selections = {}
    for name, (node, as_ampl) in trees.items():
        if isinstance(node, tree.Declaration):
            new.catalog.declare([node], as_ampl)
        else:
            action = new.checker.checked(node, as_ampl)
            assert isinstance(action, Action)
            selections[name] = action.selections
    for node, as_ampl in old.catalog.check_trees:
        if _words(node.span).isdisjoint(old.catalog.trees.keys() - trees.keys()):
            action = new.checker.checked(node, as_ampl)
            assert isinstance(action, Action)
            new.catalog.add_check(action.statements[0], node)
    _carry_values(old, new, trees.keys() - {changed} if changed and not _fits(old, new, changed) else trees)
    new.problems.continue_from(old.problems, selections)
    new.data.continue_from(old.data)
    new.answers.continue_from(old.answers)
    return new


def _fits(old: State, new: State, name: str) -> bool:
    """Whether the old values can serve the new declaration."""
    before, after = (state.catalog.scope.objects[name] for state in (old, new))
    shapes = [(each.kind, each.type, each.arity, each.dimension) for each in (before, after)]
    return shapes[0] == shapes[1] and not after.computed


def _carry_values(old: State, new: State, names: Collection[str]) -> None:
    facts, drawn = old.workspace.evaluators.facts, {}
    for name, cell in list(old.workspace.cells.made.items()):
        if name.partition(".")[0] in names and cell.supply is None:
            new.catalog.require([name])
            new.workspace.cells[name].receive(cell.data)
            new.workspace.cells[name].expect_changes()
            is_same = old.catalog.trees.get(name) == new.catalog.trees.get(name)
            if is_same and cell in cell.in_use and facts.usage(cell.declaration).draws:
                drawn[name] = cell.throughout()
    for name, data in drawn.items():
        if isinstance(data, SetData):
            new.workspace.cells[name].receive(data)
        elif data.values.size:
            new.workspace.cells.parameter(name).keep_drawn(data)
    new.workspace.run.random.go_back_to(old.workspace.run.random)
    new.workspace.run.note_encodings(old.workspace.run.encodings)
