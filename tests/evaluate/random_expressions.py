"""Expressions made at random, over whatever a random model has declared so far.

Every symbol has a kind, the base set that it is sure to be in, so that most subscripts are in their domains.
"""

import itertools
import random
from typing import NamedTuple

NUMBERS = ["0", "1", "1", "2", "3", "5", "0.1", "0.5", "2.5", "7", "0.3"]
_RELATIONS = ["<", "<=", "=", ">=", ">", "<>"]
DRAWS = ["Uniform01()", "Uniform(-1, 4)", "(Irand224() mod 5)", "Normal01()", "Normal(2, 0.5)"]


class Declared(NamedTuple):
    name: str
    subscripts: str
    """The kind of each."""
    values: str = ""
    """The kinds of a set's components, or of a symbolic parameter's value."""
    guard: str = ""
    """A set that the subscripts must be in."""


class Scope(NamedTuple):
    dummies: tuple = ()
    """Each with its kind."""
    depth: int = 2
    draws: bool = False
    """Off wherever GLPK would evaluate twice, and so draw more numbers than we do."""

    @property
    def deeper(self):
        return self._replace(depth=self.depth - 1)

    @property
    def calm(self):
        return self._replace(draws=False)


class RandomExpressions:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.pick = chance.choice
        self.members = {
            "I": chance.sample(range(-1, 9), chance.randint(2, self.pick([5, 5, 8]))),
            "J": chance.sample(["a", "b", "B", "cd", "e f", "g'h", "x1"], chance.randint(2, 4)),
            "K": chance.sample([1, 2, 0.5, "1", "a", "b", -3], chance.randint(2, 4)),
            "T": list(range(1, chance.randint(3, 6))),
        }
        self.kinds = self.pick(["IJKT", "IJ", "IT", "IIJT", "T", "JK"])
        self.slips = self.pick([0, 0, 0, 0.01, 0.04])
        self.draws = self.pick([0, 0, 0.03, 0.15])
        self.joins = self.pick([0, 0.2, 0.8])
        self.names = (f"{letter}{count}" for count in itertools.count() for letter in "ijk")
        self.sets, self.numeric, self.symbolic, self.variables, self.rows = [], [], [], [], []
        self.suffixes = ["lb", "ub"] if self.sometimes(0.2) else []

    def sometimes(self, share):
        return self.chance.random() < share

    def one_of(self, *makers):
        return self.pick(makers)()

    def signature(self, least=1, most=3):
        return "".join(self.pick(self.kinds) for _ in range(self.chance.randint(least, most)))

    def top(self):
        return Scope((), self.pick([1, 2, 2, 3]), True)

    def symbol(self, kind, scope):
        own = [name for name, each in scope.dummies if each == kind]
        if self.sometimes(self.slips):
            return f"({self.number(scope.deeper.calm)})"
        tables = [each for each in self.symbolic if each.values == kind]
        if tables and scope.depth > 0 and self.sometimes(0.15):
            return self.reference(self.pick(tables), scope.deeper)
        if kind == "T" and own and self.sometimes(0.15):
            return self.pick(["max(1, {} - 1)", "({} mod card(T) + 1)"]).format(self.pick(own))
        if own and self.sometimes(0.93):
            return self.pick(own)
        member = self.pick(self.members[kind])
        return "'" + member.replace("'", "''") + "'" if isinstance(member, str) else f"({member})"

    def symbols(self, kinds, scope):
        return ", ".join(self.symbol(kind, scope) for kind in kinds)

    def reference(self, declared, scope, suffix=""):
        subscripts = self.symbols(declared.subscripts, scope)
        text = declared.name + (f"[{subscripts}]" if subscripts else "") + suffix
        if declared.guard and not self.sometimes(self.slips):
            return f"(if ({subscripts}) in {declared.guard} then {text})"
        return text

    def number(self, scope):
        if scope.draws and self.sometimes(self.draws):
            return self.pick(DRAWS)
        if scope.depth <= 0 or self.sometimes(0.3):
            return self.simple_number(scope)
        inner = scope.deeper

        def number():
            return self.number(inner)

        def iterated():
            indexing, inside = self.indexing(inner)
            return f"({self.pick(['sum', 'sum', 'prod'])}{indexing} {self.number(inside)})"

        def extreme():
            name, kind = next(self.names), self.pick(self.kinds)
            inside = inner._replace(dummies=(*inner.dummies, (name, kind)))
            return f"({self.pick(['min', 'max'])}{{{name} in {kind}}} {self.number(inside)})"

        def quotient():
            divisor = self.number(inner.calm)
            if self.sometimes(5 * self.slips):
                return f"({number()} / {divisor})"
            return f"(if {divisor} <> 0 then {number()} {self.pick(['/', 'div'])} {divisor} else {number()})"

        return self.one_of(
            lambda: f"({number()} {self.pick(['+', '-', '*', 'less', 'mod'])} {number()})",
            lambda: f"({number()} {self.pick('+-*')} {number()} {self.pick('+-*')} {number()})",
            lambda: f"{self.pick(['abs', 'floor', 'ceil', 'round', 'trunc', 'atan', '1*-'])}({number()})",
            lambda: f"{self.pick(['min', 'max'])}({number()}, {number()})",
            lambda: self.pick(["sqrt(abs({}))", "round({}, 1)", "({})^2", "log(1 + abs({}))"]).format(
                number()
            ),
            lambda: f"(if {self.condition(inner)} then {number()}{self.pick(['', ' else ' + number()])})",
            lambda: f"card({self.set(self.signature(1, 2), inner, built=True)})",
            lambda: f"length({self.string(inner)})",
            *(iterated, iterated, iterated, extreme, quotient),
        )

    def simple_number(self, scope):
        counters = [name for name, kind in scope.dummies if kind in "IT"]
        if self.suffixes and self.variables and self.sometimes(0.3):
            suffix = self.pick(self.suffixes)
            text = self.reference(self.pick(self.variables + self.rows), scope, "." + suffix)
            return f"max(-9, min(9, {text}))" if suffix in ("lb", "ub") else text
        if self.numeric and self.sometimes(0.6):
            return self.reference(self.pick(self.numeric), scope)
        return self.pick(counters if counters and self.sometimes(0.6) else NUMBERS)

    def string(self, scope):
        return self.one_of(
            lambda: self.symbol(self.pick(self.kinds), scope),
            lambda: f"({self.symbol(self.pick(self.kinds), scope)} & '-' & {self.number(scope.deeper)})",
            lambda: f"substr({self.symbol(self.pick(self.kinds), scope)}, 1, 1)",
            lambda: f"(if {self.simple_number(scope)} > 1 then {self.symbol('J', scope)} else 'no')",
        )

    def condition(self, scope):
        inner, kind = scope.deeper, self.pick(self.kinds)

        def member():
            kinds = self.pick(self.sets).values if self.sets else kind
            relation = self.pick(["in", "in", "not in"])
            return f"({self.symbols(kinds, scope)}) {relation} {self.set(kinds, inner.calm)}"

        def quantified():
            indexing, inside = self.indexing(inner)
            return f"({self.pick(['exists', 'forall'])}{indexing} {self.condition(inside)})"

        def subset():
            relation = self.pick(["within", "not within"])
            return f"{self.set(kind, inner.calm, built=True)} {relation} {self.set(kind, inner.calm)}"

        simple = [
            lambda: f"{self.number(inner)} {self.pick(_RELATIONS)} {self.number(inner)}",
            lambda: f"{self.simple_number(scope)} {self.pick(['> 0', '<> 0', '= 1', '>= 2', '', '= 0'])}",
            lambda: f"{self.symbol(kind, scope)} {self.pick(['=', *_RELATIONS])} {self.symbol(kind, scope)}",
            member,
        ]
        compound = [
            lambda: f"({self.condition(inner)} and {self.condition(inner)})",
            lambda: f"({self.condition(inner)} {self.pick(['and', 'or'])} {self.condition(inner)})",
            lambda: f"(not {self.condition(inner)})",
            lambda: f"{self.string(inner)} {self.pick(_RELATIONS)} {self.string(inner)}",
            *(quantified, subset),
        ]
        return self.one_of(*simple, *(compound if scope.depth > 0 else []))

    def set(self, kinds, scope, built=False):
        """Only a set that is `built`, and never asked for a member, can be a `setof` in GLPK."""
        inner, named = scope.deeper, [each for each in self.sets if each.values == kinds]
        if scope.depth <= 0 or self.sometimes(0.4):
            if named and scope.depth > -2 and self.sometimes(0.7):
                return self.reference(self.pick(named), inner.calm)
            if kinds == "T" and scope.depth > -2 and self.sometimes(0.4):
                form = self.pick(["(1..{})", "({}..card(T))", "({}..1 by -1)", "(2..{} - 1)"])
                return form.format(self.symbol("T", inner.calm))
            return f"({' cross '.join(kinds)})" if len(kinds) > 1 else kinds

        def operand(own=kinds):
            return self.set(own, inner, built)

        def collected():
            indexing, inside = self.indexing(inner)
            return f"(setof{indexing} ({self.symbols(kinds, inside)}))"

        return self.one_of(
            lambda: f"({operand()} {self.pick(['union', 'inter', 'diff', 'symdiff'])} {operand()})",
            lambda: f"({operand(kinds[:1])} cross {operand(kinds[1:])})" if kinds[1:] else operand(),
            lambda: f"(if {self.condition(inner)} then {operand()} else {operand()})",
            lambda: f"{{({self.symbols(kinds, inner.calm)})}}",
            lambda: self.indexing(inner if built else inner.calm, kinds)[0],
            collected if built else operand,
        )

    def indexing(self, scope, kinds=None, filtered=0.5):
        """An indexing expression whose dummies have these kinds, and the scope inside it."""
        if self.sometimes(self.joins):
            return self.joinable(scope, kinds or self.signature(1, 3 if len(scope.dummies) < 3 else 1))
        kinds, entries = kinds or self.signature(1, 2 if len(scope.dummies) < 4 else 1), []
        while kinds:
            own = kinds[: self.pick([1, 1, 2, 3])]
            kinds, names = kinds[len(own) :], [next(self.names) for _ in own]
            components, whole = list(names), own
            slices = [
                (each.values, position)
                for each in self.sets
                for position in range(len(each.values))
                if each.values[:position] + each.values[position + 1 :] == own
            ]
            if slices and self.sometimes(0.4):
                whole, position = self.pick(slices)
                components.insert(position, self.symbol(whole[position], scope.calm.deeper))
            head = f"({', '.join(components)})" if len(components) > 1 else names[0]
            entries.append(f"{head} in {self.set(whole, scope.calm._replace(depth=min(scope.depth, 1)))}")
            scope = scope._replace(dummies=(*scope.dummies, *zip(names, own, strict=True)))
        predicate = f": {self.condition(scope)}" if self.sometimes(filtered) else ""
        return "{" + ", ".join(entries) + predicate + "}", scope

    def joinable(self, scope, kinds):
        """A product of base sets with the kinds of conjunct that the planner looks for."""
        dummies = [(next(self.names), kind) for kind in kinds]
        scope = scope._replace(dummies=(*scope.dummies, *dummies))
        plain, kind = scope.calm._replace(depth=0), self.pick(kinds)

        def member():
            declared = self.pick(self.sets)
            return f"({self.symbols(declared.values, plain)}) in {self.reference(declared, plain)}"

        def nonzero():
            form = self.pick(
                ["{}", "{} > 0", "0 <> {}", "{} = 1", "2 <= {}", "{} >= 0", "not {} = 0", "{} < 1"]
            )
            return form.format(self.simple_number(plain))

        def equal():
            return f"{self.symbol(kind, plain)} = {self.symbol(self.pick(self.kinds), plain)}"

        makers = [nonzero, equal, *([member, member] if self.sets else [])]
        conjuncts = " and ".join(self.one_of(*makers) for _ in range(self.pick([0, 1, 1, 2, 3])))
        entries = ", ".join(f"{name} in {kind}" for name, kind in dummies)
        return f"{{{entries}{': ' * bool(conjuncts)}{conjuncts}}}", scope

    def form(self, scope):
        inner = scope.deeper

        def term(within=scope):
            factors = [self.simple_number(within) for _ in range(self.pick([0, 1, 1, 2]))]
            factors.insert(
                self.chance.randint(0, len(factors)), self.reference(self.pick(self.variables), within)
            )
            return " * ".join(factors)

        def iterated():
            indexing, inside = self.indexing(inner)
            return f"(sum{indexing} {self.pick([term, self.form])(inside)})"

        if scope.depth <= 0:
            return term()
        return self.one_of(
            lambda: f"({self.form(inner)} {self.pick('+-')} {self.form(inner)})",
            lambda: f"({self.form(inner)} - {self.number(inner)} + {self.form(inner)})",
            lambda: f"({self.number(inner)} * {self.form(inner)})",
            lambda: f"(-{self.form(inner)} / {self.pick(['3', '49', '0.1'])})",
            lambda: f"(if {self.condition(inner)} then {self.form(inner)})",
            lambda: f"(if {self.condition(inner)} then {self.form(inner)} else {self.form(inner)})",
            *(term, iterated, iterated, iterated),
        )
