"""Seeded rows of nested sums, many of which do not use the dummies around them."""

import itertools
import random

import pytest

from tests.evaluate.harness import agreed

HEAD = """
set I := 1..4; var x{I}; var y{I};
param p{i in I, j in I} := if i = j then 0 else (-3) ^ i / (7 * j);
"""


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.names = (f"i{number}" for number in itertools.count())

    def number(self, dummies):
        first, second = self.random.choices(dummies, k=2)
        huge = f"(if {first} = 2 then 1e160 else 1)" if self.random.random() < 0.2 else "1"
        return self.random.choice([f"p[{first}, {second}]", f"({first} / 7)", f"({first} - {second})", huge])

    def form(self, dummies, depth):
        kinds = [self.member, self.total, self.product, self.difference, self.conditional]
        (kind,) = self.random.choices(kinds, [2, 9, 4, 3, 2]) if depth else [self.member]
        return kind(dummies, depth - 1)

    def member(self, dummies, depth):
        return f"{self.random.choice('xy')}[{dummies[-1] if self.random.random() < 0.8 else 1}]"

    def total(self, dummies, depth):
        name, outer = next(self.names), self.random.choice(dummies)
        condition = self.random.choice(["", f": {name} <= {outer}", f": {name} < {outer}", f": {name} <> 2"])
        term = self.form([*dummies, name], depth if self.random.random() < 0.7 else 0)
        return f"(sum{{{name} in I{condition}}} {term})"

    def product(self, dummies, depth):
        pattern = self.random.choice(["({0} * {1})", "({1} * {0})", "(-{0} / 3)"])
        return pattern.format(self.form(dummies, depth), self.number(dummies))

    def difference(self, dummies, depth):
        other = self.random.choice([self.form(dummies, depth), self.number(dummies)])
        return f"({self.form(dummies, depth)} {self.random.choice('+-')} {other})"

    def conditional(self, dummies, depth):
        otherwise = self.random.choice(["", f" else {self.form(dummies, depth)}"])
        return f"(if {self.number(dummies)} > 0.2 then {self.form(dummies, depth)}{otherwise})"

    def row(self, name):
        condition = self.random.choice(["", ": a <> b"])
        left, right = self.form(["a", "b"], self.random.randint(3, 5)), self.form(["a", "b"], 2)
        return f"{name}{{a in I, b in I{condition}}}: {left} <= {right};\n"


@pytest.mark.parametrize("seed", range(25))
def test_all_ways_agree_with_glpk(seed, tmp_path):
    writer = Writer(seed)
    outcome = agreed(HEAD + "".join(map(writer.row, "cdefgh")) + "end;\n", tmp_path)
    assert outcome.error is not None or len(outcome.problem["rows"]) >= 6 * 12
