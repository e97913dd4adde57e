"""Whatever is done to a model, it is accepted, or refused with messages that have a place."""

import random
import re

from mathprog.diagnostics import MathProgError
from mathprog.syntax.lexer import TERMINALS
from tests.analysis.checking import check

MODEL = """\
set I; set E within I cross I; set G{I} data E(1, 2);  # the network
param cost 'per unit' {(i, j) in E} >= 0, default 1.5e0;
table costs IN "CSV" "c.csv": E <- [a, b], cost ~ price;
var flow{(i, j) in E} integer >= 0;
s.t. balance{i in I: i <> 'hub'}: sum{(i, j) in E} flow[i, j] = if i in {1, 2} then 1 else -2 ** 2;
minimize total: sum{(i, j) in E} cost[i, j] * flow[i, j];
/* the report */ solve;
for {i in I} {
  check card(G[i]) <= 3 and not exists{k in 1..4 by 2} k = i;
  for {j in G[i]} printf "%s\\n", i & j, flow[i, j].dual >> "log";
}
table result {(i, j) in E} OUT "CSV" "r.csv": i, flow[i, j] ~ amount;
display total;
data;
set I := a b;
param cost := a b 1;
end;
"""
PIECES = [
    *TERMINALS,
    "\n",
    "'",
    '"',
    "/*",
    "1e",
    "2",
    "é",
    "\u201c",
    "\0",
    "\udc80",
    "let",
    "repeat",
    "ordered",
    "<<",
]


def mutated(chance):
    parts = list(MODEL) if chance.random() < 0.3 else re.findall(r"\w+ ?|\S ?|\s", MODEL)
    for _ in range(chance.choice([1, 1, 2, 8])):
        here, there = chance.randrange(len(parts)), chance.randrange(len(parts))
        match chance.randrange(5):
            case 0:
                parts[here] = ""
            case 1:
                parts[here], parts[there] = parts[there], parts[here]
            case 2:
                parts[here] += chance.choice(PIECES) + " "
            case 3:
                parts[here:there] = [chance.choice(PIECES)]
            case _:
                parts = parts[here:] if chance.random() < 0.3 else parts[: here + 1]
    return "".join(parts)


def test_mutated_models():
    assert len(check(MODEL).declarations) == 7
    chance, refused = random.Random(1), 0
    for _ in range(600):
        text = mutated(chance)
        try:
            check(text)
        except MathProgError as failure:
            refused += 1
            assert len(failure.diagnostics) <= 20
            assert all(each.line and each.column for each in failure.diagnostics), text
    assert refused > 300
