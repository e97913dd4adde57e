"""Generated functions: their source, and how they are linked to a run.

For `p[i] + 1` the source is this. No text of the model is in it, so expressions of one shape share it.
The constants `c0`, `c1` and so on are the function's globals.

    def run(d0):
        try:
            t0 = (d0,)
            t1 = c2(t0)             # the members that are known
            if t1 is None:
                t1 = c3.value(t0)   # the scheduler
            t2 = value if ... (value := t1 + c1) ... else c4(t1, c1)
            return t2
        except Failure as failure:
            raise c0(failure, locals()) from None
"""

import contextlib
import functools
import types
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from mathprog.analysis.expressions import Expression
from mathprog.evaluate.blame import blame
from mathprog.evaluate.context import Bindings, Context
from mathprog.failures import Failure, Replay
from mathprog.store.tuples import Member
from mathprog.symbols import Symbol

HandOver = Callable[[Expression, Bindings], Any]
"""Has arrays evaluate a loop that turned out long. It gives None if they cannot."""
Reject = Callable[[Member, Symbol, Expression | None, Symbol | None], Failure]
"""Words the error of a member and its value, given the attribute that fails and the value of its bound.
The attribute is None where the value is not of the declared kind."""

_FIRST_LINE = 3
"""The lines of a body come after `def run` and `try`."""


class Linked(NamedTuple):
    """A constant of a program that differs between runs, such as the way to a parameter's members."""

    find: Callable[["Linker"], object]


class Program(NamedTuple):
    """It belongs to a model, and serves every run of it."""

    function: types.FunctionType
    constants: Mapping[str, object]


class Linker:
    """Makes programs into functions of one run."""

    def __init__(self, context: Context, hand_over: HandOver) -> None:
        self.context = context
        self.hand_over = hand_over
        self._memos: dict[Hashable, list[object]] = {}

    def link(self, program: Program) -> Callable[..., Any]:
        function, constants = program
        names = {name: each.find(self) if type(each) is Linked else each for name, each in constants.items()}
        # Python tunes code to one dict of globals, so each function needs a copy.
        return types.FunctionType(function.__code__.replace(), names, None, function.__defaults__)

    def memo(self, node: Hashable) -> list[object]:
        """Room for the last arguments and the last result of the function that evaluates the node."""
        return self._memos.setdefault(node, [None, None])

    def forget(self) -> None:
        for memo in self._memos.values():
            memo[:] = None, None


class Source:
    """The body of one function as it is being written. Every name in it is generated here."""

    blamed = "c0(failure, locals())"
    """Source for a failure that has been caught, with its place."""

    def __init__(self) -> None:
        self.depth = 0
        self._lines: list[str] = []
        self._culprits: dict[int, Expression] = {}
        self._constants: dict[str, object] = {
            "c0": functools.partial(_blamed, self._culprits),
            "Failure": Failure,
        }
        self._temporaries = 0

    def constant(self, value: object) -> str:
        name = f"c{len(self._constants)}"
        self._constants[name] = value
        return name

    def linked(self, find: Callable[[Linker], object]) -> str:
        return self.constant(Linked(find))

    def function(self, program: Program) -> str:
        return self.linked(lambda linker: linker.link(program))

    def temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries - 1}"

    def line(self, code: str, culprit: Expression | None = None) -> None:
        """A failure that is raised in this line is blamed on the culprit."""
        if culprit is not None:
            self._culprits[len(self._lines) + _FIRST_LINE] = culprit
        self._lines.append(" " * (self.depth + 2) + code)

    def reserve(self) -> int:
        """A line that can be filled once the later ones are written."""
        self.line("pass")
        return len(self._lines) - 1

    def fill(self, line: int, code: str) -> None:
        self._lines[line] += f"; {code}"

    def assign(self, code: str, culprit: Expression | None = None) -> str:
        name = self.temporary()
        self.line(f"{name} = {code}", culprit)
        return name

    def call(self, function: object, arguments: Iterable[str], culprit: Expression | None = None) -> str:
        return self.assign(f"{self.constant(function)}({', '.join(arguments)})", culprit)

    @contextlib.contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.line(f"{header}:")
        self.depth += 1
        yield
        self.depth -= 1

    def program(self, parameters: Iterable[str]) -> Program:
        head = f"def run({', '.join(parameters)}):", " try:"
        tail = " except Failure as failure:", f"  raise {self.blamed} from None"
        return Program(_compiled("\n".join([*head, *self._lines, *tail])), self._constants)


def dummy_name(slot: int) -> str:
    return f"d{slot}"


def packed(names: Iterable[str]) -> str:
    """Source for a tuple."""
    return f"({''.join(f'{name}, ' for name in names)})"


@functools.lru_cache(4096)
def _compiled(source: str) -> types.FunctionType:
    names: dict[str, types.FunctionType] = {}
    exec(compile(source, "<compiled MathProg>", "exec"), names)
    return names["run"]


def _blamed(culprits: Mapping[int, Expression], failure: Replay, variables: Mapping[str, Any]) -> Replay:
    assert failure.__traceback__ is not None
    culprit = culprits.get(failure.__traceback__.tb_lineno)
    if culprit is None or not isinstance(failure, Failure) or failure.is_placed:
        return failure
    bindings = {int(name[1:]): value for name, value in variables.items() if name[0] == "d"}
    return blame(failure, culprit, bindings)
